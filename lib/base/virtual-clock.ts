import type { Clock, Timer } from "./clock";
import { TimerQueue } from "./timer-queue";

/** Lets promises, and whatever they queued with `setImmediate`, run. */
const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** Simulated time for tests and the benchmark. Unlike faked global timers it keeps fractions, which frames at 115200 baud need. */
export class VirtualClock implements Clock {
  /** The wall clock's reading at time 0. Change it to make the wall clock jump. */
  epoch = Date.UTC(2026, 0, 1);
  leadMs = 0;
  readonly routine: Clock = this;
  private time = 0;
  private readonly timers = new TimerQueue();

  /** @param turns event-loop turns granted after each timer; a message needs one for each Node-RED wire it crosses */
  constructor(private readonly turns = 1) {}

  now(): number {
    return this.time;
  }

  wall(): number {
    return this.epoch + Math.floor(this.time);
  }

  at(time: number, action: () => void): Timer {
    return this.timers.add(time, action);
  }

  exactlyAt(time: number, action: () => void): Timer {
    return this.at(time, action);
  }

  holdUntil(time: number): void {
    this.time = Math.max(this.time, time);
  }

  skippedSince(): number {
    return 0;
  }

  get pendingTimers(): number {
    return this.timers.size;
  }

  async advance(ms: number): Promise<void> {
    const end = this.time + ms;
    await this.runWhile(() => true, end);
    this.time = Math.max(this.time, end);
  }

  /** Advances until `promise` settles, and passes its outcome on. */
  async until<T>(promise: Promise<T>, limitMs = 60_000): Promise<T> {
    let waiting = true;
    const stop = (): void => {
      waiting = false;
    };
    promise.then(stop, stop);
    await this.runWhile(() => waiting, this.time + limitMs);
    if (waiting) throw new Error(`Still waiting after ${limitMs} ms of simulated time.`);
    return promise;
  }

  /** Time passes and no timer runs, as when the event loop is blocked. */
  stall(ms: number): void {
    this.time += ms;
  }

  private async runWhile(wanted: () => boolean, end: number): Promise<void> {
    for (;;) {
      for (let turn = 0; turn < this.turns; turn++) await nextTurn();
      const { nextAt, size } = this.timers;
      if (!wanted() || size === 0 || nextAt > Math.max(end, this.time)) return;
      this.time = Math.max(this.time, nextAt);
      this.timers.runNext();
    }
  }
}
