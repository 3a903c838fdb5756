import assert from "node:assert/strict";
import { addJournalRoutes } from "../../nodes/setup/journal-routes";
import { FlowRig } from "../support/flow-rig";

describe("the journal's routes", () => {
  let rig;
  let routes;
  const ask = async (path, query = {}, body = {}) => rig.clock.until(routes.get(path)({ query, body, user: "ann" }));

  beforeEach(async () => {
    rig = new FlowRig();
    rig.add("S7244", 1);
    await rig.start([{ id: "w", type: "s7244-io", address: 1, action: "write" }]);
    routes = new Map();
    const add = (method, path, handle) => routes.set(path, handle);
    addJournalRoutes(
      add,
      add,
      () => rig.client,
      () => rig.clock.wall(),
    );
  });
  afterEach(FlowRig.stop);

  it("give each row once, page by page, and a new revision only after a change", async () => {
    const revision = async () => (await ask("journal/state")).revision;
    const first = await revision();
    await rig.advance(1000);
    assert.equal(await revision(), first);
    for (const relay of ["DO1", "DO2", "DO3", "DO4"]) await rig.ask("w", { payload: { [relay]: true } });
    await rig.advance(1000);
    assert.notEqual(await revision(), first);
    const query = { kinds: "relay,alarm", limit: "2" };
    const newer = await ask("journal", query);
    const older = await ask("journal", { ...query, before: String(newer.rows[1].seq) });
    assert.deepEqual(
      [newer, older].map(({ rows, more }) => [...rows.map(({ name }) => /DO\d/.exec(name)[0]), more]),
      [
        ["DO4", "DO3", true],
        ["DO2", "DO1", false],
      ],
    );
  });

  it("refuse bad input", async () => {
    const queries = [
      { kinds: "value" },
      { kinds: ["alarm", "value"] },
      { kinds: { alarm: "1" } },
      { from: "3 am" },
      { limit: "2001" },
      { search: "x".repeat(201) },
    ];
    for (const query of queries) await assert.rejects(ask("journal", query), { code: "bad-request" });
    for (const body of [{ days: 30 }, { days: 0, megabytes: 5 }])
      await assert.rejects(ask("journal/retention", {}, body), { code: "bad-request" });
    assert.equal((await ask("journal/state")).days, 90);
  });
});
