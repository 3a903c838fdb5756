// What a counter remembers through a restart.
import { isRecord } from "../../../base/fields";
import { isFlag, isStoredTime, optional, type EntryShape } from "../../../store/state-format";
import type { CounterSettings } from "./settings";
import type { Part } from "./tally";

/** Amounts are closures or milliseconds, before `scale`. Times are in ms since 1970. */
export interface StoredCounter {
  readonly measure: CounterSettings["measure"];
  readonly total: number;
  readonly recent?: readonly Part[];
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
