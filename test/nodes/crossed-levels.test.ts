// A stop level that has been set past its start level.
import assert from "node:assert/strict";
import { interlock, TANK } from "../support/control-rig";
import { panel, PanelRig } from "../support/panel-rig";

const setpoint = (name, initial) => ({ id: name, type: "io-tag", name, kind: "number", stored: true, initial });
const EMPTIES = { tag: "level", test: "above", limit: "Start", until: "Stop" };
const FOLLOWER = interlock({ demandTag: "Wanted" });
const wanted = (type, settings) => ({ id: "wanted", type, name: "Wanted", ...settings });

const USERS = {
  "a duty": [wanted("io-duty", { stages: [EMPTIES] }), FOLLOWER],
  "a logic block": [wanted("io-logic", { conditions: [EMPTIES] }), FOLLOWER],
  "an interlock that latches": [interlock({ demandTag: "want", conditions: [{ ...EMPTIES, mode: "latch" }] })],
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
    it(`start nothing through ${user}, also after a restart, and the page says why until they are put right`, async () => {
      await rig.setLevel(40, 0);
      await rig.run(...station(blocks, 60));
      assert.deepEqual(await movesAt(51, 49, 51, 70), []);
      await rig.tell("Stop", { payload: 65 }, 1500);
      await rig.restart(...station(blocks));
      const page = await rig.open();
      assert.deepEqual(await movesAt(51, 49, 70), []);
      assert.match(page.headline, /^(Wanted|Pump 1): Stop \(65\) is above Start \(50\)/);
      assert.match(page.rows[1].notes[0].text.en, /Lower Stop, or raise Start\./);
      assert.equal(await page.press("Stop", "set", 20), "ok");
      assert.deepEqual([await movesAt(70, 30), page.headline], [["pump on"], "All is well"]);
    });

    it(`let a run through ${user} go on to the stop level, and end it for good`, async () => {
      await rig.setLevel(70, 0);
      await rig.run(...station(blocks));
      assert.deepEqual(await movesAt(70), ["pump on"]);
      await rig.tell("Stop", { payload: 60 });
      assert.deepEqual(await movesAt(61), []);
      assert.deepEqual(await movesAt(59), ["pump off"]);
      assert.deepEqual(await movesAt(61, 59, 40), []);
      await rig.tell("Stop", { payload: 20 });
      assert.deepEqual(await movesAt(40), []);
    });
  }

  it("start nothing that needs the condition to be false, and may be one number and one tag", async () => {
    const low = wanted("io-logic", { conditions: [{ tag: "level", test: "below", limit: 30, until: "Stop" }] });
    await rig.setLevel(40, 0);
    await rig.run(...station([low, interlock({ demandTag: "want", conditions: [{ tag: "Wanted", test: "false" }] })]));
    assert.deepEqual(await movesAt(29, 31, 10, 40), []);
    assert.match(rig.text("wanted"), /Stop \(20\) is below 30/);
    await rig.tell("Stop", { payload: 30 });
    assert.deepEqual(await movesAt(40), ["pump on"]);
  });

  it("leave a duty's other stages at work", async () => {
    await rig.setLevel(40, 0);
    await rig.run(...station([wanted("io-duty", { stages: [EMPTIES, { tag: "want" }] }), FOLLOWER], 60));
    const page = await rig.open();
    assert.deepEqual([await movesAt(51, 49), page.headline], [["pump on"], "Wanted: Stop (60) is above Start (50)"]);
  });
});
