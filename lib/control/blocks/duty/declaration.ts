import type { BlockDeclaration } from "../../engine/declaration";
import { DUTY_FIELDS, readDutySettings, type DutySettings } from "./settings";
import { STORED_DUTY } from "./stored";

export const DUTY = {
  name: "duty",
  nodeType: "io-duty",
  words: { en: "duty", zh: "轮值" },
  input: { en: "ask how many are wanted", zh: "查询需要的台数" },
  outputs: [{ en: "how many are wanted", zh: "需要的台数" }],
  settings: DUTY_FIELDS,
  readSettings: readDutySettings,
  publishes: () => ({ type: "number" }),
  commands: [],
  stored: STORED_DUTY,
} as const satisfies BlockDeclaration<DutySettings>;
