// What an alarm remembers through a restart.
import { isFlag, isTime, optional, orNull, type EntryShape } from "../../../store/state-format";
import type { AlarmMemory } from "./logic";

export interface StoredAlarm extends AlarmMemory {
  readonly since: number;
  readonly raisedAt: number | null;
  readonly byPulse?: true;
}

export const STORED_ALARM: EntryShape = {
  present: isFlag,
  latched: isFlag,
  acked: isFlag,
  suppressed: isFlag,
  outOfService: optional(isFlag),
  byPulse: optional(isFlag),
  since: isTime,
  raisedAt: orNull(isTime),
};
