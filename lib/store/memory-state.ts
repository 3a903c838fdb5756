import type { Progress } from "./file-replacer";
import type { StateSource } from "./state-file";
import type { StatePaths } from "./stored-state";
import type { Writer } from "./writer-thread";

/** Stands in for the state file and its writer. It holds the text last saved, so a crash loses what a real one would. */
export class MemoryState implements Writer {
  readonly paths: StatePaths = { own: "memory", common: "memory" };
  private text: string | undefined;
  private serial = 0;
  /** A writer is heard only after `write` has returned. */
  private readonly unsaid: (() => void)[] = [];

  readonly open = (path: string): StateSource => ({
    path,
    exists: this.text !== undefined,
    outdated: false,
    reserveBytes: Infinity,
    read: () => this.text,
    readDrafts: () => [],
    keepCopy: () => undefined,
  });

  start(): void {
    // There is no thread to start.
  }

  write(_: string, text: string, listener: (progress: Progress) => void): number {
    const serial = ++this.serial;
    this.text = text;
    for (const step of ["written", "flushed"] as const) this.unsaid.push(() => listener({ serial, step }));
    return serial;
  }

  waitWhile(): void {
    for (const say of this.unsaid.splice(0)) say();
  }
}
