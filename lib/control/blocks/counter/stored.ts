// What a counter remembers through a restart.
import { isRecord } from "../../../base/fields";
import { isFlag, isStoredTime, optional, type EntryShape, type StoredTime } from "../../../store/state-format";
import type { CounterSettings } from "./settings";

/** Amounts are closures or milliseconds, before `scale`. */
export interface StoredTally {
  readonly total: number;
  readonly recent?: readonly (readonly [at: StoredTime, amount: number])[];
}

export interface StoredCounter extends StoredTally {
  readonly measure: CounterSettings["measure"];
  /** What it had counted by the other measure, before an edit. */
  readonly other?: StoredTally;
  /** Its total began anew after a damaged file, and has not been set since. */
  readonly totalLost?: true;
}

const isAmount = (value: unknown): boolean => typeof value === "number" && value >= 0 && value < Infinity;
const isPart = (part: unknown): boolean => Array.isArray(part) && isStoredTime(part[0]) && isAmount(part[1]);
const isRecent = optional((value) => Array.isArray(value) && value.every(isPart));

export const STORED_COUNTER: EntryShape = {
  measure: (value) => value === "count" || value === "hours",
  total: isAmount,
  recent: isRecent,
  other: optional((value) => isRecord(value) && isAmount(value.total) && isRecent(value.recent)),
  totalLost: optional(isFlag),
};
