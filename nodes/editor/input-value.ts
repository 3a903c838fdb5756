// What a simulated input is set to: true or false for a contact, and a number or a signal for an analog input.
import { halfWidth, isBlank, isVariable, toNumber, type Field, type Problem } from "../../lib/base/fields";
import { quote } from "../../lib/base/text";
import type { Tag } from "../../lib/flows/tags";
import { textOf, valueAt } from "../../lib/flows/values";
import { parseState } from "../../lib/io/outputs/commands";
import { boundList, textBox, type Options } from "./controls";
import { el } from "./dom";
import type { Form } from "./form";
import type { Words } from "./language";
import { tagSpan } from "./module/spans";
import type { Values } from "./red";
import { findTags } from "./tags";

export interface ValuePaths {
  readonly tag: string;
  readonly value: string;
}

const STATES: Options = [
  [true, { en: "true", zh: "真" }],
  [false, { en: "false", zh: "假" }],
];

export const tagAt = (values: Readonly<Values>, path: string): Tag | undefined =>
  findTags(valueAt(values, path), values)[0];

export const unitOf = (tag: Tag | undefined): string => (tag && (tag.unit ?? tagSpan(tag)?.unit)) ?? "";

/**
 * A list for a true-or-false tag, and a box for any other.
 * @param blank what it means to leave the value out, where that is allowed
 */
export function inputValueBox(form: Form, paths: ValuePaths, field: Field<unknown>, blank?: Words): HTMLElement {
  const asNumber = { ...field, parse: toNumber };
  const list = (): HTMLElement =>
    boundList(form, paths.value, field, {
      options: blank ? [["", blank], ...STATES] : STATES,
      shown: () => textOf(parseState(form.get(paths.value)) ?? form.get(paths.value)),
      store: (value) => form.set(paths.value, value),
    });
  const element = el("div", "rs485-controls");
  const unit = el("span");
  let wasState: boolean | undefined;
  return form.watch(element, () => {
    const tag = tagAt(form.values, paths.tag);
    const isState = tag?.type === "boolean";
    unit.textContent = unitOf(tag);
    unit.hidden = unit.textContent === "";
    if (isState !== wasState)
      element.replaceChildren(isState ? list() : textBox(form, paths.value, asNumber, blank), unit);
    wasState = isState;
  });
}

export const suitsTag = (value: unknown, { type }: Tag): boolean =>
  type === "boolean" ? parseState(value) !== undefined : /^[+-]?\.?\d/.test(halfWidth(textOf(value).trim()));

/** Marks a value of the wrong kind for its tag. */
export function inputValueMarks(values: Readonly<Values>, paths: ValuePaths, field: Field<unknown>): Problem[] {
  const tag = tagAt(values, paths.tag);
  const value = valueAt(values, paths.value);
  const isJudged = !isBlank(value) && !isVariable(value) && field.parse(value) !== undefined;
  if (!tag || !isJudged || suitsTag(value, tag)) return [];
  const wanted =
    tag.type === "boolean"
      ? { en: "Choose true or false.", zh: "请选择真或假。" }
      : { en: "Enter a number.", zh: "请输入数字。" };
  const text = {
    en: `${quote(tag.name)} cannot be ${quote(value)}. ${wanted.en}`,
    zh: `${quote(tag.name)} 不能是 ${quote(value)}。${wanted.zh}`,
  };
  return [{ path: paths.value, text }];
}
