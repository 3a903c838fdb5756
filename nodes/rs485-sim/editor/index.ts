import { actionOf, readSimSettings, SIM, SIM_FIELDS, SIM_KINDS } from "../../../lib/simulation/sim-settings";
import { newNodeOf } from "../../../lib/tags/settings";
import { defineNode, el, fold, heading, nameRow, reachRow, row, select, short, tagPicker, textBox } from "../../editor";
import type { Content, Form, Options } from "../../editor";
import { conditionsEditor } from "../../editor/conditions";
import { durationRow } from "../../editor/control";
import { inputValueBox } from "../../editor/input-value";
import { simLabel } from "./label";
import { hasConditions, INITIAL_PATHS, simMarks, takesInitial } from "./marks";
import { ACTIONS } from "./words";

const { action, tag, pressMs, perSecond, initial, delayMs } = SIM_FIELDS;

const OPTIONS: Options = Object.entries(ACTIONS).map(([value, { words }]) => [value, words]);

const WORDS = {
  asItIs: { en: "not set", zh: "不设置" },
  initial: { en: "The input's value when the simulation begins.", zh: "仿真开始时该输入的值。" },
  when: { en: "Acts when", zh: "动作条件" },
  conditions: {
    en: "With conditions it needs no wire, and works in tests too. They stand in for the payload.",
    zh: "设置条件后无需连线，在测试中同样有效。条件代替 payload。",
  },
  delay: {
    en: "It acts once the conditions have held, or ceased to, for this long.",
    zh: "条件满足或不再满足达到这么长时间后才动作。",
  },
};

function actionRows(form: Form): Content[] {
  const words = (): (typeof ACTIONS)["set"] => ACTIONS[actionOf(form.values)];
  const initialBox = inputValueBox(form, INITIAL_PATHS, initial, WORDS.asItIs);
  return [
    row(
      form,
      {
        label: action.label,
        icon: "tasks",
        hint: () => words()[hasConditions(form.values) ? "withConditions" : "hint"],
      },
      select(form, "action", action, OPTIONS),
    ),
    row(
      form,
      { label: tag.label, icon: "crosshairs" },
      tagPicker(form, "tag", tag, { kinds: () => SIM_KINDS[actionOf(form.values)], placeholder: "msg.topic" }),
    ),
    row(
      form,
      { label: pressMs.label, icon: "clock-o", when: () => actionOf(form.values) === "press" },
      short(textBox(form, "pressMs", pressMs, String(pressMs.leftOut))),
      "ms",
    ),
    row(
      form,
      { label: perSecond.label, icon: "line-chart", when: () => actionOf(form.values) === "ramp" },
      short(textBox(form, "perSecond", perSecond, String(perSecond.leftOut))),
    ),
    row(
      form,
      { label: initial.label, icon: "flag-o", hint: WORDS.initial, when: () => takesInitial(form.values) },
      initialBox,
    ),
  ];
}

defineNode({
  type: SIM.nodeType,
  paletteLabel: { en: "simulate", zh: "仿真" },
  defaults: newNodeOf(SIM_FIELDS),
  input: { en: "value or trigger", zh: "数值或触发" },
  outputs: [{ en: "the message, once it is applied", zh: "生效后的原消息" }],
  label: simLabel,
  check: (values) => readSimSettings(values).problems,
  marks: simMarks,
  panel: (form) => [
    nameRow(form),
    ...actionRows(form),
    heading(WORDS.when),
    el("p", "rs485-hint", WORDS.conditions),
    conditionsEditor(form, { key: "conditions" }),
    durationRow(form, "delayMs", delayMs, { hint: WORDS.delay, when: () => hasConditions(form.values) }),
    fold([{ en: "More", zh: "更多" }], reachRow(form)),
  ],
});
