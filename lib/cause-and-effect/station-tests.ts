// Each station's tests, with what came of them.
import { groupBy } from "../base/group-by";
import type { Text } from "../base/text";
import { elapsedText } from "../base/time-text";
import type { Deployed, FlowNode, FlowStation } from "../flows";
import { isTest } from "../flows/tag-uses";
import { textOf } from "../flows/values";
import type { Failure, TestResult } from "../testing/result";
import { readTestSettings } from "../testing/settings";
import type { StationTest } from "./sheet";

const failureLines = (failure: Failure | undefined): Text[] => (failure ? [failure.text, ...failure.why] : []);

/** So that nobody takes a test of a few seconds for more than it is. */
function extentOf(node: FlowNode, { simulatedMs }: TestResult): Text {
  const { steps, never } = readTestSettings(node).settings;
  const { en, zh } = elapsedText(simulatedMs);
  return {
    en: `Steps: ${steps.length}. Never rules: ${never.length}. Simulated time: ${en}.`,
    zh: `步骤：${steps.length}。禁止规则：${never.length}。仿真时间：${zh}。`,
  };
}

function linesOf(node: FlowNode, result: TestResult): Text[] {
  const { verdict, failure, problems, search, notes } = result;
  const extent = verdict === "passed" ? [extentOf(node, result)] : [];
  const searched = search ? [search.text, ...(search.found?.lines ?? []), ...failureLines(search.found?.failure)] : [];
  return [...extent, ...failureLines(failure), ...problems, ...searched, ...notes];
}

/** In the order of the flows. A result whose test is gone or disabled is left out. */
export function testsOf(
  { placements }: Deployed,
  results: readonly TestResult[],
): { readonly station: FlowStation; readonly test: StationTest }[] {
  const byNode = groupBy(results, ({ id }) => id);
  return placements
    .filter(({ node }) => isTest(node))
    .map(({ node, station }) => {
      const result = byNode.get(node.id)?.find((one) => one.station.id === station.id);
      const name = textOf(node.name).trim();
      return {
        station,
        test: { name, verdict: result?.verdict ?? "not-run", lines: result ? linesOf(node, result) : [] },
      };
    });
}
