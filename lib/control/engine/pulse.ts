// The rule for closures that only a module's pulse bit saw: they trip, stop and count, and they never start a relay.
// The exception is a relay's own start button. Blocks ask this file, and never look at a reading's `pulse` themselves.
import type { Known, Pulse, Reading, TagValue } from "../../tags/reading";
import type { Input } from "./inputs";

/** A reading, or a condition's verdict on one. */
interface MayBePulse {
  readonly pulse?: Pulse;
}

interface Judged extends MayBePulse {
  readonly holds: boolean | undefined;
}

interface AlarmStep {
  readonly wasActive: boolean;
  readonly active: boolean;
  readonly latched: boolean;
}

/** The closure is over already, and the next reading says so. Nothing that a block remembers may follow it. */
export const isPassing = (subject: MayBePulse | undefined): boolean => subject?.pulse === "passing";

/** Without such a closure, now or earlier, it would say the opposite. */
export const restsOnPulse = (subject: MayBePulse | undefined): boolean => subject?.pulse !== undefined;

/** Whether a condition lets a relay run. A contact that has been both ways since the last read has broken it. */
export const permits = (verdict: Judged): boolean => verdict.holds === true && !restsOnPulse(verdict);

/** Whether a condition holds once a passing closure is over. Delays time this. */
export const holdsAfterPulse = (verdict: Judged): boolean | undefined =>
  isPassing(verdict) ? !verdict.holds : verdict.holds;

/** Whether a condition would hold if no pulse bit had seen anything. */
export const holdsWithoutPulse = (verdict: Judged): boolean | undefined =>
  restsOnPulse(verdict) ? !verdict.holds : verdict.holds;

/** The value that may start a relay or lift a stop; undefined if there is none. */
export const steadyValue = (reading: Reading): TagValue | undefined =>
  restsOnPulse(reading) ? undefined : reading.value;

/** Such a closure presses a start button only on the contact itself, and not through a block. */
export const mayPressStart = (button: Input): boolean =>
  !restsOnPulse(button.read()) || button.tags[0]?.device !== undefined;

/** A block's result that passes a closure on, so that it trips whatever rests on the block. */
export const passing = (result: Known): Known => ({ ...result, pulse: "passing" });

/** A block's result that it owes to such a closure. */
export const keptFromPulse = (result: Known): Known => ({ ...result, pulse: "kept" });

/** Follows whether an alarm owes its state to such a closure. Its latch stands by itself, so a beacon can follow that. */
export class AlarmPulse {
  /** @param raisedIt the alarm is active only through such a closure */
  constructor(public raisedIt: boolean) {}

  /** Call it after each step of the alarm. @returns whether its tag rests on a pulse */
  follow(readings: readonly (Reading | undefined)[], cause: boolean | undefined, alarm: AlarmStep): boolean {
    const pulsed = readings.some(restsOnPulse);
    if (!alarm.active || alarm.latched) this.raisedIt = false;
    else if (!alarm.wasActive) this.raisedIt = pulsed;
    else if (cause && !pulsed) this.raisedIt = false;
    return alarm.active ? this.raisedIt : pulsed && !cause;
  }
}
