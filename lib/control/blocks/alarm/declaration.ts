import type { BlockDeclaration } from "../../engine/declaration";
import { ALARM_FIELDS, readAlarmSettings, type AlarmSettings } from "./settings";
import { STORED_ALARM } from "./stored";

export const ALARM = {
  name: "alarm",
  nodeType: "io-alarm",
  words: { en: "alarm", zh: "报警" },
  input: { en: "value or command", zh: "数值或命令" },
  outputs: [
    { en: "each transition", zh: "每次状态变化" },
    { en: "all standing alarms", zh: "所有当前报警" },
  ],
  settings: ALARM_FIELDS,
  readSettings: readAlarmSettings,
  publishes: () => ({ type: "boolean" }),
  commands: ["value", "ack", "reset", "shelve"],
  stored: STORED_ALARM,
} as const satisfies BlockDeclaration<AlarmSettings>;
