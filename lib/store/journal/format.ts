// The journal's files, as docs/journal.md describes them.
import { isRecord } from "../../base/fields";
import { localTime } from "../../base/local-time";
import { EVENT_KINDS, PRIORITIES } from "../../events/event";
import { RETENTION_FIELDS, type JournalRow, type Retention } from "../../events/query";
import { isTime, isTooDeep } from "../limits";
import { isName, isText } from "../state-format";

const FORMAT = "rs485-io-journal";
export const VERSION = 1;

/** The user's limits, and the running time. */
export const SETTINGS_FILE = "journal.json";

/** The rows that cannot go into a day's file yet, because a folded row before or among them may still change. */
export const HELD_FILE = "latest.jsonl";

/** A newer copy of the held file, in which only folded rows have changed. It is sealed, since it is never flushed. */
export const COUNTS_FILE = "counts.jsonl";

/** The first line of every file. */
export interface Header {
  readonly version: number;
  /** How long the journal had been running, over all restarts, when this was written. No clock can change that. */
  readonly ranMs: number;
  /** Only in the settings file. */
  readonly retention?: Retention;
}

/** The local date, as `2026-03-01`. */
export const dayOf = (time: number): string => localTime(time).slice(0, 10);

/** Files are in the order of their first rows' numbers, whatever their dates say. */
export const fileName = (day: string, first: number): string => `${day}.${first}.jsonl`;

export function readFileName(name: string): { day: string; first: number } | undefined {
  const [, day, first] = /^(\d{4}-\d\d-\d\d)\.(\d{1,15})\.jsonl$/.exec(name) ?? [];
  return day ? { day, first: Number(first) } : undefined;
}

export const headerLine = (ranMs: number, retention?: Retention): string =>
  `${JSON.stringify({ format: FORMAT, version: VERSION, ranMs: Math.floor(ranMs), ...retention })}\n`;

export const rowLine = ({ seq, time, ...rest }: JournalRow): string => `${JSON.stringify({ seq, time, ...rest })}\n`;

export function recordIn(line: string): Readonly<Record<string, unknown>> {
  try {
    const value: unknown = JSON.parse(line);
    return isRecord(value) ? value : {};
  } catch {
    return {};
  }
}

export function readHeader(line: string): Header | undefined {
  const { format, version, ranMs, ...limits } = recordIn(line);
  if (format !== FORMAT || typeof version !== "number") return undefined;
  const days = RETENTION_FIELDS.days.parse(limits.days);
  const megabytes = RETENTION_FIELDS.megabytes.parse(limits.megabytes);
  if (version > VERSION) return { version, ranMs: 0 };
  if (!Number.isSafeInteger(ranMs)) return undefined;
  return { version, ranMs: Number(ranMs), retention: days && megabytes ? { days, megabytes } : undefined };
}

/** Rows are numbered on from the highest, and a file's name has room for 15 digits. */
const MOST_SEQ = 1e14;

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) >= 0;
const isPlain = (value: unknown): boolean => value === null || typeof value !== "object";

/** @returns undefined for a line that is torn, or is no row */
export function readRow(line: string): JournalRow | undefined {
  const row = recordIn(line);
  const whole =
    [row.seq, row.count ?? 0, row.raised ?? 0].every(isCount) &&
    Number(row.seq) < MOST_SEQ &&
    [row.time, row.since ?? 0].every(isTime) &&
    EVENT_KINDS.some((kind) => kind === row.kind) &&
    (row.priority === undefined || PRIORITIES.some((priority) => priority === row.priority)) &&
    [row.station, row.id ?? "", row.name, row.by].every(isName) &&
    Array.isArray(row.stationIds) &&
    row.stationIds.every(isName) &&
    isText(row.text) &&
    [row.from, row.to, row.value].every(isPlain) &&
    !isTooDeep(row);
  return whole ? (row as unknown as JournalRow) : undefined;
}

/** A bad row must not set the numbers back, so this is not simply the last row's. */
export const highestSeq = (rows: readonly JournalRow[]): number =>
  rows.reduce((most, { seq }) => Math.max(most, seq), 0);
