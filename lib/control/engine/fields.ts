// What the settings of all blocks have in common. The editor's panels use the same rules.
import { choice, DAY_MS, wholeNumber, words, type Field, type Problem } from "../../base/fields";
import type { Text } from "../../base/text";
import type { Setting, TagSetting } from "../../tags/settings";
import { ANY_TAG, NUMBERS, SWITCHES, type TagNeed } from "../../tags/tag";

/** Settings as far as they could be read. Those of a faulty interlock still say which relay to hold off. */
export interface Read<T> {
  readonly settings: T;
  readonly problems: readonly Problem[];
}

export type Defaulted<T> = Setting<T> & { readonly leftOut: T };

export const tagField = (label: Text, tag?: TagSetting): Defaulted<string> => ({
  ...words(label, 300),
  expects: { en: "the name of a tag", zh: "标签名称" },
  leftOut: "",
  tag,
});

export const duration = (label: Text): Defaulted<number> => ({ ...wholeNumber(label, 0, DAY_MS), leftOut: 0 });

export const BUTTON: TagSetting = { role: "button", accepts: SWITCHES };

export const RESET_BY = { en: "Reset by", zh: "复位标签" };

/** A choice among which are "true" and "false". A flow may store those two without quotes. */
export function testField<const T extends string>(label: Text, options: readonly T[]): Field<T> {
  const field = choice(label, options);
  return { ...field, parse: (value) => field.parse(typeof value === "boolean" ? String(value) : value) };
}

export const needsLimit = (test: unknown): test is "above" | "below" => test === "above" || test === "below";

/** Which tags a test can be put to. */
export const needOf = (test: unknown): TagNeed => (needsLimit(test) ? NUMBERS : test === "lost" ? ANY_TAG : SWITCHES);

export const UNIT = words({ en: "Unit", zh: "单位" }, 20);
