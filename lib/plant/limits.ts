// The limits with which blocks compare a tag. It knows no kind of block: their declarations say which settings are limits.
import { isRecord } from "../base/fields";
import type { Block } from "../control/engine/block";
import type { Limit } from "../control/engine/condition-settings";
import type { Input } from "../control/engine/inputs";
import { applies, type Config, type Setting, type Settings } from "../tags/settings";

/** It is a fixed number, or the key of the tag that gives it. */
export type TagLimit = { readonly blockId: string } & ({ readonly value: number } | { readonly key: string });

interface Comparison {
  /** The name of the tag that is compared. */
  readonly subject: unknown;
  readonly limit: Limit;
}

/** A hysteresis or a setpoint's range also has the role of a limit, but passing it has no effect of its own. */
const isLimit = ({ tag }: Setting): boolean => tag?.role === "limit" && tag.effect !== undefined;

/** A block or a row compares the first tag that it names with each of its limits. */
function comparisonsIn(settings: Settings, values: Config): Comparison[] {
  const [subjectKey = ""] = Object.entries(settings).find(([, entry]) => "tag" in entry) ?? [];
  return Object.entries(settings).flatMap(([key, entry]) => {
    const value = values[key];
    if ("row" in entry)
      return Array.isArray(value) ? value.filter(isRecord).flatMap((row) => comparisonsIn(entry.row, row)) : [];
    const isSet = value !== undefined && isLimit(entry) && applies(settings, entry, values);
    return isSet ? { subject: values[subjectKey], limit: value as Limit } : [];
  });
}

/** The key of the tag that an input stands for, unless it stands for none or several. */
const keyOf = (input: Input | undefined): string | undefined =>
  input?.tags.length === 1 ? input.tags[0]?.key : undefined;

function limitsIn(block: Block, key: string): TagLimit[] {
  const { id: blockId, inputs, declaration } = block;
  const uses = inputs.filter((input) => keyOf(input) === key);
  if (uses.length === 0) return [];
  const inputNamed = (name: unknown): Input | undefined => inputs.find((input) => input.name === name);
  const declared = comparisonsIn(declaration.settings, block["settings"] as Config)
    .filter(({ subject }) => keyOf(inputNamed(subject)) === key)
    .map(({ limit }) => limit);
  // Limits that can only be numbers are not declared as such, so the input is asked for them.
  const present = declared.map((limit) => (typeof limit === "number" ? limit : inputNamed(limit)?.read().value));
  const undeclared = uses
    .map((input) => input.limits?.() ?? [])
    .filter(([first]) => !present.includes(first) && !present.includes(undefined));
  return [...declared, ...undeclared.flat()].flatMap((limit): TagLimit | [] => {
    if (typeof limit === "number") return { blockId, value: limit };
    const limitKey = keyOf(inputNamed(limit));
    return limitKey === undefined ? [] : { blockId, key: limitKey };
  });
}

/** @param key the tag's. A block that is set up wrongly compares nothing. */
export const limitsOn = (key: string, blocks: readonly Block[]): TagLimit[] =>
  blocks.filter((block) => !block.fault).flatMap((block) => limitsIn(block, key));
