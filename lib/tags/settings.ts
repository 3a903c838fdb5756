// A node's settings as a table: the rule and the default of each, and what it does with a tag that it names.
// The runtime, the editor and the import all read a node through its table.
import { isBlank, isRecord, isVariable, readFields, readGroup } from "../base/fields";
import type { Field, Place, Problem } from "../base/fields";
import { quote, type Text } from "../base/text";
import type { TagNeed } from "./tag";

/** A node's properties, or those of one of its rows, as a flow stores them. */
export type Config = Readonly<Record<string, unknown>>;

/** Fixed, or worked out from the node or the row that holds the setting. */
type Depending<T> = T | ((config: Config) => T);

export type Role =
  /** What a block measures or judges, or what a page or a simulated input serves. */
  | "source"
  | "limit"
  | "time"
  | "demand"
  | "permissive"
  /** A contact of a switch that chooses how the block works. */
  | "selector"
  | "button"
  /** The relay that the block owns. The block's tag has that relay's value. */
  | "output"
  /** A relay that blocks may share. */
  | "horn";

/** The node switches a tag in this role, and reads one in any other. */
export const isSwitched = (role: Role): boolean => role === "output" || role === "horn";

/** How a change of a tag reaches the block's own tag or, in a block that has an output, stops the relay. */
export interface Effect {
  /** The tag's value that goes with a true result. Left out, either may. */
  readonly sense?: boolean;
  /** The settings that delay a true and a false result. */
  readonly delays?: { readonly on: string; readonly off: string };
  /** An unknown value makes the result unknown at once; or acts as a change does; or leaves the result alone. */
  readonly unknown: "passes" | "acts" | "ignored";
}

/** For a setting whose text may name any number of tags, as a formula does. */
export interface NamesInText {
  /** From left to right. A text that cannot be read has none. */
  list(text: string): string[];
  /** The text with another name at one place of that list. */
  replace(text: string, index: number, name: string): string;
}

export interface TagSetting {
  readonly role: Role;
  readonly accepts: Depending<TagNeed>;
  readonly effect?: Depending<Effect | undefined>;
  readonly inText?: NamesInText;
}

export interface Setting<T = unknown> extends Field<T> {
  /** Its value where a flow leaves it out. */
  readonly leftOut?: T;
  /** What a new node stores, if that is not `leftOut`, or a blank for a number. */
  readonly newNode?: T;
  /** It counts only while another setting counts and has one of these values. A panel keeps it meanwhile. */
  readonly only?: readonly [key: string, values: readonly unknown[]];
  /** Set if it names a tag. A value that it reads as a number names none. */
  readonly tag?: TagSetting;
  /** Set for a limit that a chart draws: the setting that names the tag which is compared with it. */
  readonly limitOn?: string;
}

/** A list whose rows have a table of their own. */
export interface Rows<T = unknown> {
  /** What the rows are, in the plural. */
  readonly label: Text;
  readonly row: Settings;
  readonly most: number;
  /** What is said of an empty list, if that is a problem. */
  readonly ifEmpty?: Text;
  /** @param row its settings, as they have been read */
  make(row: Config): T;
}

export type Settings = Readonly<Record<string, Setting | Rows>>;

type ValueOf<S> = S extends Rows<infer Row> ? Row[] : S extends Field<infer T> ? T : never;
type WithDefault<S extends Settings> = {
  [K in keyof S]: S[K] extends Rows | { leftOut: unknown } ? K : never;
}[keyof S];

export type SettingsOf<S extends Settings> = { readonly [K in WithDefault<S>]: ValueOf<S[K]> } & {
  readonly [K in Exclude<keyof S, WithDefault<S>>]?: ValueOf<S[K]>;
};

/** What a type of node declares. */
export interface NodeDeclaration {
  readonly nodeType: string;
  readonly settings: Settings;
}

/** One value of a node that names a tag. */
export interface TagUse {
  /** Such as `source` or `conditions.0.tag`. A name in a text has its place added, as in `formula#0`. */
  readonly path: string;
  readonly name: string;
  readonly role: Role;
  readonly accepts: TagNeed;
  readonly effect?: Effect;
}

/** A field, with more of what a setting may say. */
export function setting<F extends Field<unknown>, const More extends Partial<Setting<ValueOf<F>>>>(
  field: F,
  more: More,
): F & More {
  return { ...field, ...more };
}

const isRows = (entry: Setting | Rows): entry is Rows => "row" in entry;

/** Undefined while the setting that decides it is wrong, or is a variable. */
export function applies(settings: Settings, { only }: Setting, config: Config): boolean | undefined {
  if (!only) return true;
  const [key, values] = only;
  const decider = settings[key] as Setting;
  const deciderCounts = applies(settings, decider, config);
  if (!deciderCounts) return deciderCounts;
  const value = isBlank(config[key]) ? decider.leftOut : decider.parse(config[key]);
  return value === undefined ? undefined : values.includes(value);
}

/** @param outer what the row that holds this list is called, if one does */
function readRows<T>(list: Rows<T>, given: unknown, problems: Problem[], path: string, outer = ""): T[] {
  const { label, row, most, ifEmpty } = list;
  const rows = isBlank(given) ? [] : given;
  if (!Array.isArray(rows) || rows.length > most) {
    const text = {
      en: `The ${label.en} cannot be ${quote(rows)}. Give a list of up to ${most}.`,
      zh: `${label.zh}不能是 ${quote(rows)}。请给出不超过 ${most} 项的列表。`,
    };
    problems.push({ path, text });
    return [];
  }
  if (ifEmpty && rows.length === 0) problems.push({ path, text: ifEmpty });
  return rows.map((source, index) => {
    const place = { path: `${path}.${index}.`, name: outer ? `${outer}.${index + 1}` : `#${index + 1}` };
    return list.make(readSettings(row, readGroup(source, Object.keys(row), problems, place), problems, place));
  });
}

/** A setting that has a problem, or that does not count beside the others, is as if left out. */
export function readSettings<S extends Settings>(
  settings: S,
  config: Config,
  problems: Problem[],
  place?: Place,
): SettingsOf<S> {
  const read = (key: string, entry: Setting | Rows): unknown => {
    if (isRows(entry)) return readRows(entry, config[key], problems, (place?.path ?? "") + key, place?.name);
    const counts = applies(settings, entry, config);
    if (counts === false) return entry.leftOut;
    return readFields({ [key]: entry }, config, counts ? problems : [], place)[key] ?? entry.leftOut;
  };
  const values = Object.entries(settings).map(([key, entry]) => [key, read(key, entry)]);
  return Object.fromEntries(values.filter(([, value]) => value !== undefined));
}

/** The properties of a new node. A number is left blank, and its box shows the default. */
export function newNodeOf(settings: Settings): Config {
  const valueOf = ({ newNode, leftOut = "" }: Setting): unknown =>
    newNode ?? (typeof leftOut === "number" ? "" : leftOut);
  return Object.fromEntries(Object.entries(settings).map(([key, entry]) => [key, isRows(entry) ? [] : valueOf(entry)]));
}

export const takesTags = (settings: Settings): boolean =>
  Object.values(settings).some((entry) => (isRows(entry) ? takesTags(entry.row) : entry.tag !== undefined));

/** The setting that names the relay which a block owns, if it has one. */
export const outputKey = (settings: Settings): string | undefined =>
  Object.entries(settings).find(([, entry]) => !isRows(entry) && entry.tag?.role === "output")?.[0];

export const acceptedBy = ({ accepts }: TagSetting, config: Config): TagNeed =>
  typeof accepts === "function" ? accepts(config) : accepts;

/** The tags that a node names with the settings that it has. Blanks and variables name none. */
export function tagUsesIn(settings: Settings, config: Config, prefix = ""): TagUse[] {
  return Object.entries(settings).flatMap(([key, entry]): TagUse | TagUse[] => {
    const value = config[key];
    const path = prefix + key;
    if (isRows(entry)) {
      const rows = Array.isArray(value) ? value.slice(0, entry.most) : [];
      return rows.flatMap((row, index) => (isRecord(row) ? tagUsesIn(entry.row, row, `${path}.${index}.`) : []));
    }
    if (!entry.tag || isBlank(value) || isVariable(value) || applies(settings, entry, config) === false) return [];
    const text = entry.parse(value);
    if (typeof text !== "string") return [];
    const { role, effect, inText } = entry.tag;
    const use = {
      role,
      accepts: acceptedBy(entry.tag, config),
      effect: typeof effect === "function" ? effect(config) : effect,
    };
    return (
      inText?.list(text).map((name, index) => ({ path: `${path}#${index}`, name, ...use })) ?? {
        path,
        name: text,
        ...use,
      }
    );
  });
}

/** The value that holds a use's name, such as `formula` for `formula#0`. */
export const valuePath = (usePath: string): string => usePath.replace(/#\d+$/, "");
