import type { Clock } from "../base/clock";
import { deferred, type Deferred } from "../base/deferred";
import { Wakeup } from "../base/wakeup";
import { detailOf } from "./disk-errors";
import type { Progress } from "./file-replacer";
import { roomFor } from "./reserve";
import { SaveBudget } from "./save-budget";
import { LAST_WAIT_MS } from "./thread";
import type { Writer } from "./writer-thread";

/** For saves that can wait. Each costs two flushes, the file's and the folder's: 5,760 a day. */
const SAVES = { atOnce: 10, everyMs: 30_000 };
/** A large state is saved less often still, to stay within 35 MB a day. */
const MS_PER_BYTE = 2.5;

/** How long a save waits for its text to be written. A trip's "off" may be 20 ms late, and waking up takes a little. */
const SAVE_WAIT_MS = 17;
const RETRY_MS = 1000;

export interface SaverParts {
  readonly clock: Clock;
  readonly writer: Writer;
  readonly path: string;
  /** The state as it is now. */
  text(): string;
  /** Is told why the file is not up to date, or `undefined` when nothing is wrong. */
  report(error: string | undefined): void;
  /** How many blocks the reserve is to have room for. */
  blocks(): number;
  /** Is told why the saves have begun to go into the reserve. */
  diverted(why: string): void;
}

/** Settles when a text has been flushed, or with why it has not. */
type Outcome = Deferred<string | undefined>;

/** Decides when the state is written to one file, and how long the plant waits for that. */
export class Saver {
  /** The most pressing change that the writer has not been given yet. */
  private pending: "none" | "ordinary" | "urgent" = "none";
  /** An urgent change has not been flushed yet. */
  private urgentUnsaved = false;
  /** When the pending changes are written, whatever the budget says. */
  private dueAt = Infinity;
  /** The outcomes that somebody waits for: of the next text, and of those under way by their serial numbers. */
  private nextOutcome: Outcome | undefined;
  private readonly outcomes = new Map<number, Outcome>();
  /** The newest text that the writer was given, until it is flushed or has failed. */
  private underWay: { readonly serial: number; written: boolean } | undefined;
  /** The last error of each step, until that step succeeds again. */
  private readonly errors: Partial<Record<Progress["step"], string>> = {};
  private readonly budget = new SaveBudget(SAVES);
  /** Comes back to a change that had to wait for the budget or the writer. */
  private readonly later: Wakeup;
  private readonly retry: Wakeup;
  private inReserve = false;
  private closed = false;

  constructor(private readonly parts: SaverParts) {
    this.later = new Wakeup(parts.clock, () => this.save());
    this.retry = new Wakeup(parts.clock, () => {
      this.pending = "urgent";
      this.save();
    });
  }

  /**
   * @param urgent the next `save` writes it, whatever the budget says
   * @param withinMs otherwise, the longest that the budget may put it off
   */
  noteChange(urgent: boolean, withinMs = Infinity): void {
    if (this.pending !== "urgent") this.pending = urgent ? "urgent" : "ordinary";
    this.urgentUnsaved ||= urgent;
    this.dueAt = Math.min(this.dueAt, this.parts.clock.now() + withinMs);
  }

  /** Resolves when every change so far has been flushed, or with the error of the try that was to do so. */
  saved(): Promise<string | undefined> {
    if (this.pending !== "none" || this.retry.isSet) return (this.nextOutcome ??= deferred()).promise;
    if (!this.underWay) return Promise.resolve(undefined);
    const outcome = this.outcomes.get(this.underWay.serial) ?? deferred();
    this.outcomes.set(this.underWay.serial, outcome);
    return outcome.promise;
  }

  /** Writes the changes that are due. It returns when they are written, or after 20 ms on a stalled disk. */
  save(): void {
    if (this.pending === "none") return;
    const now = this.parts.clock.now();
    const ordinaryAt = Math.min(this.budget.nextAt, this.dueAt);
    if (this.pending === "ordinary" && now < ordinaryAt && !this.nextOutcome) return this.later.set(ordinaryAt);
    // A text that is still unwritten has had its wait. Waiting again, or queueing more, would add up over a stall.
    this.waitForWrite(now);
    if (this.isWriting) return;
    this.send();
    this.waitForWrite(now + SAVE_WAIT_MS);
  }

  /**
   * For a shutdown: writes every change, and leaves no timer running. The shutdown's offs come after it, so it too
   * returns after 20 ms. If the disk needs longer, the writer waits for it at the very end of the process.
   */
  flush(waitMs = SAVE_WAIT_MS): void {
    const { clock, writer } = this.parts;
    const deadline = clock.now() + waitMs;
    if (this.pending !== "none" || this.retry.isSet) this.send();
    writer.waitWhile(() => this.underWay !== undefined, clock, deadline);
    if (this.retry.isSet) this.pending = "urgent";
    this.retry.cancel();
    this.later.cancel();
  }

  /** Waits until the file can be read again. After that it is left alone, even if the disk reports a failure. */
  close(): void {
    this.flush(LAST_WAIT_MS);
    this.closed = true;
    this.resolveOutcomes(Infinity, "ETIMEDOUT");
  }

  private get isWriting(): boolean {
    return this.underWay?.written === false;
  }

  private waitForWrite(deadline: number): void {
    this.parts.writer.waitWhile(() => this.isWriting, this.parts.clock, deadline);
  }

  private send(): void {
    const { clock, writer, path } = this.parts;
    const text = this.parts.text();
    const now = clock.now();
    const outcome = this.nextOutcome;
    // A save ahead of the budget is not charged to it. The debt would grow without end, and hold up later saves.
    if (this.pending === "ordinary" && now >= this.budget.nextAt)
      this.budget.spend(now, Buffer.byteLength(text) * MS_PER_BYTE);
    this.pending = "none";
    this.dueAt = Infinity;
    this.nextOutcome = undefined;
    this.later.cancel();
    this.retry.cancel();
    try {
      const terms = { room: roomFor(text, this.parts.blocks()), urgent: this.urgentUnsaved };
      const serial = writer.write(path, text, (progress) => this.progressed(progress), terms);
      this.underWay = { serial, written: false };
      if (outcome) this.outcomes.set(serial, outcome);
    } catch (error) {
      outcome?.resolve(detailOf(error));
      this.noteResult("written", detailOf(error));
    }
  }

  private progressed({ serial, step, error, diverted }: Progress): void {
    if (this.closed) return;
    if (serial === this.underWay?.serial) {
      if (step === "written" && error === undefined) this.underWay.written = true;
      else this.underWay = undefined;
      if (step === "flushed" && error === undefined) this.urgentUnsaved = this.pending === "urgent";
      if (this.pending !== "none") this.later.set(this.parts.clock.now());
    }
    if (step === "flushed" || error !== undefined) this.resolveOutcomes(serial, error);
    this.noteResult(step, error);
    if (diverted && !this.inReserve) this.parts.diverted(diverted);
    if (step === "flushed") this.inReserve = diverted !== undefined;
  }

  /** A text holds all that the earlier ones held, and the writer may skip those. */
  private resolveOutcomes(upTo: number, error: string | undefined): void {
    for (const [serial, outcome] of this.outcomes) {
      if (serial > upTo) continue;
      this.outcomes.delete(serial);
      outcome.resolve(error);
    }
  }

  private noteResult(step: Progress["step"], error: string | undefined): void {
    this.errors[step] = error;
    if (error !== undefined) this.retry.set(this.parts.clock.now() + RETRY_MS);
    this.parts.report(this.errors.written ?? this.errors.flushed);
  }
}
