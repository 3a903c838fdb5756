import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { FlowRig } from "../support/flow-rig";
import { assertKept, breaks } from "./compare";
import { fixture, fixtureBytes } from "./fixtures";
import { startWith, STATE_FILE } from "./scenes/state";

describe("the state file of release 0.1.0", () => {
  afterEach(FlowRig.stop);
  const state = fixtureBytes(`state/${STATE_FILE}`);
  const draft = fixtureBytes(`state/${STATE_FILE}.new`);
  const effects = fixture("state/effects.json");

  const userDirs = {
    "as the file": { [STATE_FILE]: state },
    "as a draft alone": { [`${STATE_FILE}.new`]: draft },
    "as a draft beside an older file": { [STATE_FILE]: fixtureBytes("state/empty.json"), [`${STATE_FILE}.new`]: draft },
    "as the file beside a torn draft": { [STATE_FILE]: state, [`${STATE_FILE}.new`]: draft.subarray(0, 100) },
  };
  for (const [how, files] of Object.entries(userDirs)) {
    it(`takes effect ${how}, and again after a restart`, async () => {
      const { rig, flow, look } = await startWith(files);
      assertKept(effects, await look());
      await rig.shutDown();
      await rig.start(flow, 0);
      assertKept(effects, await look());
      assert.deepEqual(
        readdirSync(rig.userDir).filter((name) => name.includes("damaged")),
        [],
      );
    });
  }

  it("keeps the time at which each alarm's state began", async () => {
    const now = await (await startWith({ [STATE_FILE]: state })).look();
    const stored = Object.entries(fixture(`state/${STATE_FILE}`).alarms);
    assert.deepEqual(
      stored.map(([id]) => [id, now[id].since]),
      stored.map(([id, { since }]) => [id, since]),
    );
  });

  it("holds latches that a reset clears", async () => {
    const { rig, look } = await startWith({ [STATE_FILE]: state });
    const latched = ["tripped", "damaged", "lost"];
    await look();
    for (const id of latched) await rig.ask(id, { reset: true });
    const now = await look();
    assert.deepEqual(
      latched.filter((id) => now[id].relay),
      latched,
    );
  });

  it("is the cause of those effects: without it, every node starts otherwise", async () => {
    const now = await (await startWith({ [STATE_FILE]: fixtureBytes("state/empty.json") })).look();
    const isSame = (id) => breaks(effects[id], now[id]).length === 0 && effects[id].since === now[id].since;
    assert.deepEqual(Object.keys(effects).filter(isSame), []);
  });
});
