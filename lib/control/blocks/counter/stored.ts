// What a counter remembers through a restart.
import { isRecord } from "../../../base/fields";
import {
  isAmount,
  isFlag,
  isName,
  isStoredTime,
  optional,
  type EntryShape,
  type StoredTime,
} from "../../../store/state-format";
import { MEASURES, type Measure } from "./settings";

/** Amounts are closures, milliseconds or the source's own units, before `scale`. */
export interface StoredTally {
  readonly total: number;
  /** Set if it has a window: what lies within it, in about 60 parts at most. */
  readonly recent?: readonly (readonly [at: StoredTime, amount: number])[];
  /** The total of the period before. */
  readonly previous?: number;
}

export interface StoredCounter extends StoredTally {
  readonly measure: Measure;
  /** What it had counted by the other measures, before an edit. */
  readonly setAside?: Readonly<Partial<Record<Measure, StoredTally>>>;
  /** The same from a release that had only `count` and `hours`. It is read, and not written. */
  readonly other?: StoredTally;
  /** Set if it has a period: the latest local day that it has seen, counted from 1970. */
  readonly day?: number;
  /** For `increase`: the source's last value, and the name of that source. */
  readonly last?: number;
  readonly lastOf?: string;
  /** Its total began anew after a damaged file, and has not been set since. */
  readonly totalLost?: true;
}

const isPart = (part: unknown): boolean => Array.isArray(part) && isStoredTime(part[0]) && isAmount(part[1]);
const isRecent = optional((value) => Array.isArray(value) && value.every(isPart));
const isTally = (value: unknown): boolean =>
  isRecord(value) && isAmount(value.total) && isRecent(value.recent) && optional(isAmount)(value.previous);
/** Beyond this there is no date. */
const isDay = (value: unknown): boolean => Number.isInteger(value) && Math.abs(Number(value)) < 1e8;

export const STORED_COUNTER: EntryShape = {
  measure: (value) => MEASURES.some((measure) => measure === value),
  total: isAmount,
  recent: isRecent,
  previous: optional(isAmount),
  setAside: optional((value) => isRecord(value) && Object.values(value).every(isTally)),
  other: optional(isTally),
  day: optional(isDay),
  last: optional(Number.isFinite),
  lastOf: optional(isName),
  totalLost: optional(isFlag),
};

/** What it has counted by each measure. */
export function talliesIn(stored: StoredCounter | undefined): Partial<Record<Measure, StoredTally>> {
  if (!stored) return {};
  const { measure, setAside, other } = stored;
  return { [measure === "count" ? "hours" : "count"]: other, ...setAside, [measure]: stored };
}
