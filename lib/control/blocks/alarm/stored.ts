// What an alarm remembers through a restart.
import { isFlag, isTime, optional, orNull, type EntryShape } from "../../../store/state-format";
import type { AlarmMemory } from "./logic";

export interface StoredAlarm extends AlarmMemory {
  /** When its present state began. */
  readonly since: number;
  readonly raisedAt: number | null;
  /** Only a pulse bit has raised it. */
  readonly byPulse?: true;
  /** It was its station's first to wait for an acknowledgement. */
  readonly firstOut?: true;
}

export const STORED_ALARM: EntryShape = {
  present: isFlag,
  latched: isFlag,
  acked: isFlag,
  suppressed: isFlag,
  outOfService: optional(isFlag),
  byPulse: optional(isFlag),
  firstOut: optional(isFlag),
  code: optional(Number.isFinite),
  since: isTime,
  raisedAt: orNull(isTime),
};

/** One that latches may have been latched. */
export function alarmAfterDamage(latches: boolean, wall: number): StoredAlarm {
  return {
    present: false,
    latched: latches,
    acked: !latches,
    suppressed: false,
    since: wall,
    raisedAt: latches ? wall : null,
  };
}

export function memoryIn({ present, latched, acked, suppressed, outOfService, code }: StoredAlarm): AlarmMemory {
  return { present, latched, acked, suppressed, outOfService, code };
}
