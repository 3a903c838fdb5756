import type { Timer } from "./clock";

interface Entry {
  time: number;
  readonly action: () => void;
}

/** The timers of a simulated clock. Those of one time keep the order in which they were set. */
export class TimerQueue {
  /** Sorted with the next to run last. */
  private readonly entries: Entry[] = [];

  get size(): number {
    return this.entries.length;
  }

  /** `Infinity` if there is none. */
  get nextAt(): number {
    return this.entries.at(-1)?.time ?? Infinity;
  }

  add(time: number, action: () => void): Timer {
    const entry = { time, action };
    this.entries.splice(this.entries.findLastIndex((other) => other.time > time) + 1, 0, entry);
    return {
      cancel: (): void => {
        const index = this.entries.lastIndexOf(entry);
        if (index >= 0) this.entries.splice(index, 1);
      },
    };
  }

  postponeAll(ms: number): void {
    for (const entry of this.entries) entry.time += ms;
  }

  runNext(): void {
    this.entries.pop()?.action();
  }
}
