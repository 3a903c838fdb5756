import type { Clock } from "../base/clock";
import { OneShot } from "./one-shot";
import type { Readings } from "./readings";

/** How long an "instant" pulse bit lasts: too short for two reads to see it, at any baud rate. */
const INSTANT_MS = 2;

export class DigitalInput {
  level = false;
  /** The level that it has while nobody presses it. */
  private restLevel = false;
  private latched = false;
  private roseAt = -Infinity;
  private readonly release: OneShot;

  constructor(
    readonly id: string,
    private readonly clock: Clock,
    private readonly wasSet: () => void,
  ) {
    this.release = new OneShot(clock);
  }

  set(level: boolean): void {
    this.release.cancel();
    if (level && !this.level) {
      this.latched = true;
      this.roseAt = this.clock.now();
    }
    this.level = level;
    this.restLevel = level;
    this.wasSet();
  }

  /** @param mayRestClosed it is a normally closed button if it is found closed, and a press then opens it */
  press(ms: number, mayRestClosed = false): void {
    const rest = mayRestClosed && this.restLevel;
    this.set(!rest);
    this.restLevel = rest;
    this.release.start(ms, () => this.set(rest));
  }

  pulse(reading: Readings["pulseBit"]): boolean {
    if (reading === "latched") return this.latched;
    return reading === "level" ? this.level : this.clock.now() - this.roseAt < INSTANT_MS;
  }

  clearLatch(): void {
    this.latched = false;
  }
}

export class Relay {
  /** The real contact. */
  on = false;
  private driven = false;
  private readonly travel: OneShot;

  constructor(
    readonly id: string,
    clock: Clock,
    private readonly moved: (relay: Relay) => void,
  ) {
    this.travel = new OneShot(clock);
  }

  drive(on: boolean, delayMs: number): void {
    if (on === this.driven && delayMs > 0) return;
    this.driven = on;
    this.travel.start(delayMs, () => {
      if (this.on === on) return;
      this.on = on;
      this.moved(this);
    });
  }
}
