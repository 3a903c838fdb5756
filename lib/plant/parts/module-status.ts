import type { Clock } from "../../base/clock";
import { Wakeup } from "../../base/wakeup";
import type { ModuleSummary } from "../../io/inputs/module-summary";

/** Each status goes to every open editor, so values are shown no more often than this. */
const EVERY_MS = 250;

/** Tells a module node what its status is to show, when that has changed. */
export class ModuleStatus {
  private told = "";
  private lookedAt = -Infinity;
  private readonly later: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly summary: () => ModuleSummary,
    private readonly tell: (summary: ModuleSummary) => void,
  ) {
    this.later = new Wakeup(clock, () => this.renew());
  }

  /** The module's health may have changed. */
  renew(): void {
    const summary = this.summary();
    const json = JSON.stringify(summary);
    this.later.cancel();
    this.lookedAt = this.clock.now();
    if (json !== this.told) this.tell(summary);
    this.told = json;
  }

  /** Only a value may have changed. */
  renewSoon(): void {
    if (this.clock.now() >= this.lookedAt + EVERY_MS) this.renew();
    else this.later.set(this.lookedAt + EVERY_MS);
  }

  close(): void {
    this.later.cancel();
  }
}
