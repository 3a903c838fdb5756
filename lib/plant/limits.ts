// The limits with which blocks compare a tag. It knows no kind of block: their declarations say which settings are limits.
import { isRecord } from "../base/fields";
import type { Block } from "../control/engine/block";
import type { Limit } from "../control/engine/condition-settings";
import type { Input } from "../control/engine/inputs";
import { applies, type Config, type Settings } from "../tags/settings";

/** It is a fixed number, or the key of the tag that gives it. */
export type TagLimit = { readonly blockId: string } & ({ readonly value: number } | { readonly key: string });

interface Comparison {
  /** The name of the tag that is compared. */
  readonly subject: unknown;
  readonly limit: Limit;
}

function comparisonsIn(settings: Settings, values: Config): Comparison[] {
  return Object.entries(settings).flatMap(([key, entry]) => {
    const value = values[key];
    if ("row" in entry)
      return Array.isArray(value) ? value.filter(isRecord).flatMap((row) => comparisonsIn(entry.row, row)) : [];
    const { limitOn } = entry;
    const isSet = limitOn !== undefined && value !== undefined && applies(settings, entry, values);
    return isSet ? { subject: values[limitOn], limit: value as Limit } : [];
  });
}

/** The key of the tag that an input stands for, unless it stands for none or several. */
const keyOf = (input: Input | undefined): string | undefined =>
  input?.tags.length === 1 ? input.tags[0]?.key : undefined;

function limitsIn(block: Block, key: string): TagLimit[] {
  const { id: blockId, inputs, declaration } = block;
  if (!inputs.some((input) => keyOf(input) === key)) return [];
  const keyNamed = (name: unknown): string | undefined => keyOf(inputs.find((input) => input.name === name));
  return comparisonsIn(declaration.settings, block.config)
    .filter(({ subject }) => keyNamed(subject) === key)
    .flatMap(({ limit }): TagLimit | [] => {
      if (typeof limit === "number") return { blockId, value: limit };
      const limitKey = keyNamed(limit);
      return limitKey === undefined ? [] : { blockId, key: limitKey };
    });
}

/** @param key the tag's. A block that is set up wrongly compares nothing. */
export const limitsOn = (key: string, blocks: readonly Block[]): TagLimit[] =>
  blocks.filter((block) => !block.fault).flatMap((block) => limitsIn(block, key));
