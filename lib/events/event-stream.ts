import type { Clock } from "../base/clock";
import { asFault, type Fault } from "../base/fault";
import { Wakeup } from "../base/wakeup";
import type { NewEvent, PlantEvent } from "./event";
import { passes, type EventFilter } from "./filter";

/** Listeners hear of an event this much later, so that the frame of a trip has left first. */
const DELAY_MS = 50;

/** One turn of the event loop delivers for this long at most. The bus then has as long for itself. */
const TURN = { ms: 5, events: 200 };

/** Beyond this, the oldest events that a listener has yet to hear are dropped, and it is told so. */
export const MOST_WAITING_EVENTS = 50_000;

export interface EventListener {
  /** The next event waits for a promise that this returns. No other listener does. */
  hear(event: PlantEvent): unknown;
  /** `hear` has thrown, or events were dropped. It is told once, until an event goes through again. */
  failed(fault: Fault): void;
}

/** One listener's own queue, so that it can hold up nobody else. */
class Subscription {
  private waiting: PlantEvent[] = [];
  private busy = false;
  private failing = false;
  private readonly wakeup: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly listener: EventListener,
    private readonly filter: EventFilter,
  ) {
    this.wakeup = new Wakeup(clock, () => this.deliver());
  }

  add(event: PlantEvent): void {
    if (!passes(event, this.filter)) return;
    this.waiting.push(event);
    if (this.waiting.length > MOST_WAITING_EVENTS) {
      const dropped = this.waiting.splice(0, MOST_WAITING_EVENTS / 10).length;
      this.fail(new Error(`a listener is too slow, and ${dropped} events were dropped`));
    }
    if (!this.wakeup.isSet && !this.busy) this.wakeup.set(this.clock.now() + DELAY_MS);
  }

  /** Hands over all that waits, now. */
  flush(): void {
    this.wakeup.cancel();
    for (const event of this.waiting.splice(0)) this.tell(event);
  }

  close(): void {
    this.waiting = [];
    this.wakeup.cancel();
  }

  private deliver(): void {
    const end = this.clock.now() + TURN.ms;
    for (let count = 0; count < TURN.events && !this.busy && this.clock.now() < end; count++) {
      const event = this.waiting.shift();
      if (event) this.tell(event);
      else return;
    }
    this.carryOn();
  }

  private carryOn(): void {
    if (this.waiting.length > 0 && !this.busy) this.wakeup.set(this.clock.now() + TURN.ms);
  }

  private tell(event: PlantEvent): void {
    try {
      const result = this.listener.hear(event);
      if (result instanceof Promise) void this.waitFor(result);
      else this.failing = false;
    } catch (error) {
      this.fail(error);
    }
  }

  private async waitFor(work: Promise<unknown>): Promise<void> {
    this.busy = true;
    await work.then(
      () => (this.failing = false),
      (error: unknown) => this.fail(error),
    );
    this.busy = false;
    this.carryOn();
  }

  private fail(error: unknown): void {
    if (this.failing) return;
    this.failing = true;
    try {
      this.listener.failed(asFault(error));
    } catch {
      // There is nobody left to tell, and the plant must go on.
    }
  }
}

/** Carries events to listeners. None runs in the turn that emits, so one that throws or is slow harms nobody. */
export class EventStream {
  private readonly subscriptions = new Set<Subscription>();

  constructor(private readonly clock: Clock) {}

  /** @returns a function that removes the listener */
  on(listener: EventListener, filter: EventFilter = {}): () => void {
    const subscription = new Subscription(this.clock, listener, filter);
    this.subscriptions.add(subscription);
    return () => {
      this.subscriptions.delete(subscription);
      subscription.close();
    };
  }

  emit(given: NewEvent): void {
    if (this.subscriptions.size === 0) return;
    const { kind, station = "", stationIds = [], name, text, from = null, to = null, value = null, by = "" } = given;
    const time = this.clock.wall();
    const event = Object.freeze(
      Object.assign({}, given, { time, kind, station, stationIds, name, text, from, to, value, by }),
    );
    for (const subscription of this.subscriptions) subscription.add(event);
  }

  /** For a shutdown, after the last offs. */
  flush(): void {
    for (const subscription of this.subscriptions) subscription.flush();
  }
}
