// The paths that hold relays off. Each step is one that a running block has named; nothing is judged here.
import { tagKey } from "../tags/names";
import type { PresentTag } from "../tags/present";
import type { Box, Graph, Line } from "./logic";
import { walk } from "./walk";

/** @returns the lines from each cause to the relay */
export function heldLines(
  graph: Graph,
  blocks: readonly Box[],
  presentOf: (box: Box) => PresentTag | undefined,
): Set<Line> {
  const deciding = (box: Box): Line[] => {
    const names = new Set(presentOf(box)?.decidedBy?.map(tagKey));
    return graph.into(box).filter(({ uses }) => uses.some(({ name }) => names.has(tagKey(name))));
  };
  const holders = blocks.filter((box) => presentOf(box)?.holdsOff);
  const causes = walk(holders, (box) => deciding(box).map(({ from }) => from));
  const outputs = holders.flatMap((box) => graph.outOf(box)).filter(({ uses }) => uses[0]?.role === "output");
  return new Set([...outputs, ...causes.flatMap(deciding)]);
}
