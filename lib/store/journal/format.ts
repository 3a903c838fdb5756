// The journal's files, as docs/journal.md describes them.
import { EVENT_KINDS, PRIORITIES } from "../../events/event";
import { RETENTION_FIELDS, type JournalRow, type Retention } from "../../events/query";
import { recordIn, type FileFormat, type Header } from "../archive/header";
import { isTime, isTooDeep } from "../limits";
import { isName, isText } from "../state-format";

export const JOURNAL: FileFormat = { format: "rs485-io-journal", version: 1, extension: "jsonl" };

/** The user's limits, and the running time. */
export const SETTINGS_FILE = "journal.json";

/** The rows that cannot go into a day's file yet, because a folded row before or among them may still change. */
export const HELD_FILE = "latest.jsonl";

/** A newer copy of the held file, in which only folded rows have changed. It is sealed, since it is never flushed. */
export const COUNTS_FILE = "counts.jsonl";

export const rowLine = ({ seq, time, ...rest }: JournalRow): string => `${JSON.stringify({ seq, time, ...rest })}\n`;

/** The limits in the header of the settings file. */
export function retentionIn(header: Header | undefined): Retention | undefined {
  const days = RETENTION_FIELDS.days.parse(header?.more.days);
  const megabytes = RETENTION_FIELDS.megabytes.parse(header?.more.megabytes);
  return days && megabytes ? { days, megabytes } : undefined;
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
