import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sum } from "../report";
import { CACHE, compiledLibrary } from "../tools";

export interface DiskUse {
  readonly writes: number;
  readonly bytes: number;
  /** Of the state's files, and of their folder. */
  readonly flushes: number;
}

/** Counts what a process does to the files of the stored state, from outside its code. `watch.c` is the other half. */
export class Disk {
  /** For the process that is to be watched. */
  readonly env: Readonly<Record<string, string>>;
  private readonly folder: string;

  constructor() {
    const library = compiledLibrary("disk/watch.c");
    this.folder = mkdtempSync(join(CACHE, "disk-"));
    // With io_uring, writes would not pass through the C library.
    this.env = { LD_PRELOAD: library, BENCH_DISK: this.folder, UV_USE_IO_URING: "0" };
    this.startCounting();
  }

  startCounting(): void {
    writeFileSync(join(this.folder, "log"), "");
  }

  /** What has been completed since `startCounting`. */
  use(): DiskUse {
    const lines = readFileSync(join(this.folder, "log"), "utf8").split("\n");
    const sizes = lines.filter((line) => line.startsWith("write ")).map((line) => Number(line.split(" ")[1]));
    const flushes = lines.filter((line) => line.startsWith("flush ")).length;
    return { writes: sizes.length, bytes: sum(sizes), flushes };
  }

  /**
   * With `slow`, each write takes 2 s. With `no-flush`, a flush is counted and not carried out. With `journal`, the
   * journal's files count too.
   */
  set(mode: "slow" | "no-flush" | "journal", on: boolean): void {
    if (on) writeFileSync(join(this.folder, mode), "");
    else rmSync(join(this.folder, mode), { force: true });
  }

  close(): void {
    rmSync(this.folder, { recursive: true });
  }
}
