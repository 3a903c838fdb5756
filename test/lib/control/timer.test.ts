import assert from "node:assert/strict";
import { VirtualClock } from "../../../lib/base/virtual-clock";
import { BlockTimer, RunOnDelay } from "../../../lib/control/engine/timer";
import { WallClock } from "../../../lib/control/engine/wall-clock";

const HOUR = 3_600_000;

/** A start of the process. @param aheadMs how far the wall clock is past the last save */
function started(aheadMs = 0) {
  const clock = new VirtualClock();
  const told = [];
  const store = { savedAt: clock.wall() - aheadMs, believeClock: () => told.push("believed") };
  const listener = { stepped: (ms) => told.push(ms), cameRight: () => told.push("right") };
  return { clock, told, wallClock: new WallClock(clock, store, listener) };
}

describe("a block's delay", () => {
  /** One sign a moment: `1` and `0` are the input, `?` is a gap, and `.` a reading that is only waited for. */
  function play(inputs: string, delays, stored?) {
    const delay = new RunOnDelay(started().wallClock, stored);
    const signs = [...inputs].map((sign, now) => {
      if (sign === "?") delay.gap();
      else if (sign === ".") delay.skip();
      else delay.follow(sign === "1", { onDelayMs: 0, offDelayMs: 0, ...delays }, now);
      return delay.output === undefined ? "?" : Number(delay.output);
    });
    return signs.join("");
  }

  const STORIES = {
    "ignores a short true": ["0111011", { onDelayMs: 2 }, "0001000"],
    "is unknown until a first on-delay has passed": ["111", { onDelayMs: 2 }, "??1"],
    "starts an on-delay again after a gap": ["01?111", { onDelayMs: 2 }, "00???1"],
    "does so even if it had passed": ["111?111", { onDelayMs: 2 }, "??1???1"],
    "stays true through a reading that is only waited for": ["111.1", { onDelayMs: 2 }, "??111"],
    "runs on": ["1001000", { offDelayMs: 2 }, "1111110"],
    "has no run-on when it is new": ["000", { offDelayMs: 2 }, "000"],
    "has none after a gap if it was false": ["0?0", { offDelayMs: 2 }, "0?0"],
    "is unknown for a whole run-on after a gap if it was true": ["1?1?000", { offDelayMs: 2 }, "1?1???0"],
    "ends a run-on that had begun on time": ["10?000", { offDelayMs: 3 }, "11??00"],
    "is unknown for a whole run-on if it may have been true before a restart": [
      "000",
      { offDelayMs: 2 },
      "??0",
      "unknown",
    ],
  };
  for (const [name, [inputs, delays, outputs, stored]] of Object.entries(STORIES))
    it(name, () => assert.equal(play(inputs, delays, stored), outputs));

  it("is stored as possibly true for as long as its input chatters, and for a minute more", () => {
    const delay = new RunOnDelay(started().wallClock, undefined);
    const storedAfter = (input, now) => (
      delay.follow(input, { onDelayMs: 0, offDelayMs: 1 }, now),
      delay.toStore(false)
    );
    const chatter = [true, false, false, true, false, false].map(storedAfter);
    assert.deepEqual([new Set(chatter), delay.output, delay.toStore(true)], [new Set(["unknown"]), false, undefined]);
    assert.deepEqual([storedAfter(false, 60_004), storedAfter(false, 60_005)], ["unknown", undefined]);
  });
});

describe("a block's timer", () => {
  it("stores its time only when its block closes, and counts from that", () => {
    const { wallClock, clock } = started();
    const timer = new BlockTimer(wallClock);
    assert.deepEqual([timer.endsAt(5), timer.toStore(true)], [-Infinity, undefined]);
    timer.start(-2);
    assert.deepEqual([timer.toStore(false), timer.toStore(true)], ["unknown", clock.wall() - 2]);
    assert.equal(new BlockTimer(wallClock, timer.toStore(true)).endsAt(5), 3);
  });

  it("counts from the start if its time is unknown, lies ahead, or is judged by a clock in doubt", () => {
    const wall = new VirtualClock().wall();
    const endOf = (stored, aheadMs) => new BlockTimer(started(aheadMs).wallClock, stored).endsAt(5);
    assert.deepEqual([endOf("unknown", 0), endOf(wall + HOUR, 0), endOf(wall - HOUR, -HOUR)], [5, 5, 5]);
  });

  it("stores its time by the new clock after a step, and none by a clock in doubt", () => {
    const { wallClock, clock, told } = started();
    const timer = new BlockTimer(wallClock, clock.wall());
    clock.epoch += HOUR;
    wallClock.watch(false);
    assert.deepEqual([timer.toStore(true), timer.endsAt(5), told], [clock.wall(), 5, ["believed", HOUR]]);
    assert.equal(new BlockTimer(started(-HOUR).wallClock, "unknown").toStore(true), "unknown");
  });
});

describe("the wall clock", () => {
  it("is in doubt if it is more than 5 minutes before the last save, until it has caught up", async () => {
    assert.equal(started(-300_000).wallClock.doubt, undefined);
    const { wallClock, clock, told } = started(-310_000);
    wallClock.watch(true);
    await clock.advance(9000);
    assert.deepEqual([wallClock.doubt !== undefined, told], [true, []]);
    await clock.advance(1000);
    assert.deepEqual([wallClock.doubt, told], [undefined, ["believed", "right"]]);
  });
});
