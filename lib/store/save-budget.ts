export interface SaveRate {
  /** So many saves may follow each other after a quiet time. */
  readonly atOnce: number;
  /** After those, they average one in this time. */
  readonly everyMs: number;
}

/** Limits saves, so that a chattering contact does not wear out an SD card. */
export class SaveBudget {
  /** The time at which the saves so far will have been earned back. */
  private spentUntil = -Infinity;

  constructor(private readonly rate: SaveRate) {}

  /** The earliest time for the next save. */
  get nextAt(): number {
    return this.spentUntil - (this.rate.atOnce - 1) * this.rate.everyMs;
  }

  /** @param costMs for a save that counts as more than one */
  spend(now: number, costMs = 0): void {
    this.spentUntil = Math.max(this.spentUntil, now) + Math.max(this.rate.everyMs, costMs);
  }
}
