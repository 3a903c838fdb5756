import type { BlockDeclaration } from "../../engine/declaration";
import { INTERLOCK_FIELDS, readInterlockSettings, type InterlockSettings } from "./settings";
import { STORED_INTERLOCK } from "./stored";

export const INTERLOCK = {
  name: "interlock",
  nodeType: "io-interlock",
  words: { en: "interlock", zh: "联锁" },
  input: { en: "demand or reset", zh: "启动请求或复位" },
  outputs: [{ en: "state", zh: "状态" }],
  settings: INTERLOCK_FIELDS,
  readSettings: readInterlockSettings,
  publishes: () => ({ type: "boolean" }),
  commands: ["demand", "start", "mode", "bypass", "reset"],
  stored: STORED_INTERLOCK,
} as const satisfies BlockDeclaration<InterlockSettings>;
