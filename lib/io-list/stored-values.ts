// Changes the values that nodes and records store, where the list says something else.
import { isBlank, isVariable, type Fields } from "../base/fields";
import { joinTexts, type Text } from "../base/text";
import type { FlowDevice, FlowNode, Values } from "../flows";
import { sameValue, valueAt } from "../flows/values";
import type { Settings } from "./cells";
import type { Column } from "./columns";
import type { Draft } from "./draft";
import { about, fromTo, settingTitle, underInterlock } from "./words";

/** A node, or a bus's record, that may hold a value. */
export interface Holder {
  readonly source: FlowNode;
  /** The same, with its variables filled in. */
  readonly node: FlowNode;
  /** Begins each path in it. */
  readonly prefix: string;
}

/** The record comes first, as it does at run time. */
export const holdersOf = (bus: FlowNode, address: number, device?: FlowDevice): Holder[] => [
  { source: bus, node: bus, prefix: `devices.${address}.` },
  ...(device?.nodes ?? []).map(({ source, node }) => ({ source, node, prefix: "" })),
];

export const holding = (holders: readonly Holder[], path: string): Holder[] =>
  holders.filter(({ source, prefix }) => !sameValue(valueAt(source, prefix + path), ""));

export const valueIn = ([first]: readonly Holder[], path: string): unknown =>
  first && valueAt(first.node, first.prefix + path);

/** The settings that decide nothing about a relay. */
const WORDS_ONLY = ["name", "text", "unit", "priority"];

export interface Update {
  readonly row: number;
  readonly title: Text;
  readonly of: Column["of"];
  readonly settings: Settings;
  readonly fields: Fields;
  /** What a blank means, where something else means the same. */
  readonly defaults: Readonly<Values>;
  /** Each value's path begins with this. */
  readonly path: string;
  /** Where a value is held. One that none of them holds goes to the first. */
  readonly holders: readonly Holder[];
  /** An interlock rests on it. */
  readonly guarding: boolean;
}

/** Writes each value where it is held now, and tells the preview. */
export function update(draft: Draft, { row, title, of, settings, fields, defaults, holders, ...rest }: Update): void {
  const changed = Object.entries(settings).flatMap(([key, value]) => {
    const path = rest.path + key;
    const held = holding(holders, path);
    const meaning = (given: unknown): unknown =>
      isBlank(given) ? defaults[key] : (fields[key]?.parse(given) ?? given);
    const from = valueIn(held, path);
    if (sameValue(meaning(from), meaning(value))) return [];
    const places = held.length > 0 ? held : holders.slice(0, 1);
    const stored = ({ source, prefix }: Holder): unknown => valueAt(source, prefix + path);
    if (isVariable(value) && places.every((place) => stored(place) === value)) return [];
    const what = about(title, settingTitle(of, key));
    if (!places.every((place) => draft.mayChange(place.source, stored(place), row, what))) return [];
    for (const { source, prefix } of places) draft.set(source.id, prefix + path, value ?? "");
    return { key, text: fromTo(of, key, from, value) };
  });
  if (changed.length === 0) return;
  const text = about(
    title,
    joinTexts(
      changed.map(({ text }) => text),
      ", ",
    ),
  );
  if (rest.guarding && changed.some(({ key }) => !WORDS_ONLY.includes(key)))
    draft.say("caution", row, underInterlock(text));
  else draft.say("change", row, text);
}
