// The route by which a setpoint's panel sets it.
import assert from "node:assert/strict";
import { addControlRoutes } from "../../nodes/setup/control-routes";
import { ControlRig } from "../support/control-rig";

const LIMIT = { id: "limit", type: "io-tag", name: "Limit", kind: "number", min: 0, max: 5, stored: true, initial: 2 };
const ENABLE = { id: "enable", type: "io-tag", name: "Enable", stored: true };
const PERMIT = { id: "permit", type: "io-tag", name: "Permit" };

describe("the route that sets a setpoint", () => {
  let rig;
  const routes = new Map();
  const set = (id, value) =>
    rig.clock.until(routes.get("blocks/:id/value")({ params: { id }, body: { value }, user: "ann" }));
  const reports = async () => (await rig.clock.until(routes.get("control")())).blocks;

  beforeEach(async () => {
    rig = new ControlRig();
    await rig.run(LIMIT, ENABLE, PERMIT, { id: "events", type: "io-events", kinds: ["setting"] });
    const add = (_, path, handle) => routes.set(path, handle);
    addControlRoutes(
      add,
      add,
      () => rig.client,
      () => rig.clock.wall(),
    );
  });
  afterEach(ControlRig.stop);

  it("sets it in the user's name, and it then no longer follows Starts at", async () => {
    assert.equal((await reports())[0].setpoint.isInitial, true);
    await Promise.all([set("limit", "3.5"), rig.ask("enable", { payload: true })]);
    await rig.advance(200);
    assert.deepEqual(rig.payloads("limit"), [2, 3.5]);
    assert.equal(rig.payloads("events").find(({ name }) => name === "Limit").by, "ann");
    await rig.redeploy({ ...LIMIT, initial: 1 });
    const [{ value, setpoint }] = await reports();
    assert.deepEqual([value, setpoint.isInitial], [3.5, false]);
  });

  it("takes a decimal comma, unless it could mark thousands", async () => {
    await set("limit", "2,5");
    await assert.rejects(set("limit", "1,500"), { code: "bad-request", message: /Enter 1\.5 or 1500/ });
    assert.equal((await reports())[0].value, 2.5);
  });

  it("refuses what the setpoint does not take, and whatever is no setpoint", async () => {
    for (const value of [5.1, -1, "x", "", " ", null, undefined, true, [3], "${X}"])
      await assert.rejects(set("limit", value), { code: "bad-request" });
    await assert.rejects(set("enable", 2), /true or false/);
    for (const id of ["permit", "contacts", "gone"]) await assert.rejects(set(id, true), /No running setpoint/);
    assert.deepEqual(
      (await reports()).map(({ value }) => value),
      [2, null, null],
    );
  });
});
