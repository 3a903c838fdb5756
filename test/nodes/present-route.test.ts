// The route from which the logic diagram and the panels have their values.
import assert from "node:assert/strict";
import { addPresentRoutes } from "../../nodes/setup/present-routes";
import { alarm, ControlRig, interlock, needs } from "../support/control-rig";

const SAFE = { id: "safe", type: "io-logic", name: "Safe", conditions: [{ tag: "a" }, { tag: "b" }], onDelayMs: 2000 };

describe("the route of present values", () => {
  let rig;
  let handle;
  const ask = (tags) => rig.clock.until(handle({ body: { tags } }));
  async function present(name, id?) {
    const stationId = rig.client.mirror.reports()[0].station.id;
    return (await ask([{ stationId, name, id }])).tags[0];
  }
  const outline = async (name, id) => {
    const { value, holdsOff, decidedBy } = await present(name, id);
    return [value, holdsOff, decidedBy];
  };

  beforeEach(() => {
    rig = new ControlRig();
    addPresentRoutes(
      (_method, _path, handler) => (handle = handler),
      () => rig.client,
    );
  });
  afterEach(ControlRig.stop);

  it("names what holds a relay off, and no contact while only a delay does", async () => {
    await rig.run(SAFE, interlock({ name: "", demandTag: "want", conditions: [needs("Safe")] }));
    await rig.set({ a: true, want: true });
    assert.deepEqual(await outline("", "lock"), [false, true, ["Safe"]]);
    assert.deepEqual(await outline("Safe", "safe"), [false, undefined, ["b"]]);
    await rig.set({ b: true });
    assert.deepEqual(await outline("Safe", "safe"), [false, undefined, []]);
    await rig.advance(2500);
    assert.deepEqual(await outline("", "lock"), [true, false, []]);
    await rig.set({ want: false });
    assert.deepEqual(await outline("", "lock"), [false, false, []]);
  });

  it("blames no contact once only a latch holds", async () => {
    await rig.run(alarm({ latch: true }), interlock({ conditions: [needs("a", "latch", "false")] }));
    await rig.set({ a: true });
    assert.deepEqual(await outline("Alarm", "alarm"), [true, undefined, ["a"]]);
    await rig.set({ a: false });
    assert.deepEqual(await outline("Alarm", "alarm"), [true, undefined, []]);
    assert.deepEqual(await outline("Pump 1", "lock"), [false, true, []]);
  });

  it("counts the mode Off as holding a relay off", async () => {
    await rig.run(interlock({ demandTag: "want", modes: true }));
    await rig.set({ want: true });
    await rig.tell("lock", { mode: "off" });
    assert.deepEqual(await outline("Pump 1", "lock"), [false, true, []]);
  });

  it("says why a channel is unknown, and gives nothing for what does not run", async () => {
    await rig.run(SAFE);
    await rig.set({ a: true });
    assert.equal((await present("a")).value, true);
    assert.deepEqual([await present("gone"), await present("Safe"), await present("a", "gone")], [null, null, null]);
    rig.contacts.silent = true;
    await rig.advance(5000);
    const { value, reason } = await present("a");
    assert.equal(value, null);
    assert.match(reason.en, /address 1 does not answer/);
    assert.deepEqual(await outline("Safe", "safe"), [null, undefined, ["a", "b"]]);
  });

  it("tells one deploy from the next, and refuses a bad list", async () => {
    await rig.run(SAFE);
    const { startedAt } = await ask([]);
    await rig.redeploy(SAFE);
    assert.ok((await ask([])).startedAt > startedAt);
    const good = { stationId: "", name: "a" };
    for (const tags of [undefined, "a", [null], [{ name: "a" }], [{ ...good, id: 1 }], Array(5001).fill(good)])
      await assert.rejects(ask(tags), { code: "bad-request" });
  });
});
