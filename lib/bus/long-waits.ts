import type { BusDevice } from "./bus-device";
import { MOST_MS } from "./reply-time";

const MOST_KEPT = 64;

interface Wait {
  readonly device: BusDevice;
  readonly from: number;
  /** It counts as long from this time on. */
  readonly longAt: number;
  /** When it ended, or will at the latest. */
  readonly until: number;
  /** `gateway` is exception 0B. */
  readonly answeredBy?: "device" | "gateway";
  /** It went on through the next frame, so the answer was not the device's. See `interrupt`. */
  readonly wasInterrupted?: boolean;
}

/**
 * The waits for a reply that outlasted any learned timeout, because a device is slow or a gateway held the line. No
 * module can be read meanwhile, and that is no fault of theirs.
 */
export class LongWaits {
  private readonly ended: Wait[] = [];
  private current: Wait | undefined;
  private interrupted: Wait | undefined;

  begin(device: BusDevice, now: number, wireMs: number, waitMs: number): void {
    const from = now + wireMs;
    const until = from + waitMs;
    const { interrupted } = this;
    this.interrupted = undefined;
    if (interrupted && now < interrupted.until) this.current = { ...interrupted, until };
    else this.current = waitMs > MOST_MS ? { device, from: now, longAt: from + MOST_MS, until } : undefined;
  }

  /**
   * The bus's second connection has cost it the first. The gateway may still hold the line for the frame that was cut
   * off, so its wait goes on while the bus connects again, and until the next frame ends.
   */
  interrupt(now: number): void {
    const { current } = this;
    this.current = undefined;
    this.interrupted = current && { ...current, until: Math.max(current.until, now + MOST_MS), wasInterrupted: true };
  }

  end(now: number, answeredBy: Wait["answeredBy"]): void {
    const { current } = this;
    this.current = undefined;
    if (current && now >= current.longAt) this.ended.push({ ...current, until: now, answeredBy });
    if (this.ended.length > MOST_KEPT) this.ended.shift();
  }

  /**
   * When the values that `device` gave at `readAt` go stale: at `staleAt`, put off by the long waits before then. Its
   * own misses put nothing off, and of the waits that nobody answered only one does, so a dead line still shows soon.
   */
  putOff(device: BusDevice, readAt: number, staleAt: number, now: number): number {
    const current = this.current ?? this.interrupted;
    let missed = false;
    for (const wait of current && now >= current.longAt ? [...this.ended, current] : this.ended) {
      if (wait.until <= readAt || wait.longAt > staleAt) continue;
      const isSlowReply = wait === current || wait.wasInterrupted ? device.isSlow : wait.answeredBy === "device";
      if (wait.device === device ? !isSlowReply : missed && !wait.answeredBy) continue;
      missed ||= !wait.answeredBy;
      staleAt += wait.until - wait.from;
    }
    return staleAt;
  }
}
