import { COUNTER } from "../../../lib/control/blocks/counter/declaration";
import { COUNTER_FIELDS, readCounterSettings } from "../../../lib/control/blocks/counter/settings";
import { measureText } from "../../../lib/control/blocks/counter/texts";
import {
  defineBlock,
  optionsOf,
  reachRow,
  row,
  select,
  short,
  tabs,
  textBox,
  warning,
  type Content,
  type Form,
} from "../../editor";
import { durationRow, tagRow } from "../../editor/control";
import { debounceWarning, rateHint } from "./rate";

const { source, measure, scale, unit, windowMs, resetTag } = COUNTER_FIELDS;

const MEASURES = optionsOf(measure, {
  count: { en: "how often it becomes true", zh: "变为真的次数" },
  hours: { en: "the hours that it is true", zh: "为真的小时数" },
});

function countTab(form: Form): Content[] {
  const isHours = (): boolean => measure.parse(form.values.measure) === "hours";
  return [
    tagRow(form, "source", source, { icon: "crosshairs", hint: () => rateHint(form.values) }),
    warning(form, () => debounceWarning(form.values)),
    row(form, { label: measure.label, icon: "calculator" }, select(form, "measure", measure, MEASURES)),
    row(
      form,
      {
        label: scale.label,
        icon: "times",
        hint: () =>
          isHours()
            ? { en: "What one hour is worth, such as 60 min.", zh: "每小时对应的数量，例如 60 min。" }
            : { en: "What one closure is worth, such as 10 L.", zh: "每次闭合对应的数量，例如 10 L。" },
      },
      short(textBox(form, "scale", scale, String(scale.leftOut))),
    ),
    row(
      form,
      { label: unit.label, icon: "balance-scale" },
      short(textBox(form, "unit", unit, () => readCounterSettings(form.values).settings.unit)),
    ),
  ];
}

function moreTab(form: Form): Content[] {
  return [
    durationRow(form, "windowMs", windowMs, {
      hint: {
        en: "With 0, it is the total. 3600000 is the last hour.",
        zh: "为 0 时是累计总量。3600000 表示最近一小时。",
      },
    }),
    tagRow(form, "resetTag", resetTag, { icon: "undo", placeholder: "msg.preset" }),
    reachRow(form),
  ];
}

defineBlock(COUNTER, {
  label(node) {
    const { settings } = readCounterSettings(node);
    return measureText({ ...settings, source: settings.source || "?" });
  },
  panel: (form) => [
    tabs(form, [
      { id: "count", label: { en: "Counting", zh: "计数" }, content: countTab(form) },
      { id: "more", label: { en: "Window and reset", zh: "时段与复位" }, content: moreTab(form) },
    ]),
  ],
});
