/** Reads something again and again, one read at a time, so that answers do not pile up on a slow link. */
export class Refresher {
  private isReading = false;
  /** The next read is due so long after the last has ended. */
  private restMs = Infinity;
  private endedAt = 0;

  /** @param read never rejects */
  constructor(private readonly read: () => Promise<void>) {}

  /** Asks for a read, so long after the last one has ended. */
  after(ms: number): void {
    this.restMs = Math.min(this.restMs, ms);
    this.check();
  }

  /** The user waits for this one. */
  now(): void {
    this.after(0);
  }

  /** Call it at least once a second. */
  check(): void {
    if (this.isReading || performance.now() - this.endedAt < this.restMs) return;
    this.isReading = true;
    this.restMs = Infinity;
    void this.read().finally(() => {
      this.isReading = false;
      this.endedAt = performance.now();
      this.check();
    });
  }
}
