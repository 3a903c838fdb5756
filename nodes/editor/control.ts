// What the panels of blocks have in common.
import type { Setting } from "../../lib/tags/settings";
import { textBox } from "./controls";
import type { Form } from "./form";
import { row, short, tip, type RowOptions } from "./layout";
import { tagPicker, type TagPickerOptions } from "./tag-picker";

/** The row of a setting that names a tag. */
export function tagRow(
  form: Form,
  path: string,
  field: Setting,
  { placeholder, ...options }: RowOptions & Pick<TagPickerOptions, "placeholder">,
): HTMLElement {
  return row(form, { label: field.label, ...options }, tagPicker(form, path, field, { placeholder }));
}

export function durationRow(
  form: Form,
  path: string,
  field: Setting<number>,
  options: RowOptions = {},
  placeholder = String(field.leftOut ?? 0),
): HTMLElement {
  return row(
    form,
    { label: field.label, icon: "clock-o", ...options },
    short(textBox(form, path, field, placeholder)),
    "ms",
  );
}

export const notASafetySystem = (): HTMLElement =>
  tip({
    en: "This is not a safety system. An emergency stop must also be hard-wired.",
    zh: "本节点不是安全系统。急停回路必须同时采用硬接线。",
  });
