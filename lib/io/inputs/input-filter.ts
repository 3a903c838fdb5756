import type { ChannelSettings } from "../device/settings";

/** Two reads this close together can both see a pulse bit that lasts only an instant. */
const SAME_PULSE_MS = 30;

/** Turns the level and the pulse bit of one input into its value: pulse, then invert, then debounce. */
export class InputFilter {
  /** The contact as last read, and as it has passed the debounce. */
  private level = false;
  private steady = false;
  /** Since when `level` has differed from `steady`. */
  private differsSince: number | undefined;
  /** The level rose and the pulse bit has not shown it yet. If the next read does, that is the same closure. */
  private pulseExpected = false;
  private pulseAt = -Infinity;

  settings: ChannelSettings = {};

  get value(): boolean {
    return this.valueOf(this.steady);
  }

  /** When a read could end the debounce. */
  get settlesAt(): number {
    return (this.differsSince ?? Infinity) + (this.settings.debounceMs ?? 0);
  }

  valueOf(closed: boolean): boolean {
    return closed !== (this.settings.invert ?? false);
  }

  /** The first read, or the first after a gap. Its pulse bit may be old, so it is dropped. */
  restart(level: boolean, pulse: boolean, now: number): void {
    this.level = level;
    this.steady = level;
    this.differsSince = undefined;
    this.pulseExpected = false;
    this.pulseAt = pulse ? now : -Infinity;
  }

  /** @returns whether the contact closed and opened again since the last read, and that passes the debounce */
  take(level: boolean, pulse: boolean, now: number): boolean {
    const closure = pulse && !level && !this.pulseExpected && now - this.pulseAt >= SAME_PULSE_MS;
    this.pulseExpected = level && !this.level && !pulse;
    this.pulseAt = pulse ? now : -Infinity;
    this.level = level;
    if (level === this.steady) this.differsSince = undefined;
    else if (closure || this.differsSince === undefined) this.differsSince = now;
    if (now >= this.settlesAt) {
      this.steady = level;
      this.differsSince = undefined;
    }
    return closure && !this.settings.debounceMs;
  }
}
