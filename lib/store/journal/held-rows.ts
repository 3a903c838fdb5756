import type { JournalRow } from "../../events/query";
import * as disk from "../archive/disk";
import { headerLine } from "../archive/header";
import { sealed, unsealed } from "../seal";
import { COUNTS_FILE, HELD_FILE, highestSeq, JOURNAL, rowLine } from "./format";
import type { RowReader } from "./row-reader";

/** The files of the rows that are in no day's file yet. */
export class HeldRows {
  /** How many rows were still held at the last flush. */
  private flushed = 0;

  constructor(private readonly pathOf: (name: string) => string) {}

  /** What the last process left, from the newer of the two files. */
  read(reader: RowReader): JournalRow[] {
    const heldPath = this.pathOf(HELD_FILE);
    const countsPath = this.pathOf(COUNTS_FILE);
    const held = reader.readAll(heldPath, (disk.read(heldPath)?.text ?? "").split("\n"));
    const counts = reader.readAll(countsPath, unsealed(disk.read(countsPath)?.text ?? "").split("\n"));
    return highestSeq(counts) > highestSeq(held) ? counts : held;
  }

  /**
   * A new row is flushed. A fold that only counts on is not, since a point may chatter for weeks: that outlasts a crash
   * of the process, and the system takes it to the disk in its own time.
   * @param finished rows that are about to go into a day's file
   */
  store(finished: readonly JournalRow[], held: readonly JournalRow[], ranMs: number): void {
    const text = headerLine(JOURNAL, ranMs) + [...finished, ...held].map(rowLine).join("");
    if (finished.length === 0 && held.length === this.flushed)
      return disk.overwrite(this.pathOf(COUNTS_FILE), sealed(text));
    disk.replace(this.pathOf(HELD_FILE), text);
    this.flushed = held.length;
  }

  clear(): void {
    disk.remove(this.pathOf(COUNTS_FILE));
    disk.remove(this.pathOf(HELD_FILE));
    this.flushed = 0;
  }
}
