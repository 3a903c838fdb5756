import { TAG } from "../../lib/control/blocks/tag/declaration";
import { readTagSettings, TAG_FIELDS, type TagSettings } from "../../lib/control/blocks/tag/settings";
import {
  checkbox,
  defineBlock,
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
import { durationRow } from "../editor/control";

const { kind, unit, min, max, maxAgeMs, stored, initial } = TAG_FIELDS;

const KINDS = optionsOf(kind, {
  boolean: { en: "true or false", zh: "开关量（真或假）" },
  number: { en: "a number", zh: "数值" },
});

const settingsOf = (values: Readonly<Values>): TagSettings => readTagSettings(values).settings;

function panel(form: Form): Content[] {
  const isNumber = (): boolean => settingsOf(form.values).kind === "number";
  const isStored = (): boolean => settingsOf(form.values).stored;
  return [
    row(form, { label: kind.label, icon: "list" }, select(form, "kind", kind, KINDS)),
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
    row(
      form,
      { label: initial.label, icon: "flag-o", when: isStored },
      short(textBox(form, "initial", undefined, () => (isNumber() ? "" : "true / false"))),
    ),
    showWhen(form, durationRow(form, "maxAgeMs", maxAgeMs), () => !isStored()),
  ];
}

defineBlock(TAG, { panel });
