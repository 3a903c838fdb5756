import { Fault } from "../../../base/fault";
import type { BlockHost } from "../../engine/block";
import type { BlockFamily, BlockKind } from "../../engine/kind";
import { tagsOf } from "../../engine/inputs";
import { Logic, type LogicTypes } from "./logic";
import { LOOP_TEXT, readLogicSettings } from "./settings";
import { STORED_LOGIC } from "./stored";

/** Takes away, again and again, the blocks to which no link leads. @returns those that are left */
function withoutEnds(blocks: readonly Logic[], links: readonly (readonly [from: Logic, to: Logic])[]): Set<Logic> {
  const left = new Map(blocks.map((block) => [block, { incoming: 0, next: [] as Logic[] }]));
  for (const [from, to] of links) {
    const target = left.get(to);
    const source = left.get(from);
    if (!source || !target) continue;
    source.next.push(to);
    target.incoming++;
  }
  const ends = blocks.filter((block) => left.get(block)?.incoming === 0);
  for (const end of ends) {
    for (const next of left.get(end)?.next ?? []) {
      const target = left.get(next);
      if (!target) continue;
      target.incoming--;
      if (target.incoming === 0) ends.push(next);
    }
    left.delete(end);
  }
  return new Set(left.keys());
}

function markLoops(blocks: readonly Logic[]): [] {
  const links = blocks.flatMap((to) =>
    tagsOf(to.inputs).flatMap((from) => (from instanceof Logic ? [[from, to] as const] : [])),
  );
  const looped = withoutEnds(
    [...withoutEnds(blocks, links)],
    links.map(([from, to]) => [to, from]),
  );
  for (const block of blocks) block.loop = looped.has(block) ? new Fault("bad-tag", LOOP_TEXT) : undefined;
  return [];
}

export const LOGIC: BlockKind<LogicTypes> = {
  name: "logic",
  nodeType: "io-logic",
  stored: STORED_LOGIC,
  readSettings: readLogicSettings,
  start: (host: BlockHost): BlockFamily<LogicTypes, Logic> => ({
    create: (id, settings) => new Logic(id, host, settings),
    connect: markLoops,
  }),
};
