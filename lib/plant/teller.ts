import type { Merge, Outbox } from "./outbox";
import type { Merging, Teller } from "./parts/part";
import type { NodeEntry, NodeNews } from "./protocol";

function mergeBy(merging: Merging<unknown> | undefined): Merge {
  return (older, newer) => {
    if (older.type !== "node" || newer.type !== "node" || older.once) return undefined;
    if (!merging) return newer;
    const value = merging.merge(older.value, newer.value);
    return value === undefined ? undefined : { ...newer, value };
  };
}

/** Puts one node's news into the outbox. */
export function tellerOf({ key, node: { id } }: NodeEntry, outbox: Outbox): Teller<Record<string, unknown>> {
  const newsOf = (name: string, value: unknown, once?: true): NodeNews => ({
    type: "node",
    id,
    key,
    name,
    value,
    once,
  });
  return {
    state: (name, value, merging) =>
      outbox.add(`${key} ${name}`, newsOf(name, value), mergeBy(merging), merging?.lifeMs),
    once: (name, value) => outbox.add(`${key} ${name}`, newsOf(name, value, true)),
    say: (notice) => outbox.add(`${key} notice`, { type: "notice", id, notice }),
  };
}
