import type { Clock, Timer } from "../base/clock";

/** A timer of which only the newest start counts. */
export class OneShot {
  private timer?: Timer;

  constructor(private readonly clock: Clock) {}

  /** With no time to wait, `action` runs at once. */
  start(ms: number, action: () => void): void {
    this.cancel();
    if (ms > 0) this.timer = this.clock.at(this.clock.now() + ms, action);
    else action();
  }

  cancel(): void {
    this.timer?.cancel();
    this.timer = undefined;
  }
}
