// What a sequence remembers through a restart.
import type { Text } from "../../../base/text";
import { isAmount, isFlag, isName, isText, optional, orNull, type EntryShape } from "../../../store/state-format";
import type { Run, SequenceState } from "./state";
import { DAMAGED } from "./texts";

export interface StoredSequence {
  readonly latched: boolean;
  readonly latchedBy?: string | null;
  /** Why it was aborted. */
  readonly cause?: Text;
  /** Why its last run was cut off. */
  readonly cutOff?: Text;
  readonly stopped: boolean;
  /** A run is under way. */
  readonly running: boolean;
  /** Only if that run is to resume: its step, and how much of that step's time and of its timeout is used up. */
  readonly step?: string;
  readonly spentMs?: number;
  readonly ageMs?: number;
  /** A press began the run that is to resume. */
  readonly byPress?: true;
  /** The conditions that hold by their `until`. */
  readonly held?: string;
}

export const STORED_SEQUENCE: EntryShape = {
  latched: isFlag,
  latchedBy: optional(orNull(isName)),
  cause: optional(isText),
  cutOff: optional(isText),
  stopped: isFlag,
  running: isFlag,
  step: optional(isName),
  spentMs: optional(isAmount),
  ageMs: optional(isAmount),
  byPress: optional(isFlag),
  held: optional(isName),
};

/** Each of these decides what may run. A sequence with none of them has nothing to remember. */
export const DECISIVE = ["latched", "stopped", "running", "step", "held"] as const;

/** It may have been aborted. */
export const AFTER_DAMAGE: StoredSequence = { latched: true, stopped: false, running: false };

/** The time that it was down does not count. The first edit event finds the step's place. */
function runFrom({ step = "", spentMs = 0, ageMs = 0, byPress }: StoredSequence, now: number): Run {
  return {
    place: -1,
    name: step,
    pace: "resuming",
    byPress: byPress === true,
    enteredAt: now,
    timeFrom: now - spentMs,
    timeoutFrom: now - ageMs,
    countedAt: now,
  };
}

export function stateFrom(stored: StoredSequence | undefined, now: number): SequenceState {
  return {
    run: stored?.running && !stored.latched ? runFrom(stored, now) : undefined,
    latch: stored?.latched ? { by: stored.latchedBy ?? null, cause: stored.cause ?? DAMAGED } : undefined,
    cutOff: stored?.cutOff,
    stopped: stored?.stopped ?? false,
    beganAt: -Infinity,
  };
}

/** @param resumes without it the step is not stored, so a flasher costs no saves */
export function storedOf(
  { run, latch, cutOff, stopped }: SequenceState,
  resumes: boolean,
  now: number,
): StoredSequence {
  const entry = {
    latched: latch !== undefined,
    latchedBy: latch?.by,
    cause: latch?.cause,
    cutOff,
    stopped,
    running: !!run,
  };
  if (!run?.name || !resumes) return entry;
  const { name, pace, timeFrom, timeoutFrom, countedAt } = run;
  return {
    ...entry,
    step: name,
    byPress: run.byPress || undefined,
    spentMs: Math.max(0, Math.floor((pace === "running" ? now : countedAt) - timeFrom)),
    ageMs: Math.max(0, Math.floor((pace === "running" || pace === "paused" ? now : countedAt) - timeoutFrom)),
  };
}
