// Finds rows in the days' files.
import { setImmediate as nextTurn } from "node:timers/promises";
import { DAY_MS } from "../../base/fields";
import { isRaise, matcherOf, type FrequentAlarm, type JournalQuery, type JournalRow } from "../../events/query";
import { linesOf, type DayFile } from "./day-files";
import { VERSION } from "./format";
import type { RowReader } from "./row-reader";

/** A search lets the writes that wait go first after so many bytes. */
const BYTES_IN_A_TURN = 500_000;

function mayHold({ day, first, header }: DayFile, query: JournalQuery): boolean {
  const { from = -Infinity, to = Infinity, before = Infinity } = query;
  // The date is local, in whichever time zone the computer had then.
  const midnight = Date.parse(day);
  const outside = midnight + 2 * DAY_MS < from || midnight - DAY_MS > to;
  return !outside && first < before && (header?.version ?? VERSION) <= VERSION;
}

/** A line without these words, in lower case, cannot match and need not be parsed. */
function wordsOf({ search, name, kinds }: JournalQuery): string {
  const words = search || name || (kinds?.length === 1 && kinds[0]) || "";
  return JSON.stringify(words.trim().toLowerCase()).slice(1, -1);
}

/** Gives `take` the rows that match, the newest first, until it returns false. `unfiled` are newer than the files. */
export async function search(
  unfiled: readonly JournalRow[],
  files: readonly DayFile[],
  reader: RowReader,
  query: JournalQuery,
  take: (row: JournalRow) => unknown,
): Promise<void> {
  const matches = matcherOf(query);
  for (const row of unfiled.filter(matches).reverse()) if (take(row) === false) return;
  const words = wordsOf(query);
  let bytes = 0;
  for (const file of files.filter((one) => mayHold(one, query)).reverse()) {
    if (bytes >= BYTES_IN_A_TURN) bytes = await nextTurn(0);
    bytes += file.bytes;
    for (const [index, line] of [...linesOf(file.path).entries()].reverse()) {
      const row = !words || line.toLowerCase().includes(words) ? reader.read(file.path, line, index) : undefined;
      if (row && matches(row) && take(row) === false) return;
    }
  }
}

/** Counts how often each alarm was raised. Give it the newest rows first: it names an alarm as it first met it. */
export class AlarmCounts {
  private readonly alarms = new Map<string, FrequentAlarm>();

  constructor(counted: readonly FrequentAlarm[] = []) {
    for (const alarm of counted) this.count(alarm);
  }

  add(row: JournalRow): void {
    const { id, name, station, text, priority, raised: count = Number(isRaise(row)) } = row;
    if (count > 0) this.count({ id, name, station, text, priority, count });
  }

  /** The most frequent first. */
  get list(): FrequentAlarm[] {
    return [...this.alarms.values()].sort((a, b) => b.count - a.count);
  }

  private count(alarm: FrequentAlarm): void {
    const key = alarm.id ?? alarm.name;
    const known = this.alarms.get(key);
    this.alarms.set(key, known ? { ...known, count: known.count + alarm.count } : alarm);
  }
}
