import type { JournalRow, Retention } from "../../events/query";
import { DayFiles, dayOf, isCurrent, MEGABYTE, mostBytesOfFile } from "../archive/day-files";
import * as disk from "../archive/disk";
import { highestSeq, JOURNAL, rowLine } from "./format";
import type { RowReader } from "./row-reader";

export const linesOf = (path: string): string[] => disk.read(path)?.text.split("\n") ?? [];

/** The days' files of the journal. */
export class RowFiles extends DayFiles {
  lastSeq = 0;
  /** The newest file ends in the middle of a line. */
  private torn = false;

  constructor(folder: string, reader: RowReader) {
    super(folder, JOURNAL);
    const newest = this.list.at(-1);
    if (!newest) return;
    const lines = linesOf(newest.path);
    this.torn = lines.at(-1) !== "";
    this.lastSeq = Math.max(highestSeq(reader.readAll(newest.path, lines)), newest.first - 1);
  }

  /** Rows that are there already are passed over, so a write may be repeated. */
  append(rows: readonly JournalRow[], ranMs: number, retention: Retention): void {
    // A search reads a file whole.
    const mostBytes = Math.min(MEGABYTE, mostBytesOfFile(retention));
    let file = this.list.at(-1);
    let text = "";
    const write = (): void => {
      if (!file || !text) return;
      disk.append(file.path, this.torn ? `\n${text}` : text);
      text = "";
      this.torn = false;
    };
    for (const row of rows.filter(({ seq }) => seq > this.lastSeq)) {
      const day = dayOf(row.time);
      if (!file || !isCurrent(file, day, ranMs) || file.bytes >= mostBytes) {
        write();
        file = this.begin(day, row.seq, ranMs);
        this.torn = false;
      }
      const line = rowLine(row);
      text += line;
      file.bytes += Buffer.byteLength(line);
      this.lastSeq = row.seq;
    }
    write();
  }
}
