import { TICKET_MS } from "../protocol";

/** @returns the ticket, or undefined if the server refuses one. It rejects if the server cannot be reached. */
export type FetchTicket = (page: string) => Promise<string | undefined>;

/** Two renewals may fail before a ticket ends. A refusal waits as long, since it may make the browser ask for a password. */
const RENEW_MS = TICKET_MS / 3;
const RETRY_MS = 1000;

/** The page's proof that it may be looked at, kept fresh. */
export class Ticket {
  value: string | undefined;
  /** The login that protects the page's address does not let this browser pass. */
  isRefused = false;
  private page: string | undefined;
  private fetchedAt = -Infinity;
  private pauseMs = RETRY_MS;
  private isFetching = false;

  constructor(
    private readonly now: () => number,
    private readonly fetch: FetchTicket,
    private readonly fetched: () => void,
  ) {}

  /** The node has not taken the ticket, and says where to get one. */
  replace(page: string): void {
    this.page = page;
    if (!this.isRefused) this.pauseMs = RETRY_MS;
    this.check();
  }

  check(): void {
    if (this.page === undefined || this.isFetching || Math.abs(this.now() - this.fetchedAt) < this.pauseMs) return;
    void this.renew(this.page);
  }

  private async renew(page: string): Promise<void> {
    this.isFetching = true;
    this.fetchedAt = this.now();
    try {
      this.value = await this.fetch(page);
    } catch {
      this.pauseMs = RETRY_MS;
      return;
    } finally {
      this.isFetching = false;
    }
    this.isRefused = this.value === undefined;
    this.pauseMs = RENEW_MS;
    this.fetched();
  }
}
