// Finds rows in the days' files.
import { setImmediate as nextTurn } from "node:timers/promises";
import { isRaise, matcherOf, type FrequentAlarm, type JournalQuery, type JournalRow } from "../../events/query";
import type { DayFiles } from "../archive/day-files";
import { linesOf } from "./row-files";
import type { RowReader } from "./row-reader";

/** A search lets the writes that wait go first after so many bytes. */
const BYTES_IN_A_TURN = 500_000;

/** A line without these words, in lower case, cannot match and need not be parsed. */
function wordsOf({ search, name, kinds }: JournalQuery): string {
  const words = search || name || (kinds?.length === 1 && kinds[0]) || "";
  return JSON.stringify(words.trim().toLowerCase()).slice(1, -1);
}

/** Gives `take` the rows that match, the newest first, until it returns false. `unfiled` are newer than the files. */
export async function search(
  unfiled: readonly JournalRow[],
  files: DayFiles,
  reader: RowReader,
  query: JournalQuery,
  take: (row: JournalRow) => unknown,
): Promise<void> {
  const matches = matcherOf(query);
  for (const row of unfiled.filter(matches).reverse()) if (take(row) === false) return;
  const words = wordsOf(query);
  const { from, to, before = Infinity } = query;
  const mayHold = files.covering(from, to).filter(({ first }) => first < before);
  let bytes = 0;
  for (const file of mayHold.reverse()) {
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
