import assert from "node:assert/strict";
import { causeOf } from "../../../lib/control/blocks/alarm/cause";
import { AlarmLogic } from "../../../lib/control/blocks/alarm/logic";
import { ALARM_DEFAULTS } from "../../../lib/control/blocks/alarm/settings";
import { BlockTimer } from "../../../lib/control/engine/timer";
import { known, unknown } from "../../../lib/tags/reading";

/** Plays one word a second: `+` and `-` are the cause, `?` is unknown, and a word may end in a command. */
function play(story: string, settings = {}) {
  const logic = new AlarmLogic(new BlockTimer(undefined));
  return story
    .split(" ")
    .map((word, second) => {
      const now = 1000 * second;
      if (word.endsWith("ack")) logic.acknowledge();
      if (word.endsWith("shelve")) logic.shelve(now + 2000, now);
      const cause = { "+": true, "-": false }[word[0]];
      logic.step(
        { ...ALARM_DEFAULTS, ...settings },
        { now, cause, suppressed: word.endsWith("suppress"), reset: word.endsWith("reset") },
      );
      return logic.state;
    })
    .join(" ");
}

describe("an alarm's logic", () => {
  const STORIES = [
    ["+ +ack - + - -ack", {}, "unacked acked normal unacked returned normal"],
    ["+ ? -", {}, "unacked unacked returned"],
    ["+ + ? + + +", { onDelayMs: 2000 }, "normal normal normal normal normal unacked"],
    ["+ack - + - - -", { offDelayMs: 2000 }, "unacked unacked unacked unacked unacked returned"],
    ["+ +ack +reset - ?reset + +ack -reset", { latch: true }, "unacked acked acked acked acked unacked acked normal"],
    ["+ +ack +shelve + +", {}, "unacked acked shelved shelved unacked"],
    ["+suppress -suppress -", { latch: true }, "suppressed suppressed normal"],
  ];
  for (const [story, settings, states] of STORIES) {
    it(`follows ${story} with ${JSON.stringify(settings)}`, () => assert.equal(play(story, settings), states));
  }

  it("finds the cause in a reading", () => {
    const cause = (settings, reading, present = false) =>
      causeOf({ ...ALARM_DEFAULTS, ...settings }, reading, undefined, present);
    const above = { when: "above", limit: 0.3, hysteresis: 0.1 };
    const lost = { when: "lost" };
    const why = { en: "", zh: "" };
    assert.deepEqual(
      [0.3, 0.31].map((value) => cause(above, known(value, 0))),
      [false, true],
    );
    assert.deepEqual(
      [0.21, 0.2].map((value) => cause(above, known(value, 0), true)),
      [true, false],
    );
    assert.deepEqual(
      [cause(above, unknown(why)), cause(lost, unknown(why)), cause(lost, unknown(why, "waiting"))],
      [undefined, true, undefined],
    );
    assert.equal(cause({ when: "false" }, { ...known(true, 0), pulse: "passing" }), true);
  });
});
