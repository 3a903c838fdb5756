import { join } from "node:path";
import { DAY_MS } from "../../base/fields";
import { localTime } from "../../base/local-time";
import type { Retention } from "../../events/query";
import * as disk from "./disk";
import { headerLine, headOf, type FileFormat, type FileHead } from "./header";

export const MEGABYTE = 1_000_000;

export interface DayFile extends FileHead {
  readonly day: string;
  /** The number of its first entry. Files are in this order, whatever their dates say. */
  readonly first: number;
}

/** The local date, as `2026-03-01`. */
export const dayOf = (time: number): string => localTime(time).slice(0, 10);

/** Whole files are pruned, so none may be a large part of the limit. */
export const mostBytesOfFile = ({ megabytes }: Retention): number => (megabytes * MEGABYTE) / 20;

/** Whether a file can take entries of this day. It takes them for a day of running time at most. */
export const isCurrent = (file: DayFile, day: string, ranMs: number): boolean =>
  file.header !== undefined && file.day === day && ranMs - file.header.ranMs <= DAY_MS;

/** The files of a folder that each hold one day or a part of one, as they were found. After a failed call, make it anew. */
export class DayFiles {
  /** The oldest first. */
  list: DayFile[];

  constructor(
    private readonly folder: string,
    private readonly format: FileFormat,
  ) {
    this.list = disk
      .namesIn(folder)
      .flatMap((name) => {
        const [, day, first, extension] = /^(\d{4}-\d\d-\d\d)\.(\d{1,15})\.(\w+)$/.exec(name) ?? [];
        if (day === undefined || extension !== format.extension) return [];
        const head = headOf(format, join(folder, name));
        return head ? { ...head, day, first: Number(first) } : [];
      })
      .sort((a, b) => a.first - b.first);
  }

  get bytes(): number {
    return this.list.reduce((total, { bytes }) => total + bytes, 0);
  }

  /** Those that this version can read, and that may hold something of this time. */
  covering(from = -Infinity, to = Infinity): DayFile[] {
    const { version } = this.format;
    return this.list.filter(({ day, header }) => {
      // The date is local, in whichever time zone the computer had then.
      const midnight = Date.parse(day);
      const outside = midnight + 2 * DAY_MS < from || midnight - DAY_MS > to;
      return !outside && (header?.version ?? version) <= version;
    });
  }

  /** Makes the newest file. @param body is flushed along with its header */
  begin(day: string, first: number, ranMs: number, body: Uint8Array = new Uint8Array()): DayFile {
    const { format } = this;
    const path = join(this.folder, `${day}.${first}.${format.extension}`);
    const content = Buffer.concat([Buffer.from(headerLine(format, ranMs)), body]);
    const file = { path, day, first, header: { version: format.version, ranMs, more: {} }, bytes: content.length };
    disk.create(path, content);
    // A file of that name can only be one that a crash left without an entry.
    this.list = [...this.list.filter((other) => other.path !== path), file];
    return file;
  }

  /** Age is running time, so no clock can make a file old. */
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
}
