// The time axis of a failed test's timing chart.
import assert from "node:assert/strict";
import fc from "fast-check";
import { roughly, stopwatch } from "../../nodes/io-test/editor/results/elapsed";
import { TimeScale } from "../../nodes/io-test/editor/results/time-scale";

const HOUR_MS = 3_600_000;

const toggling = (times: number[]) => ({
  name: "pump",
  type: "boolean" as const,
  points: times.map((atMs, index) => [atMs, index % 2 === 1] as const),
});

const scaleOf = (toMs: number, ...traces) => new TimeScale({ fromMs: 0, toMs, traces, steps: [] });

describe("a timing chart's scale", () => {
  it("is even for a short test", () => {
    const scale = scaleOf(10_000, toggling([0, 1000, 9000]));
    assert.deepEqual(
      [1000, 5000, 9000].map((ms) => Math.round((100 * scale.at(ms)) / scale.width)),
      [10, 50, 90],
    );
  });

  it("gives most of its width to a few seconds after six hours, in which a level may have crept", () => {
    const end = 6 * HOUR_MS;
    const level = { name: "level", type: "number", points: Array.from({ length: 300 }, (_, n) => [n * 72_000, n]) };
    const scale = scaleOf(end + 3000, toggling([0, end, end + 500]), level);
    assert.deepEqual(
      scale.stretches.map(({ isCut }) => isCut),
      [true, false, false],
    );
    assert.ok(scale.at(end) < scale.width / 4);
  });

  it("has a width when the test fails at its very start", () => {
    assert.ok(scaleOf(0, toggling([0])).width > 100);
  });

  it("keeps any two changes apart, and in order", () => {
    const gaps = fc.array(fc.oneof(fc.integer({ min: 1, max: 500 }), fc.integer({ min: 1, max: HOUR_MS })), {
      minLength: 1,
    });
    fc.assert(
      fc.property(gaps, (lengths) => {
        const times = lengths.reduce((all, gap) => [...all, all.at(-1) + gap], [0]);
        const scale = scaleOf(times.at(-1), toggling(times));
        return times.slice(1).every((ms, index) => scale.at(ms) - scale.at(times[index]) > 1.99);
      }),
    );
  });

  it("is labelled as a stopwatch is", () => {
    assert.deepEqual([0, 2500, 61_020, 30 * HOUR_MS + 1].map(stopwatch), ["0:00", "0:02.5", "1:01.02", "30:00:00.001"]);
    assert.deepEqual(
      [12_000, 90_000, HOUR_MS - 200].map((ms) => roughly(ms).en),
      ["12 s", "1.5 min", "1 h"],
    );
  });
});
