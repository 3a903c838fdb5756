// A stop level that has been set past its start level.
import assert from "node:assert/strict";
import { alarm, interlock, TANK } from "../support/control-rig";
import { panel, PanelRig } from "../support/panel-rig";

const setpoint = (name, initial) => ({ id: name, type: "io-tag", name, kind: "number", stored: true, initial });
const EMPTIES = { tag: "level", test: "above", limit: "Start", until: "Stop" };
const FOLLOWER = interlock({ demandTag: "Wanted" });
const wanted = (type, settings) => ({ id: "wanted", type, name: "Wanted", ...settings });

const USERS = {
  "a duty": [wanted("io-duty", { stages: [EMPTIES] }), FOLLOWER],
  "a logic block": [wanted("io-logic", { conditions: [EMPTIES] }), FOLLOWER],
  "an interlock's condition": [interlock({ demandTag: "want", conditions: [{ ...EMPTIES, mode: "run" }] })],
};

describe("levels that cross", () => {
  let rig: PanelRig;
  beforeEach(async () => {
    rig = new PanelRig();
    await rig.set({ want: true }, 0);
  });
  afterEach(PanelRig.stop);

  const station = (blocks, stop = 20) => [TANK, setpoint("Start", 50), setpoint("Stop", stop), ...blocks, panel()];

  async function movesAt(...levels: number[]) {
    for (const level of levels) await rig.setLevel(level, 2500);
    return rig.moved();
  }

  for (const [user, blocks] of Object.entries(USERS)) {
    it(`start nothing between them through ${user}, also after a restart, and the page says why until they are put right`, async () => {
      await rig.setLevel(40, 0);
      await rig.run(...station(blocks, 60));
      assert.deepEqual(await movesAt(51, 49, 51, 59), []);
      await rig.tell("Stop", { payload: 65 }, 1500);
      await rig.restart(...station(blocks));
      const page = await rig.open();
      assert.deepEqual(await movesAt(51, 49, 64), []);
      assert.match(page.headline, /^(Wanted|Pump 1): Stop \(65\) is above Start \(50\)/);
      assert.match(page.rows[1].notes[0].text.en, /ends at the start level.*Lower Stop, or raise Start\./);
      assert.equal(await page.press("Stop", "set", 20), "ok");
      assert.deepEqual([await movesAt(70, 30), page.headline], [["pump on"], "All is well"]);
    });

    it(`still work outside them through ${user}, with a band and no cycling`, async () => {
      await rig.setLevel(40, 0);
      await rig.run(...station(blocks, 60));
      assert.deepEqual(await movesAt(61, 59, 61, 51), ["pump on"]);
      assert.deepEqual(await movesAt(49, 51, 49, 59), ["pump off"]);
    });
  }

  it("start nothing between them that needs the condition to be false, and may be one number and one tag", async () => {
    const low = wanted("io-logic", { conditions: [{ tag: "level", test: "below", limit: 30, until: "Stop" }] });
    await rig.setLevel(25, 0);
    await rig.run(...station([low, interlock({ demandTag: "want", conditions: [{ tag: "Wanted", test: "false" }] })]));
    assert.deepEqual(await movesAt(29, 21), []);
    assert.match(rig.text("wanted"), /Stop \(20\) is below 30/);
    assert.deepEqual(await movesAt(40), ["pump on"]);
  });

  it("lose no latch", async () => {
    const conditions = [{ tag: "level", test: "below", limit: "Start", until: 60, mode: "latch" }];
    await rig.setLevel(20, 0);
    await rig.run(...station([interlock({ demandTag: "want", conditions })]));
    await rig.tell("Start", { payload: 65 });
    assert.deepEqual(await movesAt(20, 99, 20), ["pump on", "pump off"]);
    await rig.tell("Start", { payload: 50 });
    assert.deepEqual([await movesAt(20), rig.last().latched], [[], true]);
  });

  it("silence no alarm once the value is past both", async () => {
    await rig.setLevel(20, 0);
    await rig.run(
      ...station([wanted("io-logic", { conditions: [EMPTIES] }), alarm({ source: "Wanted", horn: "horn" })], 60),
    );
    assert.deepEqual([await movesAt(20), await movesAt(99)], [[], ["horn on"]]);
  });

  it("leave a duty's other stages at work", async () => {
    await rig.setLevel(40, 0);
    await rig.run(...station([wanted("io-duty", { stages: [EMPTIES, { tag: "want" }] }), FOLLOWER], 60));
    const page = await rig.open();
    assert.deepEqual([await movesAt(51, 49), page.headline], [["pump on"], "Wanted: Stop (60) is above Start (50)"]);
  });
});
