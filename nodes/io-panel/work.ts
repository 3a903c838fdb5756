// Long work in slices, so that other flows go on beside it.
import type { Clock } from "../../lib/base/clock";
import { Wakeup } from "../../lib/base/wakeup";

/** It yields wherever it may be interrupted. */
export type Work<Result = void> = Generator<void, Result, void>;

/** A slice ends after so many steps, or when they have taken so long. */
const SLICE = { steps: 1000, ms: 4 };

export function atOnce<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Does one piece of work at a time. After each slice the rest of the process has as long for itself. */
export class SlicedWorker {
  private work: Work | undefined;
  private readonly nextSlice: Wakeup;

  /** @param ended is told what the work has thrown, if it has */
  constructor(
    private readonly clock: Clock,
    private readonly ended: (error?: unknown) => void,
  ) {
    this.nextSlice = new Wakeup(clock, () => this.slice());
  }

  get isBusy(): boolean {
    return this.work !== undefined;
  }

  start(work: Work): void {
    this.work = work;
    this.slice();
  }

  /** Drops the work, and tells nobody. */
  cancel(): void {
    this.work = undefined;
    this.nextSlice.cancel();
  }

  private slice(): void {
    const end = this.clock.now() + SLICE.ms;
    try {
      for (let steps = 0; steps < SLICE.steps && this.clock.now() < end; steps++) {
        if (this.work?.next().done !== false) return this.finish();
      }
    } catch (error) {
      return this.finish(error);
    }
    this.nextSlice.set(this.clock.now() + SLICE.ms);
  }

  private finish(error?: unknown): void {
    this.work = undefined;
    this.ended(error);
  }
}
