import assert from "node:assert/strict";
import { combine } from "../../../lib/control/blocks/logic/rule";
import { readLogicSettings } from "../../../lib/control/blocks/logic/settings";
import { isDuring } from "../../../lib/control/engine/schedule";

const valuesOf = (text: string) => [...text].map((sign) => ({ 1: true, 0: false })[sign]);
const signOf = (value) => (value === undefined ? "?" : String(Number(value)));

describe("a logic block's rule", () => {
  for (const [rule, inputs, results] of [
    ["all", "11 10 1? 0? ??", "10?0?"],
    ["any", "00 10 1? 0? ??", "011??"],
    [2, "110 11? 10? 00? 100", "11?00"],
  ]) {
    it(`${rule} lets unknown spread, except where the known part decides`, () => {
      assert.equal(
        inputs
          .split(" ")
          .map((text) => signOf(combine(rule, valuesOf(text))))
          .join(""),
        results,
      );
    });
  }

  it("refuses settings that can never work", () => {
    const problem = (config) =>
      readLogicSettings(config)
        .problems.map(({ path }) => path)
        .join();
    const during = (more) => ({ conditions: [{ test: "during", from: "08:00", to: "17:00", ...more }] });
    assert.deepEqual(
      [
        {},
        { rule: 2, conditions: [{ tag: "a" }] },
        during({ days: [] }),
        during({ to: "25:00" }),
        during({ days: "Mon, 7" }),
      ].map(problem),
      ["conditions", "rule", "conditions.0.days", "conditions.0.to", ""],
    );
  });
});

describe("a schedule", () => {
  const zone = process.env.TZ;
  before(() => (process.env.TZ = "Europe/Berlin"));
  after(() => (zone === undefined ? delete process.env.TZ : (process.env.TZ = zone)));
  const holds = (schedule, times) => times.map((time) => Number(isDuring(schedule, Date.parse(time)))).join("");

  it("belongs to the day on which it begins", () => {
    const times = [
      "2026-01-04T21:59",
      "2026-01-04T22:00",
      "2026-01-05T05:59",
      "2026-01-05T06:00",
      "2026-01-05T22:00",
      "2026-01-04T05:00",
    ];
    assert.equal(holds({ days: ["sun"], from: "22:00", to: "06:00" }, times), "011000");
    assert.equal(holds({ days: ["sun"], from: "00:00", to: "24:00" }, times), "110001");
  });

  it("goes by the local clock on the days when that changes", () => {
    const schedule = { days: ["sun"], from: "02:30", to: "04:00" };
    assert.equal(
      holds(schedule, ["2026-03-29T00:59Z", "2026-03-29T01:00Z", "2026-03-29T01:59Z", "2026-03-29T02:00Z"]),
      "0110",
    );
    assert.equal(
      holds(schedule, ["2026-10-25T00:29Z", "2026-10-25T00:30Z", "2026-10-25T02:59Z", "2026-10-25T03:00Z"]),
      "0110",
    );
  });
});
