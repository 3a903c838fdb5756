// What a diagram shows: a station, or one block with all that concerns it.
import { groupBy } from "../base/group-by";
import type { BlockBox, Logic, Selection } from "./logic";
import { walk } from "./walk";

/** By the id of each station that has a block. */
export function byStation({ blocks, lines }: Logic): Map<string, Selection> {
  const linesIn = groupBy(lines, ({ user }) => user.tag.station.id);
  const blocksIn = groupBy(blocks, ({ tag }) => tag.station.id);
  return new Map([...blocksIn].map(([id, own]) => [id, { blocks: own, lines: linesIn.get(id) ?? [] }]));
}

/** What a block rests on and what rests on it, in whichever stations. */
export function around({ blocks, lines, graph }: Logic, chosen: BlockBox): Selection {
  const before = new Set(walk([chosen], graph.sources));
  const after = new Set(walk([chosen], graph.targets));
  return {
    blocks: blocks.filter((block) => before.has(block) || after.has(block)),
    lines: lines.filter(({ from, to }) => before.has(to) || after.has(from)),
  };
}
