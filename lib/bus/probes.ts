import { MOST_MS } from "./reply-time";

/** The shares of the bus's time that short and long probes may take. Together they are a tenth. */
const SHORT_SHARE = 0.085;
const LONG_SHARE = 0.015;
/** Where each probe holds the line for seconds, they may take this share, so as to find a module within 10 s. */
const MOST_SHARE = 0.35;
const LONGEST_PERIOD_MS = 9000;

/** From the start of one short probe to the next. */
function periodMs(spentMs: number): number {
  return Math.max(Math.min(spentMs / SHORT_SHARE, LONGEST_PERIOD_MS), spentMs / MOST_SHARE);
}

/**
 * A probe is a request to a silent module, to see if it is back. This limits the time that probes take from other
 * modules. Most probes wait briefly, so that they can be frequent. A few wait long, so that a slow module is found too.
 * A probe that is answered does not count against the limit.
 */
export class Probes {
  /** See `periodMs`. It goes by the last probe. */
  periodMs = 0;
  private shortAt = -Infinity;
  private longAt: number | undefined;

  get nextAt(): number {
    return Math.min(this.shortAt, this.longAt ?? Infinity);
  }

  isLong(now: number): boolean {
    return now < this.shortAt;
  }

  missed(sentAt: number, spentMs: number): void {
    if (this.isLong(sentAt)) {
      this.longAt = sentAt + spentMs / LONG_SHARE;
    } else {
      this.periodMs = periodMs(spentMs);
      this.shortAt = sentAt + this.periodMs;
    }
  }

  /** A module has just been given up, after misses that cost about `spentMs` each. */
  begin(spentMs: number, now: number): void {
    this.periodMs = periodMs(spentMs);
    // The first probe comes early, unless it would hold the line for long.
    const pauseMs = spentMs > 2 * MOST_MS ? this.periodMs - spentMs : Math.min(this.periodMs, 1000);
    this.shortAt = Math.max(this.shortAt, now + pauseMs);
    this.longAt = Math.max(this.longAt ?? 0, now + spentMs / LONG_SHARE);
  }

  /** The connection is new, so what was silent may answer now. */
  allow(): void {
    this.shortAt = -Infinity;
  }
}
