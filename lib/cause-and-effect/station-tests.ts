// Each station's tests, with what came of them.
import { groupBy } from "../base/group-by";
import type { Text } from "../base/text";
import type { Deployed, FlowStation } from "../flows";
import { textOf } from "../flows/values";
import type { Failure, TestResult } from "../testing/result";
import { TEST } from "../testing/settings";
import type { StationTest } from "./sheet";

const failureLines = (failure: Failure | undefined): Text[] => (failure ? [failure.text, ...failure.why] : []);

function linesOf({ failure, problems, search, notes }: TestResult): Text[] {
  const searched = search ? [search.text, ...(search.found?.lines ?? []), ...failureLines(search.found?.failure)] : [];
  return [...failureLines(failure), ...problems, ...searched, ...notes];
}

/** In the order of the flows. A result whose test is gone or disabled is left out. */
export function testsOf(
  { placements }: Deployed,
  results: readonly TestResult[],
): { readonly station: FlowStation; readonly test: StationTest }[] {
  const byNode = groupBy(results, ({ id }) => id);
  return placements
    .filter(({ node }) => node.type === TEST.nodeType)
    .map(({ node, station }) => {
      const result = byNode.get(node.id)?.find((one) => one.station.id === station.id);
      const name = textOf(node.name).trim();
      return { station, test: { name, verdict: result?.verdict ?? "not-run", lines: result ? linesOf(result) : [] } };
    });
}
