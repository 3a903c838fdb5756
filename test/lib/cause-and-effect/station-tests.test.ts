import assert from "node:assert/strict";
import { verbatim } from "../../../lib/base/text";
import { sheetOf, sheetPage } from "../../../lib/cause-and-effect";
import { flowOf, PANEL } from "../../support/sheet/flows";

const test = (name: string, more: object = {}) => ({ type: "io-test", name, ...more });

const result = (id: string, verdict: string, more: object = {}) => ({
  id,
  name: id,
  station: { id: "tab", name: "North" },
  verdict,
  simulatedMs: 0,
  problems: [],
  notes: [],
  ...more,
});

const failure = (text: string, ...why: string[]) => ({ text: verbatim(text), why: why.map(verbatim) });

const listed = (flows, results) =>
  sheetOf(flows, { results }).parts.flatMap(({ station, tests }) =>
    tests.map(({ name, verdict, lines }) => [station.name, name, verdict, ...lines.map(({ en }) => en)].join(" | ")),
  );

describe("a station's tests on the cause-and-effect sheet", () => {
  it("have their verdicts and the reasons, and are not run without a result", () => {
    const flows = flowOf(...["Starts", "Stops", "Typo", "Never both", "New"].map((name) => test(name)));
    const found = { lines: [verbatim("Press up")], failure: failure("Rule 1 is broken") };
    const results = [
      result("Typo", "refused", { problems: [verbatim("No such tag")] }),
      result("Stops", "failed", { failure: failure("Step 2: Pump is on", "a is true") }),
      result("Starts", "passed", { notes: [verbatim("A function did not run")] }),
      result("Never both", "failed", { search: { text: verbatim("Found in run 7"), found } }),
    ];
    assert.deepEqual(listed(flows, results), [
      "North | Starts | passed | Steps: 0. Never rules: 0. Simulated time: 0 s. | A function did not run",
      "North | Stops | failed | Step 2: Pump is on | a is true",
      "North | Typo | refused | No such tag",
      "North | Never both | failed | Found in run 7 | Press up | Rule 1 is broken",
      "North | New | not-run",
    ]);
  });

  it("have a result for each instance of a subflow", () => {
    const flows = [
      ...flowOf(...["East", "West", "South"].map((name) => ({ type: "subflow:s", name }))),
      { id: "s", type: "subflow", name: "Well" },
      test("Starts", { id: "t", z: "s" }),
    ];
    const results = [
      result("t", "failed", { station: { id: "West" } }),
      result("t", "passed", { station: { id: "East" } }),
    ];
    assert.deepEqual(listed(flows, results), [
      "East | Starts | passed | Steps: 0. Never rules: 0. Simulated time: 0 s.",
      "West | Starts | failed",
      "South | Starts | not-run",
    ]);
  });

  it("add nothing to the page if they are disabled or gone", () => {
    const results = [result("Off", "passed"), result("Gone", "failed")];
    const page = sheetPage(sheetOf(flowOf(PANEL, test("Off", { d: true })), { results, madeAt: 0 }), "en");
    assert.equal(page, sheetPage(sheetOf(flowOf(PANEL), { madeAt: 0 }), "en"));
    assert.doesNotMatch(page, /Tests against simulators/);
  });

  it("are printed in either language, with names and reasons as text", () => {
    const results = [result("<i>", "failed", { failure: failure("<u>") })];
    const sheet = sheetOf(flowOf(test("<i>"), test("", { id: "t" })), { results });
    assert.match(
      sheetPage(sheet, "en"),
      /Tests against simulators.*&#60;i&#62;.*Failed.*&#60;u&#62;.*Unnamed test.*Not run/,
    );
    assert.match(sheetPage(sheet, "zh"), /仿真器测试.*失败.*未命名的测试.*未运行/);
  });
});
