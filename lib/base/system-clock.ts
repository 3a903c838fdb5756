import type { Clock, Timer } from "./clock";

/** `setTimeout` takes no more than this. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/**
 * The longest that `exactlyAt` holds the thread, asleep in the kernel. `setTimeout` counts whole milliseconds, and the
 * rest allows for the time that it takes to wake.
 */
const LONGEST_HOLD_MS = 1.25;

/** A sleep ends at least this late, so it is asked to end this early. Any rest is spent watching the clock. */
const OVERSLEEP_MS = 0.08;

/** About as long as it takes, just after a sleep, to choose a frame and make it. */
const LEAD_MS = 0.2;

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

function holdUntil(time: number): void {
  for (let left = time - performance.now(); left > 0; left = time - performance.now()) {
    if (left > OVERSLEEP_MS) Atomics.wait(neverNotified, 0, 0, left - OVERSLEEP_MS);
  }
}

/** `setTimeout` drops fractions and fires up to 1 ms early, so the clock is read again each time it fires. */
class SystemTimer implements Timer {
  private timeout: NodeJS.Timeout | undefined;
  private immediate: NodeJS.Immediate | undefined;

  constructor(
    private readonly time: number,
    private readonly action: () => void,
    private readonly holdMs: number,
  ) {
    this.arm(time - performance.now());
  }

  cancel(): void {
    clearTimeout(this.timeout);
    clearImmediate(this.immediate);
  }

  private arm(left: number): void {
    if (left <= this.holdMs) this.immediate = setImmediate(this.check);
    else this.timeout = setTimeout(this.check, Math.min(Math.ceil(left - this.holdMs), LONGEST_TIMEOUT_MS));
  }

  private readonly check = (): void => {
    const left = this.time - performance.now();
    if (left > this.holdMs) return this.arm(left);
    if (left > 0) holdUntil(this.time);
    this.action();
  };
}

export const systemClock: Clock = {
  now: () => performance.now(),
  wall: () => Date.now(),
  at: (time, action) => new SystemTimer(time, action, 0),
  exactlyAt: (time, action) => new SystemTimer(time, action, LONGEST_HOLD_MS),
  leadMs: LEAD_MS,
  holdUntil,
  get routine(): Clock {
    return systemClock;
  },
  skippedSince: () => 0,
};
