// What is asked of the journal, and what it answers.
import { wholeNumber } from "../base/fields";
import type { Text } from "../base/text";
import type { PlantEvent, Priority } from "./event";
import { passes, type EventFilter } from "./filter";

export const DEFAULT_ROWS = 100;

/** One query gives no more. */
export const MOST_ROWS = 10_000;

export const ROW_LIMIT = wholeNumber({ en: "Limit", zh: "行数上限" }, 1, MOST_ROWS);

/** What is left out excludes nothing. */
export interface JournalQuery extends EventFilter {
  /** In ms since 1970. Both ends count. */
  readonly from?: number;
  readonly to?: number;
  /** A row's name, as tags are compared. */
  readonly name?: string;
  /** Part of a row's name, its text in either language, or `by`, in any case. */
  readonly search?: string;
  /** Only rows with a lower `seq`. The last row of one answer gives the next, older rows. */
  readonly before?: number;
  readonly limit?: number;
}

export interface JournalRow extends PlantEvent {
  /** Rises from row to row, whatever the clock does. */
  readonly seq: number;
  /** A folded row stands for so many events, from `since` to `time`, and shows the last of them. */
  readonly count?: number;
  readonly since?: number;
  /** How many of a folded alarm's events raised it. */
  readonly raised?: number;
}

export interface FrequentAlarm {
  readonly id?: string;
  readonly name: string;
  readonly station: string;
  readonly text: Text;
  readonly priority?: Priority;
  /** How often it was raised. */
  readonly count: number;
}

export const isRaise = ({ kind, to }: PlantEvent): boolean => kind === "alarm" && to === "unacked";

/** How much the journal keeps. */
export interface Retention {
  readonly days: number;
  readonly megabytes: number;
}

export const DEFAULT_RETENTION: Retention = { days: 90, megabytes: 50 };

export const MOST_RETENTION: Retention = { days: 3650, megabytes: 2000 };

export const RETENTION_FIELDS = {
  days: { ...wholeNumber({ en: "Days", zh: "天数" }, 1, MOST_RETENTION.days), required: true },
  megabytes: { ...wholeNumber({ en: "Size in MB", zh: "大小（MB）" }, 1, MOST_RETENTION.megabytes), required: true },
};

const keyOf = (words: string): string => words.trim().toLowerCase();

export function matcherOf(query: JournalQuery): (row: JournalRow) => boolean {
  const { from = -Infinity, to = Infinity, before = Infinity } = query;
  const [name, search] = [query.name, query.search].map((words) => keyOf(words ?? ""));
  return (row) =>
    row.seq < before &&
    row.time >= from &&
    (row.since ?? row.time) <= to &&
    passes(row, query) &&
    (!name || keyOf(row.name) === name) &&
    (!search || [row.name, row.text.en, row.text.zh, row.by].some((words) => words.toLowerCase().includes(search)));
}
