const WINDOW_MS = 5000;

/** A rate over the last five to ten seconds. It needs no timer. */
export class Meter {
  private older = { since: 0, sum: 0 };
  private newer = { since: 0, sum: 0 };

  constructor(now: number) {
    this.older.since = now;
    this.newer.since = now;
  }

  add(amount: number, now: number): void {
    this.turn(now);
    this.newer.sum += amount;
  }

  perSecond(now: number): number {
    this.turn(now);
    return (1000 * (this.older.sum + this.newer.sum)) / Math.max(now - this.older.since, 1000);
  }

  private turn(now: number): void {
    const windows = Math.floor((now - this.newer.since) / WINDOW_MS);
    if (windows === 0) return;
    const since = this.newer.since + windows * WINDOW_MS;
    this.older = windows === 1 ? this.newer : { since: since - WINDOW_MS, sum: 0 };
    this.newer = { since, sum: 0 };
  }
}
