import { join } from "node:path";
import { DAY_MS } from "../../base/fields";
import type { JournalRow, Retention } from "../../events/query";
import * as disk from "./disk";
import { dayOf, fileName, headerLine, highestSeq, readFileName, readHeader, rowLine, type Header } from "./format";
import type { RowReader } from "./row-reader";

const MEGABYTE = 1_000_000;

export interface DayFile {
  readonly path: string;
  readonly day: string;
  /** No row in it has a lower number. */
  readonly first: number;
  /** Undefined if it is torn. */
  readonly header: Header | undefined;
  bytes: number;
}

export const linesOf = (path: string): string[] => disk.read(path)?.text.split("\n") ?? [];

export function headOf(path: string): Pick<DayFile, "header" | "bytes"> | undefined {
  const found = disk.read(path, 1000);
  return found && { header: readHeader(found.text.split("\n")[0] ?? ""), bytes: found.bytes };
}

/** The files of rows, as they were found when this was made. After a failed call, make it anew. */
export class DayFiles {
  /** The oldest first. */
  list: DayFile[];
  lastSeq = 0;
  /** The newest file ends in the middle of a line. */
  private torn = false;

  constructor(
    private readonly folder: string,
    reader: RowReader,
  ) {
    this.list = disk
      .namesIn(folder)
      .flatMap((name) => {
        const path = join(folder, name);
        const named = readFileName(name);
        const head = named && headOf(path);
        return head ? { path, ...named, ...head } : [];
      })
      .sort((a, b) => a.first - b.first);
    const newest = this.list.at(-1);
    if (!newest) return;
    const lines = linesOf(newest.path);
    this.torn = lines.at(-1) !== "";
    this.lastSeq = Math.max(highestSeq(reader.readAll(newest.path, lines)), newest.first - 1);
  }

  get bytes(): number {
    return this.list.reduce((total, { bytes }) => total + bytes, 0);
  }

  /** Rows that are there already are passed over, so a write may be repeated. */
  append(rows: readonly JournalRow[], ranMs: number, { megabytes }: Retention): void {
    // Whole files are pruned, so none may be a large part of the limit.
    const mostBytes = Math.min(MEGABYTE, (megabytes * MEGABYTE) / 20);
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
      if (!file?.header || file.day !== day || file.bytes >= mostBytes || ranMs - file.header.ranMs > DAY_MS) {
        write();
        file = this.begin(day, row.seq, ranMs);
      }
      const line = rowLine(row);
      text += line;
      file.bytes += Buffer.byteLength(line);
      this.lastSeq = row.seq;
    }
    write();
  }

  /** Age is running time, so no clock can make a file old. A file takes rows for a day of it at most. */
  prune(ranMs: number, { days, megabytes }: Retention): void {
    const expired = this.list.findLastIndex(({ header }) => header && ranMs - header.ranMs > (days + 1) * DAY_MS);
    let excess = this.bytes - megabytes * MEGABYTE;
    for (const [index, { path, bytes }] of this.list.slice(0, -1).entries()) {
      if (index > expired && excess <= 0) return;
      disk.remove(path);
      this.list = this.list.slice(1);
      excess -= bytes;
    }
  }

  private begin(day: string, first: number, ranMs: number): DayFile {
    const path = join(this.folder, fileName(day, first));
    const line = headerLine(ranMs);
    const file = { path, day, first, header: readHeader(line), bytes: line.length };
    disk.create(path, line);
    // A file of that name can only be one that a crash left without a row.
    this.list = [...this.list.filter((other) => other.path !== path), file];
    this.torn = false;
    return file;
  }
}
