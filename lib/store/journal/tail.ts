// The rows that are not in a day's file yet, and the folding of a point that chatters.
import { isByAnother, isCommand, type EventValue, type PlantEvent } from "../../events/event";
import { isRaise, type JournalRow } from "../../events/query";

/** A point may have so many rows in quick succession. Each named sender has more: more than a person would use. */
export const ALLOWANCE = { point: 20, commands: 100 };

/** In this time a point earns one more row, and a quiet this long ends its fold. */
export const QUIET_MS = 120_000;

export const LONGEST_FOLD_MS = 900_000;

/** A fold ends when so many finished rows wait behind it. */
const MOST_HELD = 200;

/** While the disk fails, the oldest rows beyond these are dropped. */
export const MOST_UNWRITTEN = 20_000;

/** A series remembers so many of its latest causes. */
const MOST_CAUSES = 20;

/** Events that may be folded together: those of one point, from one sender, on one topic. */
interface Series {
  rowsLeft: number;
  lastAt: number;
  fold?: Entry;
  causes: readonly string[];
}

interface Entry {
  readonly row: JournalRow;
  readonly series: Series;
}

const isOpen = (entry: Entry): boolean => entry.series.fold === entry;

const isOnOrOff = (state: EventValue): boolean => state === "on" || state === "off";

/** A setting that names no user may come from a flow that sends it again and again. */
const isByPerson = (event: PlantEvent): boolean => (event.kind === "setting" ? isByAnother(event) : isCommand(event));

/** What tells one point's events apart, so that none is folded into another. */
function topicOf({ kind, from, to, value }: PlantEvent): EventValue[] {
  // An interlock's mode and each of its bypasses are settings of their own.
  if (kind === "setting") return typeof value === "string" ? [value] : [];
  // Its `value` is the first-out. Starts and stops that have none are routine.
  const isRoutine = isOnOrOff(from) && isOnOrOff(to) && value === null;
  return kind === "interlock" && !isRoutine ? [from, to, value] : [];
}

function seriesKey(event: PlantEvent): string {
  const { kind, id, name, stationIds, by } = event;
  return [kind, id, name, stationIds, by, isByPerson(event), ...topicOf(event)].join("\n");
}

const causeOf = ({ kind, text }: PlantEvent): string => (kind === "interlock" || kind === "device" ? text.en : "");

function folded(before: JournalRow, row: JournalRow): JournalRow {
  const { count = 1, since = before.time, raised = Number(isRaise(before)) } = before;
  return { ...row, count: count + 1, since, ...(row.kind === "alarm" && { raised: raised + Number(isRaise(row)) }) };
}

/** Rows are numbered from 1 in each process. A folded row has the number, and so the place, of its last event. */
export class Tail {
  /** How many rows were dropped. Whoever reports that sets it back. */
  dropped = 0;
  nextSeq = 1;
  /** The oldest first. */
  private readonly entries = new Set<Entry>();
  private readonly series = new Map<string, Series>();
  private sweepAt = 1000;

  get size(): number {
    return this.entries.size;
  }

  /** The oldest first. */
  get rows(): JournalRow[] {
    return Array.from(this.entries, ({ row }) => row);
  }

  add(event: PlantEvent, now: number): void {
    const series = this.seriesOf(event, now);
    const row = { ...event, seq: this.nextSeq++ };
    const fold = series.rowsLeft < 1 ? series.fold : undefined;
    const lasted = fold ? row.time - (fold.row.since ?? fold.row.time) : NaN;
    const joins = fold && lasted >= 0 && lasted < LONGEST_FOLD_MS && this.entries.delete(fold);
    const entry = { row: joins ? folded(fold.row, row) : row, series };
    series.fold = series.rowsLeft < 1 ? entry : undefined;
    series.rowsLeft = Math.max(0, series.rowsLeft - 1);
    this.entries.add(entry);
    if (this.size > MOST_UNWRITTEN) this.dropOldest();
  }

  /** @returns the oldest rows up to the first that may still change, and those from there on */
  split(now: number): { finished: JournalRow[]; held: JournalRow[] } {
    const entries = [...this.entries];
    let behind = entries.filter((entry) => !isOpen(entry)).length;
    let count = 0;
    for (const entry of entries) {
      if (!isOpen(entry)) behind--;
      else if (behind <= MOST_HELD && now - entry.series.lastAt < QUIET_MS) break;
      else entry.series.fold = undefined;
      count++;
    }
    const { rows } = this;
    return { finished: rows.slice(0, count), held: rows.slice(count) };
  }

  endFolds(): void {
    for (const { series } of this.entries) series.fold = undefined;
  }

  /** The rows up to `seq` are in their files. */
  written(seq: number): void {
    for (const entry of this.entries) {
      if (entry.row.seq > seq) return;
      this.entries.delete(entry);
    }
  }

  private dropOldest(): void {
    const oldest = [...this.entries].slice(0, MOST_UNWRITTEN / 20);
    for (const entry of oldest) this.entries.delete(entry);
    this.dropped += oldest.length;
  }

  /**
   * A new cause is not folded into older ones. New causes are a series of their own, and so have a limit too, since
   * a text with a time or a reading in it may be new each time.
   */
  private seriesOf(event: PlantEvent, now: number): Series {
    if (this.series.size >= this.sweepAt) this.forgetRested(now);
    const key = seriesKey(event);
    const allowance = isByPerson(event) ? ALLOWANCE.commands : ALLOWANCE.point;
    const series = this.seriesAt(key, allowance, now);
    const cause = causeOf(event);
    if (series.causes.includes(cause)) return series;
    series.causes = [...series.causes, cause].slice(-MOST_CAUSES);
    return series.rowsLeft < 1 ? this.seriesAt(`${key}\nnew cause`, ALLOWANCE.point, now) : series;
  }

  /** With the rows that it has earned by now. */
  private seriesAt(key: string, allowance: number, now: number): Series {
    const series = this.series.get(key) ?? { rowsLeft: allowance, lastAt: now, causes: [] };
    series.rowsLeft = Math.min(allowance, series.rowsLeft + (now - series.lastAt) / QUIET_MS);
    series.lastAt = now;
    this.series.set(key, series);
    return series;
  }

  private forgetRested(now: number): void {
    for (const [key, { lastAt, rowsLeft }] of this.series)
      if (now - lastAt > (ALLOWANCE.commands - rowsLeft) * QUIET_MS) this.series.delete(key);
    this.sweepAt = 1000 + 2 * this.series.size;
  }
}
