import type { Clock, Timer } from "../base/clock";
import type { Answer, ReplyFinder } from "../modbus/reply-finder";

/**
 * After the event loop has stalled, Node runs timers before it reads waiting data. So a timeout counts only once the
 * loop has run for this long without a stall.
 */
const GRACE_MS = 15;
const MOST_GRACES = 4;

/** USB adapters hold back pieces of a frame for up to 50 ms. */
const NEXT_PIECE_MS = 80;

const NOTHING = new Uint8Array(0);

export interface Timing {
  /** Both frames and the silence between them. */
  readonly wireMs: number;
  readonly waitMs: number;
  /** An answer that comes sooner than this may belong to an earlier request. It is used only if no other follows. */
  readonly soonestMs: Readonly<Record<Answer["kind"], number>>;
}

export interface TimedAnswer {
  readonly answer: Answer;
  readonly tookMs: number;
}

/** The wait for the answer to one frame. */
export class Exchange {
  private deadline = Infinity;
  private timer: Timer | undefined;
  /** An answer that came too soon to be trusted; see `Timing.soonestMs`. */
  private early: TimedAnswer | undefined;
  private mostHeld = 0;
  private over = false;

  constructor(
    private readonly clock: Clock,
    readonly sentAt: number,
    readonly finder: ReplyFinder,
    readonly timing: Timing,
    private readonly done: (heard: TimedAnswer | undefined) => void,
  ) {}

  /** The frame has been written. The wait starts only now, since a write can be held up in Node's thread pool. */
  written(): void {
    if (!this.over && !this.early) this.waitUntil(this.clock.now() + this.timing.wireMs + this.timing.waitMs);
  }

  hear(bytes: Uint8Array): void {
    const now = this.clock.now();
    let answer = this.finder.push(bytes);
    // When two answers arrive together, the first belongs to an earlier request, so the last one counts.
    for (let next = answer; next && this.finder.heldBytes > 0; answer = next ?? answer)
      next = this.finder.push(NOTHING);
    const tookMs = now - this.sentAt;
    if (answer && tookMs >= this.timing.soonestMs[answer.kind]) return this.end({ answer, tookMs });
    if (answer) {
      if (!this.early)
        this.waitUntil(this.sentAt + Math.max(2 * this.timing.soonestMs.reply, this.timing.wireMs) + NEXT_PIECE_MS);
      this.early = { answer, tookMs };
    } else if (this.finder.sawMisfit) {
      if (now + NEXT_PIECE_MS < this.deadline) this.waitUntil(now + NEXT_PIECE_MS);
    } else if (this.finder.heldBytes > this.mostHeld) {
      this.mostHeld = this.finder.heldBytes;
      if (now + NEXT_PIECE_MS > this.deadline) this.waitUntil(now + NEXT_PIECE_MS);
    }
  }

  /** Stops waiting, and reports nothing. */
  abandon(): void {
    this.over = true;
    this.timer?.cancel();
  }

  private waitUntil(deadline: number): void {
    this.deadline = deadline;
    this.timer?.cancel();
    this.timer = this.clock.at(deadline - GRACE_MS, () => this.grace(MOST_GRACES));
  }

  /** Waits out the last `GRACE_MS`, and again, up to `left` times in all, if the event loop stalled meanwhile. */
  private grace(left: number): void {
    const due = this.clock.now() + GRACE_MS;
    this.timer = this.clock.at(due, () =>
      left > 1 && this.clock.now() > due + GRACE_MS / 3 ? this.grace(left - 1) : this.end(this.early),
    );
  }

  private end(heard: TimedAnswer | undefined): void {
    this.abandon();
    this.done(heard);
  }
}
