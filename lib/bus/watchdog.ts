import type { Clock } from "../base/clock";
import { Wakeup } from "../base/wakeup";
import type { Request } from "../modbus/request";
import { cancelled } from "./faults";
import type { Job, Ticket } from "./job";

export interface WatchdogSettings {
  /** Undefined while it is not known: every gap of unknown length then counts as too long. */
  readonly timeoutMs: number | undefined;
  /**
   * The "off" frames that must go out before any other once the timeout may have run out. Any other frame could make
   * the module put its relays back as they were.
   */
  readonly firstFrames: readonly Request[];
}

/**
 * Shares of the timeout, counted from the last frame that the module answered. After the first a keep-alive read is
 * due, after the second it jumps the queue, and after the third the timeout may have run out.
 */
const FEED_AFTER = 1 / 3;
const HURRY_AFTER = 0.8;
const LAPSED_AFTER = 0.95;

const RETRY_MS = 250;

/** Keeps a module's communication timeout from running out, and knows when it may have. */
export class Watchdog {
  /** Its keep-alive read has jumped the queue, and may not do so again until other traffic has had a turn. */
  hurried = false;
  /** Told of each first frame that the module has confirmed, since no command of the flow's made those relays move. */
  onFirstFrame: ((request: Request) => void) | undefined;
  private settings: WatchdogSettings | undefined;
  private fedAt: number | undefined;
  private unsentFirstFrames: readonly Request[] = [];
  /** The keep-alive read that waits in the queue. Every answered frame postpones it. */
  private feed: Ticket | undefined;
  private readonly retry: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly submit: (job: Omit<Job, "request">) => Ticket,
  ) {
    this.retry = new Wakeup(clock.routine, () => this.keepFed());
  }

  set(settings: WatchdogSettings | undefined): void {
    this.settings = settings;
    this.unsentFirstFrames = this.unsentFirstFrames.length > 0 ? (settings?.firstFrames ?? []) : [];
    const { feed } = this;
    this.feed = undefined;
    feed?.withdraw(cancelled());
    this.retry.cancel();
    this.keepFed();
  }

  /** The module answered a frame that went out at `sentAt`. */
  fed(sentAt: number): void {
    this.fedAt = sentAt;
    this.feed?.reschedule("guarded", this.timeAtShare(FEED_AFTER));
  }

  /** The frame that must reach the module before any other, if it would arrive at `arrivesAt`. */
  firstFrame(arrivesAt: number): Request | undefined {
    if (this.settings && arrivesAt > this.timeAtShare(LAPSED_AFTER)) this.unsentFirstFrames = this.settings.firstFrames;
    return this.unsentFirstFrames[0];
  }

  /** @param confirmed false if the module refused it */
  firstFrameDone(request: Request, confirmed: boolean): void {
    this.unsentFirstFrames = this.unsentFirstFrames.filter((frame) => frame !== request);
    if (confirmed) this.onFirstFrame?.(request);
  }

  /**
   * Moves the keep-alive read to the front of the queue if it cannot wait until `freeAt`.
   * @returns whether it did
   */
  hurry(freeAt: number): boolean {
    if (!this.feed || this.hurried || freeAt < this.timeAtShare(HURRY_AFTER)) return false;
    this.feed.reschedule("urgent", this.clock.now());
    return (this.hurried = true);
  }

  /** When `share` of the timeout will have passed since the module was last fed. */
  private timeAtShare(share: number): number {
    const { fedAt } = this;
    if (fedAt === undefined) return -Infinity;
    return fedAt + this.clock.skippedSince(fedAt) + (this.settings?.timeoutMs ?? Infinity) * share;
  }

  private keepFed(): void {
    if (!this.settings?.timeoutMs) return;
    const feed = this.submit({
      priority: "guarded",
      dueAt: Math.max(this.timeAtShare(FEED_AFTER), this.clock.now()),
      patient: true,
    });
    this.feed = feed;
    const ended = (failed: boolean): void => {
      if (this.feed !== feed) return;
      this.feed = undefined;
      if (failed) this.retry.set(this.clock.now() + RETRY_MS);
      else this.keepFed();
    };
    feed.result.then(
      () => ended(false),
      () => ended(true),
    );
  }
}
