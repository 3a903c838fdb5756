import fs from "node:fs";
import { constants } from "node:os";
import { FileReplacer } from "../../lib/store/file-replacer";

const BLOCK = 4096;
const blocksOf = (bytes: number) => Math.ceil(bytes / BLOCK);
const sizeOf = (path: string) => fs.statSync(path, { throwIfNoEntry: false })?.size ?? 0;

export const NO_SPACE = { code: "ENOSPC" };
/** Node.js has no name for this error. */
export const OVER_QUOTA = { code: "UNKNOWN", errno: -constants.errno.EDQUOT };

/**
 * Real files on a disk that can be full, where another program at once takes any room that is freed. It also stands in
 * for the writer thread, and runs the real `FileReplacer`.
 */
export class FullDisk {
  freeBlocks = Infinity;
  error: object = NO_SPACE;
  /** A network disk may say only at the flush that it is full. */
  failsAtFlush = false;
  /** The process is killed in the middle of the call after so many writes. */
  writesLeft = Infinity;
  readonly counts = { bytes: 0, flushes: 0 };
  private replacers = new Map<string, FileReplacer>();
  private readonly tasks: (() => void)[] = [];
  private listener;
  private serial = 0;

  private readonly calls = {
    ...fs,
    writeFileSync: (path, text, options) => this.put(path, Buffer.from(text), options?.flag ?? "w"),
    renameSync: (from, to) => this.killed || fs.renameSync(from, to),
    rmSync: (path, options) => this.killed || fs.rmSync(path, options),
    fsyncSync: () => this.counts.flushes++,
    fsync: (_descriptor, done) => {
      this.counts.flushes++;
      done(this.failsAtFlush ? this.error : null);
    },
  };

  get killed() {
    return this.writesLeft < 0;
  }

  /** For a new process. */
  restart() {
    this.replacers = new Map();
    this.writesLeft = Infinity;
  }

  start() {}

  waitWhile() {
    for (const task of this.tasks.splice(0)) task();
  }

  write(path, text, listener, terms) {
    const serial = ++this.serial;
    const replacer = this.replacers.get(path) ?? new FileReplacer(this.calls, path, (news) => this.listener(news));
    this.replacers.set(path, replacer);
    this.listener = listener;
    this.tasks.push(() => replacer.write(serial, text, terms));
    return serial;
  }

  private put(path: string, data: Buffer, flag: string) {
    if (this.killed) return;
    this.writesLeft--;
    const kept = flag === "w" ? 0 : sizeOf(path);
    const start = flag === "a" ? kept : 0;
    const fits = (blocksOf(kept) + this.freeBlocks) * BLOCK - start;
    const part = data.subarray(0, Math.min(fits, this.killed ? data.length / 2 : data.length));
    fs.writeFileSync(path, part, { flag });
    this.counts.bytes += part.length;
    this.freeBlocks -= blocksOf(sizeOf(path)) - blocksOf(kept);
    if (data.length > fits) throw Object.assign(new Error("no room"), this.error);
  }
}
