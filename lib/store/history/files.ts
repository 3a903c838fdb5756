// The history's folder. This runs in the thread that it shares with the journal.
import { existsSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Fault, troubleOf, type Trouble } from "../../base/fault";
import { MINUTE_MS } from "../../base/time-zone";
import { STATS, type Summary } from "../../history/summary";
import type { HistoryAnswer, HistoryQuery } from "../../history/query";
import { Spans } from "../../history/spans";
import { MEGABYTE } from "../archive/day-files";
import * as disk from "../archive/disk";
import { detailOf } from "../disk-errors";
import { historyFailed, historyReadOnly, laterHistory, nearlyFull } from "./faults";
import { BlockReader, HISTORY } from "./format";
import { MinuteFiles } from "./minute-files";

/** The last of a disk's room is left to the latches, the journal and Node-RED's flows. */
const LEAST_FREE_MB = 10;

export type HistoryTask =
  | { readonly type: "write"; readonly minutes: readonly Summary[] }
  | { readonly type: "read"; readonly query: HistoryQuery; readonly unwritten: readonly Summary[] };

export interface HistoryOutcome {
  readonly fault?: Trouble;
  /** With a fault, it holds what could be read. */
  readonly answer?: HistoryAnswer;
  /** The paths of the files in which a read met damage. */
  readonly damaged?: readonly string[];
}

/** @returns whether the file is damaged */
function readInto(spans: Spans, file: disk.OpenFile): boolean {
  const reader = new BlockReader(file);
  const places = spans.placesIn(reader.keys);
  if (places.length === 0 && reader.keys.length > 0) return false;
  for (const { time, count, read } of reader.blocks()) {
    if (!spans.wants(time, time + (count - 1) * MINUTE_MS)) continue;
    read(places, (index, values) => {
      for (let minute = 0; minute < count; minute++)
        spans.add(index, time + minute * MINUTE_MS, values, minute * STATS);
    });
  }
  return reader.isDamaged;
}

export class HistoryFiles {
  private found: MinuteFiles | undefined;

  constructor(private readonly place: disk.Place) {}

  /** Whatever it writes is written before it returns. */
  async run(task: HistoryTask): Promise<HistoryOutcome> {
    if (task.type === "read") return this.read(task.query, task.unwritten);
    try {
      this.write(task.minutes);
      return {};
    } catch (error) {
      return { fault: this.failed(error) };
    }
  }

  private get folder(): string {
    if (!this.place.folder) throw historyFailed(undefined, "userDir");
    return this.place.folder;
  }

  private get days(): MinuteFiles {
    this.found ??= new MinuteFiles(this.folder);
    return this.found;
  }

  private failed(error: unknown): Trouble {
    this.found = undefined;
    return troubleOf(error instanceof Fault ? error : historyFailed(this.place.folder, detailOf(error)));
  }

  private write(minutes: readonly Summary[]): void {
    // The user may delete files at any time.
    if (this.found?.list.some(({ path }) => !existsSync(path))) this.found = undefined;
    const { folder, days } = this;
    if (this.place.readOnly) throw historyReadOnly();
    for (const { path, header } of days.list)
      if (header && header.version > HISTORY.version) throw laterHistory(path, header.version);
    disk.makeFolder(folder);
    if (disk.freeBytes(folder) < LEAST_FREE_MB * MEGABYTE) throw nearlyFull(folder, LEAST_FREE_MB);
    days.append(minutes);
    days.pruneOld();
  }

  /** The writes that wait go first after each file. What they add is among `unwritten` already, and is not read. */
  private async read(query: HistoryQuery, unwritten: readonly Summary[]): Promise<HistoryOutcome> {
    const spans = new Spans(query, MINUTE_MS);
    const damaged: string[] = [];
    spans.addAll(unwritten);
    try {
      const files = this.days.covering(query.from, query.to).map(({ path, bytes }) => ({ path, bytes }));
      for (const [index, { path, bytes }] of files.entries()) {
        if (index > 0) await nextTurn();
        if (disk.readParts(path, (file) => readInto(spans, { ...file, bytes }))) damaged.push(path);
      }
      return { answer: spans.answer, damaged };
    } catch (error) {
      return { answer: spans.answer, fault: this.failed(error) };
    }
  }
}
