// Lets the time of a test pass: played where something can happen, and skipped where nothing can.
import { setImmediate as nextTurn } from "node:timers/promises";
import { RAMP_STEP_MS } from "../simulation/ramps";
import type { Quiet } from "./quiet";
import type { TestPlant } from "./test-plant";

/** A ramp crosses a skip in so many parts, so that a chart can show it. */
const RAMP_PARTS = 8;

export interface Observer {
  /** After each timer. It throws to end the run. */
  played(): void;
  /** When all that is due at one moment has happened. It throws to end the run. @returns when to look again at the latest */
  look(): number;
  /** In the middle of a skip, when only ramps have moved. */
  glance(): void;
}

export class Player {
  /** Undefined while nothing may be skipped. */
  quiet: Quiet | undefined;

  constructor(
    private readonly under: TestPlant,
    private readonly observer: Observer,
  ) {}

  /** @returns whether `isDone` came true by `until` */
  async play(until: number, isDone: () => boolean = () => false): Promise<boolean> {
    const { clock } = this.under;
    for (;;) {
      // Whatever a timer has begun with promises ends before the next.
      await nextTurn();
      this.observer.played();
      if (clock.nextAt <= clock.now()) {
        clock.playTowards(clock.now());
        continue;
      }
      const stopAt = Math.min(until, this.observer.look());
      if (isDone()) return true;
      if (clock.now() >= until) return false;
      const quietUntil = this.quiet?.until(stopAt);
      if (quietUntil === undefined) clock.playTowards(stopAt);
      else this.skipTo(quietUntil);
    }
  }

  /** Ramps go on meanwhile, and at the end in their usual steps, since a module's filter must have seen those. */
  private skipTo(time: number): void {
    const { clock, site } = this.under;
    const allRamps = [...site.simulations].map(({ ramps }) => ramps);
    const moving = allRamps.flatMap((ramps) => ramps.moving);
    const fineFrom = time - Math.max(0, ...moving.map(({ module }) => module.filterMs));
    const partMs = moving.length > 0 ? Math.max((fineFrom - clock.now()) / RAMP_PARTS, RAMP_STEP_MS) : Infinity;
    while (clock.now() < time) {
      const now = clock.now();
      clock.skipTo(now < fineFrom ? Math.min(now + partMs, fineFrom) : Math.min(now + RAMP_STEP_MS, time));
      for (const ramps of allRamps) ramps.step();
      this.observer.glance();
    }
  }
}
