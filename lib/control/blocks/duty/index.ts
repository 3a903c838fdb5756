import type { BlockKind } from "../../engine/kind";
import { Duty, type DutyTypes } from "./duty";
import { readDutySettings } from "./settings";
import { STORED_DUTY } from "./stored";

export const DUTY: BlockKind<DutyTypes> = {
  name: "duty",
  nodeType: "io-duty",
  stored: STORED_DUTY,
  readSettings: readDutySettings,
  start: (host) => ({ create: (id, settings) => new Duty(id, host, settings) }),
};
