import type { Clock, Timer } from "../base/clock";
import { TimerQueue } from "../base/timer-queue";

interface Skip {
  readonly from: number;
  /** How much had been skipped before it. */
  readonly before: number;
}

/** The simulated time of a test. It begins at 0, and is either played, timer by timer, or skipped. */
export class SkippingClock implements Clock {
  readonly leadMs = 0;
  readonly routine: Clock;
  skippedMs = 0;
  private time = 0;
  private readonly timers = new TimerQueue();
  private readonly routineTimers = new TimerQueue();
  private readonly skips: Skip[] = [];

  /** @param epoch the wall clock's reading at time 0 */
  constructor(private readonly epoch: number) {
    const at = (time: number, action: () => void): Timer => this.routineTimers.add(time, action);
    this.routine = {
      now: () => this.now(),
      wall: () => this.wall(),
      at,
      exactlyAt: at,
      leadMs: 0,
      holdUntil: (time) => this.holdUntil(time),
      get routine(): Clock {
        return this;
      },
      skippedSince: (time) => this.skippedSince(time),
    };
  }

  /** When the next timer of any kind is due. */
  get nextAt(): number {
    return Math.min(this.timers.nextAt, this.routineTimers.nextAt);
  }

  /** When the next is due that is no routine. */
  get skipsUntil(): number {
    return this.timers.nextAt;
  }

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

  skippedSince(time: number): number {
    // Nearly all who ask want the last moments. A module that has never answered asks for all of time.
    if (time === -Infinity) return this.skippedMs;
    const first = this.skips[this.skips.findLastIndex(({ from }) => from < time) + 1];
    return first ? this.skippedMs - first.before : 0;
  }

  /** Runs the next timer, or goes to `limit` if none is due by then. */
  playTowards(limit: number): void {
    const { nextAt, timers, routineTimers } = this;
    this.holdUntil(Math.min(nextAt, limit));
    if (nextAt > this.time) return;
    (timers.nextAt === nextAt ? timers : routineTimers).runNext();
  }

  skipTo(time: number): void {
    const ms = time - this.time;
    if (ms <= 0) return;
    this.skips.push({ from: this.time, before: this.skippedMs });
    this.skippedMs += ms;
    this.time = time;
    this.routineTimers.postponeAll(ms);
  }
}
