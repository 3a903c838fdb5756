// Cuts a diagram into parts that can be read, and laid out in good time.
import { groupBy } from "../base/group-by";
import { Graph, isBlockBox, type BlockBox, type Box, type Line, type Selection } from "./logic";
import { walk } from "./walk";

/** The most that one part holds. A single block may have more lines. */
export interface Limits {
  readonly blocks: number;
  readonly lines: number;
  /** Blocks in a row, each resting on the one before. */
  readonly depth: number;
}

export const ON_SCREEN: Limits = { blocks: 200, lines: 800, depth: 10 };
export const ON_PAPER: Limits = { blocks: 12, lines: 24, depth: 4 };

export interface Part extends Selection {
  /** From 1. */
  readonly number: number;
  /** The number of the part that a block is drawn in. Other parts show it only as the start of a line. */
  readonly partOf: ReadonlyMap<Box, number>;
}

/** Blocks that rest on each other, each after those that it rests on. */
function familiesOf({ blocks }: Selection, graph: Graph): BlockBox[][] {
  const selected = new Set<Box>(blocks);
  const among = (boxes: readonly Box[]): BlockBox[] => boxes.filter(isBlockBox).filter((box) => selected.has(box));
  const placed = new Set<Box>();
  return blocks.flatMap((block) => {
    if (placed.has(block)) return [];
    const family = walk([block], (box) => among([...graph.sources(box), ...graph.targets(box)]));
    for (const member of family) placed.add(member);
    const ends = family.filter((member) => among(graph.targets(member)).length === 0);
    return [walk([...ends, ...family], (box) => among(graph.sources(box)))];
  });
}

/** A family is cut only if it is too large for a part of its own. */
export function partsOf(selection: Selection, limits: Limits): Part[] {
  const graph = new Graph(selection.lines);
  const linesBy = groupBy(selection.lines, ({ user }) => user);
  const linesOf = (blocks: readonly BlockBox[]): Line[] => blocks.flatMap((block) => linesBy.get(block) ?? []);
  const partOf = new Map<Box, number>();
  const parts: { number: number; blocks: BlockBox[]; lines: Line[]; partOf: typeof partOf }[] = [];
  const depths = new Map<Box, number>();

  const hasRoomFor = (blocks: readonly BlockBox[]): boolean => {
    const part = parts.at(-1);
    if (!part || part.blocks.length + blocks.length > limits.blocks) return false;
    return part.lines.length + linesOf(blocks).length <= limits.lines;
  };
  const depthOf = (block: Box): number => 1 + Math.max(0, ...graph.sources(block).map((box) => depths.get(box) ?? 0));

  for (const family of familiesOf(selection, graph)) {
    family.forEach((block, index) => {
      if (!hasRoomFor(index === 0 ? family : [block]) || depthOf(block) > limits.depth) {
        parts.push({ number: parts.length + 1, blocks: [], lines: [], partOf });
        depths.clear();
      }
      parts.at(-1)?.blocks.push(block);
      parts.at(-1)?.lines.push(...linesOf([block]));
      partOf.set(block, parts.length);
      depths.set(block, depthOf(block));
    });
  }
  return parts;
}

/** Its blocks, and whatever else its lines touch. */
export const boxesOf = ({ blocks, lines }: Selection): Box[] => [
  ...new Set([...lines.flatMap(({ from, to }) => [from, to]), ...blocks]),
];
