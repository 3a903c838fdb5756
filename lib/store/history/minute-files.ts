import { isDeepStrictEqual } from "node:util";
import { MINUTE_MS } from "../../base/time-zone";
import type { Retention } from "../../events/query";
import type { Summary } from "../../history/summary";
import { DayFiles, dayOf, isCurrent, mostBytesOfFile, type DayFile } from "../archive/day-files";
import * as disk from "../archive/disk";
import { BlockReader, encodeBlock, encodeKeys, HISTORY, MOST_MINUTES_IN_BLOCK } from "./format";

export const HISTORY_RETENTION: Retention = { days: 90, megabytes: 200 };

type Run = [Summary, ...Summary[]];

/** Cuts minutes into the runs that each fit one block. */
function runsOf(minutes: readonly Summary[]): Run[] {
  const runs: Run[] = [];
  for (const next of minutes) {
    const run = runs.at(-1);
    const goesOn =
      run !== undefined &&
      run.length < MOST_MINUTES_IN_BLOCK &&
      next.time === run[0].time + run.length * MINUTE_MS &&
      next.keys === run[0].keys &&
      dayOf(next.time) === dayOf(run[0].time);
    if (goesOn) run.push(next);
    else runs.push([next]);
  }
  return runs;
}

/** The days' files of the history. Its running time is the number of minutes that were ever written. */
export class MinuteFiles extends DayFiles {
  private written = 0;
  /** Only a file that this object began is added to, so nothing ever follows a torn block. */
  private open: { readonly file: DayFile; readonly keys: readonly string[] } | undefined;

  constructor(folder: string) {
    super(folder, HISTORY);
    const newest = this.list.at(-1);
    if (!newest) return;
    const blocks = disk.readParts(newest.path, (file) => [...new BlockReader(file).blocks()]) ?? [];
    this.written = blocks.reduce((total, { count }) => total + count, newest.first);
  }

  append(minutes: readonly Summary[]): void {
    for (const run of runsOf(minutes)) {
      this.appendRun(run);
      this.written += run.length;
    }
  }

  pruneOld(): void {
    this.prune(this.ranMs, HISTORY_RETENTION);
  }

  private get ranMs(): number {
    return this.written * MINUTE_MS;
  }

  private appendRun(run: Run): void {
    const { open, ranMs } = this;
    const [{ time, keys }] = run;
    const day = dayOf(time);
    const block = encodeBlock(run);
    const fits =
      open !== undefined &&
      isCurrent(open.file, day, ranMs) &&
      open.file.bytes < mostBytesOfFile(HISTORY_RETENTION) &&
      isDeepStrictEqual(open.keys, keys);
    if (fits) {
      disk.append(open.file.path, block);
      open.file.bytes += block.length;
    } else {
      this.open = { file: this.begin(day, this.written, ranMs, Buffer.concat([encodeKeys(keys), block])), keys };
    }
  }
}
