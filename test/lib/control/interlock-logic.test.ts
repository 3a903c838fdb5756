import assert from "node:assert/strict";
import { checkOf } from "../../../lib/control/blocks/interlock/conditions";
import { TagDemand } from "../../../lib/control/blocks/interlock/demand/by-tag";
import { ConditionRow } from "../../../lib/control/engine/condition";
import { InterlockLogic } from "../../../lib/control/blocks/interlock/logic";
import { known, unknown } from "../../../lib/tags/reading";

const WHY = { en: "", zh: "" };
const READY = {
  now: 0,
  checks: [],
  demand: true,
  reset: false,
  faulty: false,
  foundOn: false,
  startsAt: 0,
  stopsAt: 0,
};
const check = (mode, result) => ({ checks: [{ tag: mode, mode, result }] });

describe("an interlock's logic", () => {
  const STORIES = {
    "starts on a demand, and stops without one": [[{ demand: false }, {}, { demand: false }], "off on off"],
    "needs a start condition only to start": [[check("start", "fails"), {}, check("start", "unknown")], "off on on"],
    "trips on a run condition that fails or is unknown, and resumes": [
      [{}, check("run", "fails"), {}, check("run", "unknown")],
      "on trip on trip",
    ],
    "stays latched until a reset comes while the cause is gone": [
      [check("latch", "fails"), { ...check("latch", "fails"), reset: true }, check("latch", "holds"), { reset: true }],
      "trip trip trip on",
    ],
    "leaves the relay alone until the first readings are in": [
      [check("latch", "waiting"), { foundOn: true, startsAt: 9 }],
      "leave on",
    ],
    "takes no relay over that its group does not allow": [[{ ...check("clear", "fails"), foundOn: true }], "off"],
    "neither trips nor starts on a reading that is waited for": [
      [{}, check("run", "waiting"), { demand: false }, check("run", "waiting")],
      "on on off off",
    ],
    "keeps its times, except at a trip": [
      [{ startsAt: 1 }, {}, { demand: false, stopsAt: 1 }, { ...check("run", "fails"), stopsAt: 1 }],
      "off on on trip",
    ],
    "holds the relay off while it is set up wrongly": [[{}, { faulty: true }], "on trip"],
  };
  for (const [name, [steps, decisions]] of Object.entries(STORIES)) {
    it(name, () => {
      const logic = new InterlockLogic();
      assert.equal(steps.map((step) => logic.step({ ...READY, ...step })).join(" "), decisions);
    });
  }

  it("latches at the fourth dropout in a minute, and not at a fourth after it", () => {
    const latchAfter = (times) => {
      const logic = new InterlockLogic();
      for (const time of times) logic.dropout(time, "pump");
      return logic.latch;
    };
    assert.deepEqual([latchAfter([0, 1, 2, 59_999]), latchAfter([0, 1, 2, 60_000])], [{ by: "pump" }, undefined]);
  });
});

describe("an interlock's condition", () => {
  it("holds only on a known value that passes its test", () => {
    const results = (test, readings) =>
      readings
        .map(
          (reading) =>
            checkOf(
              new ConditionRow({ tag: "t", test, limit: 5 }, { get: () => ({ read: () => reading }) }).judge(),
              "run",
            ).result,
        )
        .join();
    assert.equal(
      results("above", [known(5, 0), known(5.1, 0), unknown(WHY), unknown(WHY, "waiting")]),
      "fails,holds,unknown,waiting",
    );
    assert.equal(
      results("false", [known(false, 0), known(true, 0), { ...known(false, 0), fleeting: true }]),
      "holds,fails,fails",
    );
  });
});

describe("an interlock's demand", () => {
  /** A step is a value of the tag, or "stop". */
  function follow(steps, thresholds, stored?) {
    let value;
    const demand = new TagDemand({}, stored);
    demand.bind(
      { thresholds },
      { get: () => ({ tags: [], read: () => (value === undefined ? unknown(WHY) : known(value, 0)) }) },
    );
    return steps
      .map((step) => {
        if (step === "stop") demand.stop();
        else value = step;
        demand.follow();
        return Number(demand.stands);
      })
      .join("");
  }

  it("stays as it is between its thresholds, either way round, and while it is unknown", () => {
    assert.equal(follow([50, 71, undefined, 50, 20, 50], { startAt: 70, stopAt: 20 }), "011100");
    assert.equal(follow([50, 19, 50, 70], { startAt: 20, stopAt: 70 }), "0110");
  });

  it("counts after a stop only when it has been given anew", () => {
    assert.equal(follow([true, "stop", true, false, true], undefined), "10001");
    assert.equal(follow([80, "stop", 50, 80], { startAt: 70, stopAt: 20 }), "1001");
  });

  it("starts from what was stored", () => {
    const stored = { demand: true, stopped: false };
    assert.equal(follow([50], { startAt: 70, stopAt: 20 }, stored), "1");
  });
});
