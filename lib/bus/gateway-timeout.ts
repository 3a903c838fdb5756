/** Longer than mbusd takes at its defaults to give a unit up. */
export const ANSWER_MS = 3000;

/**
 * A Modbus TCP gateway has a timeout of its own, and most end it with exception 0B. Until then the gateway holds the
 * line, and requests to other units would only time out behind it. So its answer is waited for, unless it has shown
 * that it may give none. Then the wait goes by how long its last 0B took, if it ever gave one.
 */
export class GatewayTimeout {
  /** How long the last exception 0B took. */
  tookMs: number | undefined;
  private staysSilent = false;

  constructor(private readonly modbusTcp: boolean) {}

  /** The least wait for a reply, unless the user has fixed it. */
  get waitMs(): number {
    if (!this.modbusTcp) return 0;
    return Math.max(this.staysSilent ? 0 : ANSWER_MS, 1.5 * (this.tookMs ?? 0));
  }

  answered(tookMs: number): void {
    this.tookMs = tookMs;
    this.staysSilent = false;
  }

  missed(waitedMs: number): void {
    if (waitedMs >= ANSWER_MS) this.staysSilent = true;
  }

  /** The silence may have been that of a dead connection. */
  connected(): void {
    this.staysSilent = false;
  }
}
