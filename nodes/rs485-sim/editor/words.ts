import type { Text } from "../../../lib/base/text";
import type { SimSettings } from "../../../lib/simulation/sim-settings";

interface ActionWords {
  /** For the canvas. */
  readonly verb: Text;
  readonly words: Text;
  /** What it does on a message, and what on its conditions. */
  readonly hint: Text;
  readonly withConditions: Text;
}

export const ACTIONS: Readonly<Record<SimSettings["action"], ActionWords>> = {
  set: {
    verb: { en: "set", zh: "设置" },
    words: { en: "set an input", zh: "设置输入" },
    hint: {
      en: "The payload becomes the input: true or false, a number in the channel's unit, or a signal such as 12mA.",
      zh: "payload 即为输入值：true 或 false、以通道单位表示的数值，或 12mA 这样的信号。",
    },
    withConditions: {
      en: "The input becomes true when all conditions hold, and false when they cease to.",
      zh: "全部条件满足时输入变为真，不再满足时变为假。",
    },
  },
  press: {
    verb: { en: "press", zh: "按下" },
    words: { en: "press a button", zh: "按一下按钮" },
    hint: { en: "Any message closes the contact for a moment.", zh: "任何消息都会使触点短暂闭合。" },
    withConditions: {
      en: "The contact closes for a moment each time that all conditions come to hold.",
      zh: "每当全部条件变为满足，触点即短暂闭合。",
    },
  },
  ramp: {
    verb: { en: "ramp", zh: "渐变" },
    words: { en: "ramp an analog input", zh: "使模拟量输入渐变" },
    hint: {
      en: "The input moves while the payload is true. A number as payload is itself the rate.",
      zh: "payload 为 true 期间输入持续变化。payload 为数值时，该数值即为变化速率。",
    },
    withConditions: { en: "The input moves while all conditions hold.", zh: "全部条件满足期间，输入持续变化。" },
  },
  silence: {
    verb: { en: "silence", zh: "静默" },
    words: { en: "silence a module", zh: "使模块不应答" },
    hint: {
      en: "A payload of true silences the tag's module, and false brings it back.",
      zh: "payload 为 true 时，标签所在的模块停止应答；为 false 时恢复。",
    },
    withConditions: {
      en: "The tag's module is silent while all conditions hold.",
      zh: "全部条件满足期间，标签所在的模块不应答。",
    },
  },
  "power-cycle": {
    verb: { en: "power-cycle", zh: "重新上电" },
    words: { en: "cycle a module's power", zh: "使模块重新上电" },
    hint: {
      en: "Any message switches the tag's module off and on.",
      zh: "任何消息都会使标签所在的模块断电后重新上电。",
    },
    withConditions: {
      en: "The tag's module is switched off and on each time that all conditions come to hold.",
      zh: "每当全部条件变为满足，标签所在的模块即断电后重新上电。",
    },
  },
};
