// The ways by which a channel can stop a block's relay, and how long the blocks between hold a change back.
import { groupBy } from "../base/group-by";
import { blockDeclaration } from "../control/blocks/declarations";
import type { Effect, TagUse } from "../tags/settings";
import type { FlowBlock } from "./blocks";
import type { FlowChannel } from "./devices";
import type { Values } from "./node";
import type { FlowScope } from "./placements";
import { pollingOf } from "./polling";
import type { TagIndex } from "./tag-index";
import { tagUses } from "./tag-uses";
import { isChannel, outputOf } from "./tags";
import { valueAt } from "./values";

/** The way from a channel to some tag. A delay is `NEVER` for what does not get that far. */
export interface Way {
  readonly channel: FlowChannel;
  /** The name that it is used by. */
  readonly name: string;
  /** How long a change is held back: by its debounce, and by the blocks' delays. */
  readonly delayMs: number;
  /** How long its loss is held back, where that arrives as an unknown value. No delay holds one back. */
  readonly unknownMs: number;
  /** The same, where a block has made a change of it. */
  readonly lostMs: number;
}

export const NEVER = -Infinity;

/** The value that a tag turns to as the relay is to stop; undefined if either may stop it. */
type Turn = boolean | undefined;

function delayOf({ delays }: Effect, settings: unknown, turn: Turn): number {
  const onMs = delays ? Number(valueAt(settings, delays.on)) : 0;
  const offMs = delays ? Number(valueAt(settings, delays.off)) : 0;
  return turn === undefined ? Math.max(onMs, offMs) : turn ? onMs : offMs;
}

/** The same way, one block longer. A block that looks for an unknown value delays only that. */
function through(way: Way, { unknown }: Effect, delayMs: number): Way {
  if (unknown === "acts") return { ...way, unknownMs: NEVER, lostMs: Math.max(way.unknownMs, way.lostMs) + delayMs };
  const unknownMs = unknown === "passes" ? way.unknownMs : NEVER;
  return { ...way, delayMs: way.delayMs + delayMs, unknownMs, lostMs: way.lostMs + delayMs };
}

/** One way for each channel, with the longest delays of all the ways from it. */
function merged(ways: readonly Way[]): Way[] {
  return [...groupBy(ways, ({ channel }) => channel).values()].map((same) =>
    same.reduce((a, b) => ({
      ...a,
      delayMs: Math.max(a.delayMs, b.delayMs),
      unknownMs: Math.max(a.unknownMs, b.unknownMs),
      lostMs: Math.max(a.lostMs, b.lostMs),
    })),
  );
}

const isOutput = ({ role }: TagUse): boolean => role === "output";

/** A block that owns a relay has that relay's value, whatever has switched it. */
function usesBehind(block: FlowBlock): TagUse[] {
  const uses = tagUses(block.node);
  return outputOf(block) === undefined ? uses : uses.filter(isOutput);
}

/** @param node a block that owns a relay, as the flows or its panel have it */
export function waysToStop(index: TagIndex, node: Readonly<Values>): Way[] {
  // Each block is worked out once, however many ways lead to it. It is entered as empty first, which ends a loop.
  const found = new Map<string, Way[]>();
  const into = (uses: readonly TagUse[], settings: unknown, scope: FlowScope | undefined, turn: Turn): Way[] =>
    merged(
      uses.flatMap(({ name, effect }) => {
        if (!effect) return [];
        const own = turn === undefined || effect.sense === undefined ? undefined : turn === effect.sense;
        return behind(name, scope, own).map((way) => through(way, effect, delayOf(effect, settings, turn)));
      }),
    );
  const behind = (used: string, scope: FlowScope | undefined, turn: Turn): Way[] => {
    const [tag] = index.find(used, scope);
    if (!tag) return [];
    const { of, name, target } = tag;
    if (isChannel(of)) return [{ channel: of, name, delayMs: pollingOf(of).debounceMs, unknownMs: 0, lostMs: NEVER }];
    const key = `${target} ${turn}`;
    if (!found.has(key)) {
      found.set(key, []);
      found.set(key, into(usesBehind(of), of.settings, of.scope, turn));
    }
    return found.get(key) ?? [];
  };
  const causes = tagUses(node).filter((use) => !isOutput(use));
  const settings = blockDeclaration(String(node.type))?.readSettings(node).settings;
  return into(causes, settings, index.scopesOf(node)[0], false);
}
