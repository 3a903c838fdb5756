import type { Text } from "../../lib/base/text";
import {
  actionOf,
  readSimSettings,
  SIM,
  SIM_FIELDS,
  SIM_KINDS,
  type SimSettings,
} from "../../lib/simulation/sim-settings";
import { newNodeOf } from "../../lib/tags/settings";
import {
  defineNode,
  fold,
  nameRow,
  reachRow,
  row,
  say,
  select,
  short,
  tagPicker,
  textBox,
  textOf,
  type Options,
} from "../editor";

const { action, tag, pressMs, perSecond } = SIM_FIELDS;

const ACTIONS: Readonly<Record<SimSettings["action"], { verb: Text; words: Text; hint: Text }>> = {
  set: {
    verb: { en: "set", zh: "设置" },
    words: { en: "set an input", zh: "设置输入" },
    hint: {
      en: "The payload becomes the input: true or false, a number in the channel's unit, or a signal such as 12mA.",
      zh: "payload 即为输入值：true 或 false、以通道单位表示的数值，或 12mA 这样的信号。",
    },
  },
  press: {
    verb: { en: "press", zh: "按下" },
    words: { en: "press a button", zh: "按一下按钮" },
    hint: { en: "Any message closes the contact for a moment.", zh: "任何消息都会使触点短暂闭合。" },
  },
  ramp: {
    verb: { en: "ramp", zh: "渐变" },
    words: { en: "ramp an analog input", zh: "使模拟量输入渐变" },
    hint: {
      en: "The input moves while the payload is true. A number as payload is itself the rate.",
      zh: "payload 为 true 期间输入持续变化。payload 为数值时，该数值即为变化速率。",
    },
  },
  silence: {
    verb: { en: "silence", zh: "静默" },
    words: { en: "silence a module", zh: "使模块不应答" },
    hint: {
      en: "A payload of true silences the tag's module, and false brings it back.",
      zh: "payload 为 true 时，标签所在的模块停止应答；为 false 时恢复。",
    },
  },
  "power-cycle": {
    verb: { en: "power-cycle", zh: "重新上电" },
    words: { en: "cycle a module's power", zh: "使模块重新上电" },
    hint: {
      en: "Any message switches the tag's module off and on.",
      zh: "任何消息都会使标签所在的模块断电后重新上电。",
    },
  },
};
const OPTIONS: Options = Object.entries(ACTIONS).map(([value, { words }]) => [value, words]);

defineNode({
  type: SIM.nodeType,
  paletteLabel: { en: "simulate", zh: "仿真" },
  defaults: newNodeOf(SIM_FIELDS),
  input: { en: "value or trigger", zh: "数值或触发" },
  outputs: [{ en: "the message, once it is applied", zh: "生效后的原消息" }],
  label: (node) => `${say(ACTIONS[actionOf(node)].verb)} ${textOf(node.tag).trim() || "msg.topic"}`,
  check: (values) => readSimSettings(values).problems,
  panel: (form) => [
    nameRow(form),
    row(
      form,
      { label: action.label, icon: "tasks", hint: () => ACTIONS[actionOf(form.values)].hint },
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
    fold([{ en: "More", zh: "更多" }], reachRow(form)),
  ],
});
