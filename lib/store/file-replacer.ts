// Runs in the writer thread, where it may wait for the disk as long as the disk needs.
import type * as fs from "node:fs";
import { dirname } from "node:path";
import { attempt, detailOf } from "./disk-errors";
import { Reserve, type ReserveDisk } from "./reserve";

/** The calls that are made of `node:fs`. Tests pass a disk of their own. */
export interface Disk extends ReserveDisk, Pick<typeof fs, "renameSync" | "rmSync"> {
  fsync(descriptor: number, done: (error: Error | null) => void): void;
}

/** What to do if a text cannot be saved. */
export interface Terms {
  /** How large the reserve is to be. */
  readonly room?: number;
  /** It holds a change, such as a latch, that a start must not pass over in silence. */
  readonly urgent?: boolean;
}

/** What has become of one text. */
export interface Progress {
  /** The number that the text was given. */
  readonly serial: number;
  /** Once `written`, a text survives a crash of the process. Once `flushed`, it survives a power cut too. */
  readonly step: "written" | "flushed";
  /** Why the step failed. No further step follows. */
  readonly error?: string;
  /** Why the file could not take a text that has been flushed to the reserve instead. */
  readonly diverted?: string;
}

/** The names that a new text has on its way to `path`, in that order. So the first that exists holds the newest. */
export const draftsOf = (path: string): readonly [writing: string, waiting: string, flushing: string] => [
  `${path}.tmp`,
  `${path}.new`,
  `${path}.flushing`,
];

/** An empty file, for which even a full disk has room. It says that the state at `path` may lack a latch. */
export const markOf = (path: string): string => `${path}.outdated`;

const NO_ROOM = ["ENOSPC", "EDQUOT"];

interface Save extends Terms {
  readonly serial: number;
  readonly text: string;
}

/**
 * Replaces one file atomically, again and again. A new text is written at once, even while an older one is being
 * flushed. The older one has a name of its own by then, which has two effects: it replaces the file however many texts
 * follow it, and no file is renamed or replaced while it is open, which Windows refuses. On a full disk the text
 * goes into the reserve.
 */
export class FileReplacer {
  /** The text that waits for its flush. A newer one takes its place. */
  private waiting: number | undefined;
  private flushingFile = false;
  /** The text that has replaced the file, and waits for a flush of the folder to make the rename last. */
  private renamed: number | undefined;
  private flushingFolder = false;
  private readonly reserve: Reserve;
  private newest: Save = { serial: 0, text: "" };
  /** The text that went into the reserve last. */
  private held = 0;
  /** The text for want of which the state was marked as out of date. */
  private markedFor: number | undefined;

  constructor(
    private readonly disk: Disk,
    private readonly path: string,
    private readonly report: (progress: Progress) => void,
  ) {
    this.reserve = new Reserve(disk, path);
  }

  write(serial: number, text: string, terms: Terms = {}): void {
    const [writing, waiting] = draftsOf(this.path);
    this.newest = { ...terms, serial, text };
    const error = attempt(() => {
      // A start reads the reserve first, so it must not fall behind the file.
      if (this.reserve.used.length > 0) this.holdNewest();
      this.disk.writeFileSync(writing, text);
      this.disk.renameSync(writing, waiting);
    });
    if (error) return this.failed({ serial, step: "written", error });
    this.waiting = serial;
    this.report({ serial, step: "written" });
    // Where there is no room for this, the next save tries again.
    attempt(() => this.reserve.grow(terms.room ?? 0));
    this.flushFile();
  }

  private holdNewest(): void {
    const { serial, text } = this.newest;
    if (this.held === serial) return;
    this.reserve.hold(text);
    this.held = serial;
  }

  private failed(failure: Progress & { readonly error: string }): void {
    const { serial, room, urgent } = this.newest;
    const noRoom = NO_ROOM.includes(failure.error);
    if (room && noRoom) attempt(() => this.holdNewest());
    if (this.held === serial) {
      this.report({ serial, step: "written" });
      return this.flushed(serial, failure.error);
    }
    // Any other failed flush leaves a complete draft.
    if (urgent && (noRoom || failure.step === "written")) this.mark(serial);
    this.report(failure);
  }

  private mark(serial: number): void {
    const error = attempt(() => this.disk.writeFileSync(markOf(this.path), ""));
    if (error) return;
    if (this.markedFor === undefined) this.flush(dirname(this.path), "r", () => undefined);
    this.markedFor = serial;
  }

  private flushed(serial: number, diverted?: string): void {
    if (serial >= (this.markedFor ?? 0)) {
      // The mark may also be the last process's. If it stays, the next start only latches more than it need.
      attempt(() => this.disk.rmSync(markOf(this.path), { force: true }));
      this.markedFor = undefined;
    }
    this.report({ serial, step: "flushed", diverted });
  }

  private flushFile(): void {
    const serial = this.waiting;
    if (serial === undefined || this.flushingFile) return;
    const [, waiting, flushing] = draftsOf(this.path);
    this.waiting = undefined;
    const moveError = attempt(() => this.disk.renameSync(waiting, flushing));
    if (moveError) return this.failed({ serial, step: "flushed", error: moveError });
    this.flushingFile = true;
    this.flush(flushing, "r+", (flushError) => {
      this.flushingFile = false;
      const error = flushError ?? attempt(() => this.disk.renameSync(flushing, this.path));
      if (error) this.failed({ serial, step: "flushed", error });
      else this.renamed = serial;
      this.flushFolder();
      this.flushFile();
    });
  }

  /** Runs beside the next text's flush, so that it does not hold that one up. */
  private flushFolder(): void {
    const serial = this.renamed;
    if (serial === undefined || this.flushingFolder) return;
    this.renamed = undefined;
    this.flushingFolder = true;
    // An error is no failure here: Windows and some file systems cannot flush a folder, and the text is on the disk.
    this.flush(dirname(this.path), "r", () => {
      this.flushingFolder = false;
      // If this fails, the reserve is only kept up to date for longer.
      if (serial === this.held) attempt(() => this.reserve.release());
      this.flushed(serial);
      this.flushFolder();
    });
  }

  private flush(path: string, flags: string, done: (error: string | undefined) => void): void {
    const openError = attempt(() => {
      const descriptor = this.disk.openSync(path, flags);
      this.disk.fsync(descriptor, (error) => {
        const closeError = attempt(() => this.disk.closeSync(descriptor));
        done(error ? detailOf(error) : closeError);
      });
    });
    if (openError) done(openError);
  }
}
