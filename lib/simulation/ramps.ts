// The analog inputs of one simulated bus that move by themselves.
import type { Clock } from "../base/clock";
import { Wakeup } from "../base/wakeup";
import type { SimDescribed, SimModule } from "../simulator";

export const RAMP_STEP_MS = 50;

export type Simulated = SimModule | SimDescribed;

export interface Ramp {
  readonly module: Simulated;
  readonly id: string;
  /** As a share of a module's span, or in the numbers that a described device's registers hold. */
  readonly perSecond: number;
}

export interface RampHost {
  /** @returns false if the input is at the end of its range, and has not moved */
  move(ramp: Ramp, by: number): boolean;
  /** All have been moved. */
  stepped(): void;
  rateChanged(module: Simulated): void;
}

const sameInput = (a: Ramp, b: Ramp): boolean => a.module === b.module && a.id === b.id;

export class Ramps {
  /** The moment up to which the inputs have been moved. */
  steppedAt = 0;
  private readonly byOwner = new Map<string, Ramp>();
  /** One for each input. Those of several owners add up, as an inflow and a pump do. */
  private sums: readonly Ramp[] = [];
  private readonly stuck = new Set<Ramp>();
  private readonly stepper: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly host: RampHost,
  ) {
    this.stepper = new Wakeup(clock.routine, () => this.step());
  }

  /** The inputs that are moving, each with its whole rate. */
  get moving(): Ramp[] {
    return this.sums.filter((ramp) => !this.stuck.has(ramp));
  }

  /** Without `ramp`, the owner's ends. */
  set(owner: string, ramp?: Ramp): void {
    const before = this.byOwner.get(owner);
    const after = ramp?.perSecond ? ramp : undefined;
    const isSame =
      before && after ? sameInput(before, after) && before.perSecond === after.perSecond : before === after;
    if (isSame) return;
    this.step();
    if (after) this.byOwner.set(owner, after);
    else this.byOwner.delete(owner);
    this.addUp();
    for (const changed of [before, after]) if (changed) this.host.rateChanged(changed.module);
  }

  /** Brings the inputs up to this moment. */
  step(): void {
    const now = this.clock.now();
    const seconds = (now - this.steppedAt) / 1000;
    this.steppedAt = now;
    this.planStep();
    if (seconds === 0 || this.sums.length === 0) return;
    for (const ramp of this.sums) {
      const hasMoved = this.host.move(ramp, ramp.perSecond * seconds);
      if (hasMoved) this.stuck.delete(ramp);
      else this.stuck.add(ramp);
    }
    this.host.stepped();
  }

  /** An input may have been set away from the end of its range. */
  unstick(): void {
    this.stuck.clear();
  }

  clear(): void {
    this.byOwner.clear();
    this.addUp();
  }

  private addUp(): void {
    const all = [...this.byOwner.values()];
    const firsts = all.filter((ramp) => all.find((other) => sameInput(ramp, other)) === ramp);
    const sumOf = (ramp: Ramp): number =>
      all.reduce((sum, other) => (sameInput(ramp, other) ? sum + other.perSecond : sum), 0);
    this.sums = firsts.map((ramp) => ({ ...ramp, perSecond: sumOf(ramp) })).filter(({ perSecond }) => perSecond !== 0);
    this.stuck.clear();
    this.planStep();
  }

  private planStep(): void {
    this.stepper.set(this.sums.length > 0 ? this.clock.now() + RAMP_STEP_MS : Infinity);
  }
}
