import type { BlockDeclaration } from "../../engine/declaration";
import { LOGIC_FIELDS, readLogicSettings, type LogicSettings } from "./settings";
import { STORED_LOGIC } from "./stored";

export const LOGIC = {
  name: "logic",
  nodeType: "io-logic",
  words: { en: "logic", zh: "逻辑" },
  input: { en: "ask for the result", zh: "查询结果" },
  outputs: [{ en: "result", zh: "结果" }],
  settings: LOGIC_FIELDS,
  readSettings: readLogicSettings,
  publishes: () => ({ type: "boolean" }),
  commands: [],
  stored: STORED_LOGIC,
  loopFault: {
    en: "It rests on itself, through logic blocks alone. Take one condition out of the loop; to hold a relay on, give its interlock a start button.",
    zh: "它仅经由逻辑块依赖于自身，形成回路。请从回路中去掉一个条件；如需继电器自保持，请为其联锁设置启动按钮。",
  },
} as const satisfies BlockDeclaration<LogicSettings>;
