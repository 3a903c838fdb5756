import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { FlowRig } from "../../support/flow-rig";
import { assertWhole, breaks } from "../compare";
import { fixture, fixtureBytes } from "../fixtures";
import { startWith } from "../scenes/blocks-state";
import { STATE_FILE } from "../scenes/state";

describe("the state file of release 0.2.0", () => {
  afterEach(FlowRig.stop);
  const state = fixtureBytes(`0.2.0/state/${STATE_FILE}`);
  const empty = fixtureBytes("0.2.0/state/empty.json");
  const effects = fixture("0.2.0/state/effects.json");

  it("takes effect, and again after a restart", async () => {
    const { rig, flow, look } = await startWith({ [STATE_FILE]: state });
    assertWhole(effects.first, await look());
    await rig.shutDown();
    await rig.start(flow, 0);
    assertWhole(effects.again, await look());
    assert.deepEqual(
      readdirSync(rig.userDir).filter((name) => name.includes("damaged")),
      [],
    );
  });

  for (const ending of ["new", "flushing"]) {
    it(`takes effect as a .${ending} draft beside an older file`, async () => {
      const { look } = await startWith({ [STATE_FILE]: empty, [`${STATE_FILE}.${ending}`]: state });
      assertWhole(effects.first, await look());
    });
  }

  it("takes effect as a project's own file", async () => {
    const get = (name) => (name === "projects" ? { activeProject: "North" } : undefined);
    const settings = { editorTheme: { projects: { enabled: true } }, get };
    const { look } = await startWith({ [STATE_FILE]: empty, "rs485-io-state.North.json": state }, { settings });
    assertWhole(effects.first, await look());
  });

  it("holds latches that a reset clears", async () => {
    const { rig, look } = await startWith({ [STATE_FILE]: state });
    const latched = ["tripped", "blamed", "damaged", "lost"];
    await rig.advance(3000);
    for (const id of latched) await rig.ask(id, { reset: true });
    const now = await look();
    assert.deepEqual(
      latched.filter((id) => now[id].relay),
      latched,
    );
  });

  it("is the cause of those effects: without it, every entry's node starts otherwise", async () => {
    const now = await (await startWith({ [STATE_FILE]: empty })).look();
    const same = Object.keys(effects.first).filter((id) => breaks(effects.first[id], now[id], true).length === 0);
    // A new interlock starts in Off too. A duty's entry shows in the member that it starts.
    assert.deepEqual(same, ["mode-off", "hours-1", "turns"]);
  });
});
