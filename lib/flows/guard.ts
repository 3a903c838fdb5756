// Keeps an interlock on its relay while its output is marked. The import of an I/O list and the editor both ask here.
import type { Language, Text } from "../base/text";
import { markedName, readMark, type Mark } from "../tags/changed";
import type { Scope } from "../tags/names";
import { userTitle } from "./meaning";
import type { Placement } from "./placements";

export const isInterlock = ({ node }: Placement): boolean => node.type === "io-interlock";

/** The name by which an output means the interlock's own relay, and how far that name reaches. */
export interface RelayName {
  readonly name: string;
  readonly reach: Scope["reach"];
}

export function relayNameIn(output: string, reach: Scope["reach"]): RelayName {
  const mark = readMark(output);
  return mark ? { name: mark.relay ?? mark.name, reach: "station" } : { name: output, reach };
}

/**
 * A marked output that finds the interlock's relay after an edit; undefined if no name does.
 * @param names those that the relay has after the edit, the best first
 * @param findsRelay whether a name finds it from the interlock's station, with that reach
 */
export function guardingOutput(
  { name, relay }: Mark,
  names: readonly string[],
  findsRelay: (name: string) => boolean,
  language: Language,
): string | undefined {
  if (findsRelay(name)) return markedName({ name }, language);
  const next = [relay ?? name, ...names].find(findsRelay);
  return next === undefined ? undefined : markedName({ name, relay: next }, language);
}

export function unguarded(interlock: Placement, relay: Text): Text {
  const { en, zh } = userTitle(interlock);
  return {
    en: `${en} no longer guards ${relay.en}, so a write node can switch that relay on. If it is still wired, name it and pick it in the interlock.`,
    zh: `${zh} 不再保护 ${relay.zh}，写入节点因此可以接通该继电器。如果它仍有接线，请为其命名，并在联锁中选择它。`,
  };
}
