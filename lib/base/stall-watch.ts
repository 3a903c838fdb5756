import type { Clock } from "./clock";
import { Wakeup } from "./wakeup";

const TICK_MS = 100;

/** A timer this late is a stall, and no ordinary delay. */
const LEAST_STALL_MS = 400;

export interface Stall {
  /** When the process was last seen running before it, and first seen after it. */
  readonly beganAt: number;
  readonly endedAt: number;
  /** Its length, to a tenth of a second. */
  readonly ms: number;
}

/** Notices when the process stands still, as when another node blocks the event loop. */
export class StallWatch {
  private seenAt = Infinity;
  private last: Stall | undefined;
  private readonly ticker: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly stalled: (stall: Stall) => void,
  ) {
    this.ticker = new Wakeup(clock.routine, () => this.watch(true));
  }

  watch(on: boolean): void {
    this.look();
    this.seenAt = on ? this.clock.now() : Infinity;
    this.ticker.set(this.seenAt + TICK_MS);
  }

  /** The last stall, if it ended after `time`. */
  since(time: number): Stall | undefined {
    // After a stall, other timers may run and ask before our own does.
    this.look();
    return this.last && this.last.endedAt > time ? this.last : undefined;
  }

  /** Notes that the process runs at this moment. */
  look(): void {
    const beganAt = this.seenAt;
    const endedAt = this.clock.now();
    if (beganAt === Infinity) return;
    this.seenAt = endedAt;
    if (endedAt - beganAt - this.clock.skippedSince(beganAt) < TICK_MS + LEAST_STALL_MS) return;
    this.last = { beganAt, endedAt, ms: Math.floor((endedAt - beganAt) / TICK_MS) * TICK_MS };
    this.stalled(this.last);
  }
}
