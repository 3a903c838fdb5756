import {
  INITIAL_FIELDS,
  NUMBER_FIELDS,
  readTagSettings,
  TAG_FIELDS,
  type TagSettings,
} from "../../lib/control/blocks/tag/settings";
import {
  checkbox,
  defineNode,
  namedTag,
  optionsOf,
  row,
  select,
  short,
  showWhen,
  textBox,
  type Content,
  type Form,
  type Values,
} from "../editor";
import { durationRow, tagNameRow } from "../editor/control";

const { kind, stored, maxAgeMs } = TAG_FIELDS;
const { unit, min, max } = NUMBER_FIELDS;

const KINDS = optionsOf(kind, {
  boolean: { en: "true or false", zh: "开关量（真或假）" },
  number: { en: "a number", zh: "数值" },
});
const SETPOINT = { en: "setpoint", zh: "设定值" };
const BY_MESSAGE = { en: "tag by message", zh: "消息标签" };

const settingsOf = (values: Readonly<Values>): TagSettings => readTagSettings(values).settings;

function panel(form: Form): Content[] {
  const isNumber = (): boolean => settingsOf(form.values).kind === "number";
  const isStored = (): boolean => settingsOf(form.values).stored;
  const initial = { label: INITIAL_FIELDS.number.label, icon: "flag-o", when: isStored };
  return [
    tagNameRow(form),
    row(form, { label: kind.label, icon: "list" }, select(form, "kind", kind, KINDS, "boolean")),
    row(form, { label: unit.label, icon: "balance-scale", when: isNumber }, short(textBox(form, "unit", unit))),
    row(
      form,
      { label: { en: "Range", zh: "范围" }, icon: "arrows-h", when: isNumber },
      short(textBox(form, "min", min, min.label)),
      "–",
      short(textBox(form, "max", max, max.label)),
    ),
    row(
      form,
      { label: stored.label, icon: "floppy-o" },
      checkbox(form, "stored", stored, {
        en: "Keep the value, also through a restart",
        zh: "保存数值，重启后仍然有效",
      }),
    ),
    row(form, initial, short(textBox(form, "initial", undefined, () => (isNumber() ? "" : "true / false")))),
    showWhen(form, durationRow(form, "maxAgeMs", maxAgeMs), () => !isStored()),
  ];
}

defineNode({
  type: "io-tag",
  paletteLabel: { en: "tag", zh: "标签" },
  defaults: { kind: "boolean", unit: "", min: "", max: "", maxAgeMs: "", stored: false, initial: "" },
  input: { en: "value", zh: "数值" },
  outputs: [{ en: "its value", zh: "当前数值" }],
  label: (node) => (settingsOf(node).stored ? SETPOINT : BY_MESSAGE),
  check: (values) => readTagSettings(values).problems,
  provides(node) {
    const settings = settingsOf(node);
    return namedTag("tag", settings.stored ? SETPOINT : BY_MESSAGE, settings.kind, settings.unit)(node);
  },
  panel,
});
