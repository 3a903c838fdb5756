import type { Clock } from "../../base/clock";
import { deferred, type Deferred } from "../../base/deferred";
import { asFault, type Fault } from "../../base/fault";
import { Wakeup } from "../../base/wakeup";
import { cancelled } from "../../bus/faults";
import type { Job, Priority, Ticket } from "../../bus/job";
import { Meter } from "../../bus/meter";
import type { Request } from "../../modbus/request";
import { tooManyReads } from "./faults";

export const MOST_WAITING_READS = 1000;
/** How long a read waits for a module that is offline. */
const PATIENCE_MS = 2000;
const RETRY_MS = { least: 250, most: 1000 };

/** Sends one request of a cycle. */
export type CycleAsk = (
  request: Request,
  more?: Pick<Job, "extraMs" | "once" | "sent" | "tentative">,
) => Promise<Uint8Array>;

export interface Polled {
  submit(job: Job): Ticket;
  /** One cycle: it reads the module and publishes the result. */
  poll(ask: CycleAsk): Promise<void>;
  failed(fault: Fault): void;
  /** When a cycle is needed whatever the poll rate. */
  needsReadAt(): number;
  /** When the values of a module that answers are halfway to being stale. `Infinity` for any other module. */
  agingAt(): number;
  /** See `Bus.slowMs`. */
  slowMs(): number;
}

/** The calls of `read` that wait for one cycle. */
interface Readers extends Deferred<void> {
  count: number;
}

interface Cycle {
  readonly dueAt: number;
  readers?: Readers;
  /** Somebody waits for it. */
  wanted: boolean;
  /** A frame has gone out, so it is too old for a read that comes now. */
  begun: boolean;
  ticket?: Ticket;
}

/**
 * Reads one module for all of its users. A cycle is one complete read, of one or more requests. There is one at a time,
 * so nothing piles up however slow the wire is.
 */
export class Poller {
  readonly cycles: Meter;
  periodMs = 0;
  guarded = false;
  private dueAt: number;
  /** A cycle is wanted now: at the start, or because something has changed. */
  private poked = true;
  private failure: { readonly fault: Fault; readonly retryAt: number } | undefined;
  private cycle: Cycle | undefined;
  private nextReaders: Readers | undefined;
  private stopped = false;
  private readonly wakeup: Wakeup;
  private readonly patience: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly module: Polled,
  ) {
    this.cycles = new Meter(clock.now());
    this.dueAt = clock.now();
    this.wakeup = new Wakeup(clock.routine, () => this.plan());
    this.patience = new Wakeup(clock, () => this.failure && this.failReaders(this.failure.fault));
    this.wakeup.set(clock.now());
  }

  setRate(periodMs: number, guarded: boolean): void {
    if (periodMs === this.periodMs && guarded === this.guarded) return;
    this.dueAt = this.periodMs === 0 ? this.clock.now() : Math.min(this.dueAt, this.clock.now() + periodMs);
    this.periodMs = periodMs;
    this.guarded = guarded;
    this.replan();
  }

  /** Resolves once a cycle whose frames all went out after this call has been published. */
  read(): Promise<void> {
    if (this.stopped) return Promise.reject(cancelled());
    const fresh = (): Readers => ({ ...deferred(), count: 0 });
    const readers = this.cycle && !this.cycle.begun ? (this.cycle.readers ??= fresh()) : (this.nextReaders ??= fresh());
    if (readers.count >= MOST_WAITING_READS) return Promise.reject(tooManyReads(MOST_WAITING_READS));
    readers.count++;
    if (this.failure && !this.patience.isSet)
      this.patience.set(this.clock.now() + PATIENCE_MS + 2 * this.module.slowMs());
    if (this.cycle && !this.cycle.wanted) {
      this.cycle.wanted = true;
      this.cycle.ticket?.reschedule(this.priorityOf(this.cycle), this.cycle.dueAt);
    }
    this.replan();
    return readers.promise;
  }

  /** Somebody waits for the cycle that is under way, so it must read every channel. */
  get isWanted(): boolean {
    return this.cycle?.wanted === true;
  }

  /** Asks for a cycle soon. */
  poke(): void {
    this.poked = true;
    this.replan();
  }

  /**
   * Plans the next cycle anew. That happens from a timer, so that changes which are made together are all taken into
   * account.
   */
  replan(): void {
    if (!this.cycle && !this.stopped) this.wakeup.set(this.clock.now());
  }

  /**
   * Other traffic has shown that the module is gone, so it is read until it is back. A cycle that is under way finds
   * that out by itself.
   */
  missing(fault: Fault): void {
    if (this.cycle) return;
    this.fail(fault);
    this.replan();
  }

  stop(): void {
    this.stopped = true;
    this.wakeup.cancel();
    this.cycle?.ticket?.withdraw(cancelled());
    this.failReaders(cancelled());
  }

  private plan(): void {
    if (this.stopped) return;
    if (this.cycle) return this.hurry(this.cycle);
    const now = this.clock.now();
    const wantedAt = this.poked || this.nextReaders ? now : this.failure ? Infinity : this.module.needsReadAt();
    const dueAt = Math.min(wantedAt, this.failure?.retryAt ?? (this.periodMs > 0 ? this.dueAt : Infinity));
    if (dueAt > now) return this.wakeup.set(dueAt);
    this.cycle = { dueAt, readers: this.nextReaders, wanted: wantedAt <= now, begun: false };
    this.nextReaders = undefined;
    this.poked = false;
    void this.run(this.cycle);
  }

  private async run(cycle: Cycle): Promise<void> {
    try {
      await this.module.poll((request, more) => this.ask(cycle, request, more));
      // No channel was due. The next cycle must still wait for its time.
      if (!cycle.begun) this.advance();
      this.failure = undefined;
      this.patience.cancel();
      this.cycles.add(1, this.clock.now());
      cycle.readers?.resolve();
    } catch (error) {
      this.fail(asFault(error));
    }
    this.cycle = undefined;
    this.plan();
  }

  private fail(fault: Fault): void {
    const pauseMs = Math.min(Math.max(this.periodMs || RETRY_MS.most, RETRY_MS.least), RETRY_MS.most);
    this.failure = { fault, retryAt: this.clock.now() + pauseMs };
    if (!this.stopped) this.module.failed(fault);
    this.failReaders(fault);
  }

  private ask(cycle: Cycle, request: Request, more?: Parameters<CycleAsk>[1]): Promise<Uint8Array> {
    if (this.stopped) return Promise.reject(cancelled());
    const sent = (): void => {
      if (!cycle.begun) this.advance();
      cycle.begun = true;
      more?.sent?.();
    };
    cycle.ticket = this.module.submit({
      ...more,
      priority: this.priorityOf(cycle),
      dueAt: cycle.dueAt,
      request: () => request,
      sent,
    });
    if (this.guarded && !this.aging) this.wakeup.set(this.module.agingAt());
    return cycle.ticket.result;
  }

  /** Many relays that start together must not hold a poll back until its interlocks trip, so it joins the writes. */
  private get aging(): boolean {
    return this.guarded && this.clock.now() >= this.module.agingAt();
  }

  private hurry(cycle: Cycle): void {
    if (this.aging) cycle.ticket?.reschedule(this.priorityOf(cycle), cycle.dueAt);
  }

  /**
   * Polls that are long overdue are not made up for, so a stall is followed by no burst and an overload is shared
   * evenly.
   */
  private advance(): void {
    const now = this.clock.now();
    if (this.dueAt <= now) this.dueAt = Math.max(this.dueAt + this.periodMs, now + this.periodMs / 4);
  }

  private priorityOf(cycle: Cycle): Priority {
    if (this.aging) return "write";
    return this.guarded ? "guarded" : cycle.wanted ? "read" : "poll";
  }

  private failReaders(fault: Fault): void {
    this.patience.cancel();
    this.cycle?.readers?.reject(fault);
    this.nextReaders?.reject(fault);
    this.nextReaders = undefined;
    if (this.cycle) this.cycle.readers = undefined;
  }
}
