import type { Clock } from "./clock";
import { Wakeup } from "./wakeup";

/** A slice ends after so many messages, or when they have taken so long. Timers and I/O run before the next. */
export const SLICE = { messages: 100, ms: 4 };

/** Beyond this, each new message has the oldest taken at once. That slows their sender, and so bounds the memory. */
export const MOST_WAITING_MESSAGES = 250_000;

interface Entry {
  readonly take: () => void;
  readonly isReady: (() => boolean) | undefined;
  next?: Entry;
}

/**
 * Takes messages in slices, so that polls and trips go on during a burst. There is one queue for all
 * nodes, since an "on" through one node must not overtake a later "off" through another, nor fall behind it.
 * Outside a burst, a message is taken at once.
 */
export class Intake {
  private first: Entry | undefined;
  private last: Entry | undefined;
  private waiting = 0;
  /** What the current slice has taken so far. */
  private readonly used = { messages: 0, ms: 0 };
  private readonly nextSlice: Wakeup;

  constructor(private readonly clock: Clock) {
    this.nextSlice = new Wakeup(clock, () => {
      this.used.messages = 0;
      this.used.ms = 0;
      while (this.mayTake) this.takeFirst();
    });
  }

  /**
   * @param take handles one message, and must not throw
   * @param isReady until it holds, this message and all behind it wait. Call `wake` when it may have come to.
   */
  add(take: () => void, isReady?: () => boolean): void {
    const entry = { take, isReady };
    if (this.last) this.last.next = entry;
    else this.first = entry;
    this.last = entry;
    this.waiting++;
    if ((this.waiting === 1 && this.mayTake) || this.waiting > MOST_WAITING_MESSAGES) this.takeFirst();
  }

  get isIdle(): boolean {
    return this.waiting === 0;
  }

  wake(): void {
    if (this.first && !this.nextSlice.isSet) this.nextSlice.set(this.clock.now());
  }

  /** For a shutdown. */
  takeAll(): void {
    while (this.first) this.takeFirst();
  }

  /** Resolves when the messages that wait now have been taken. It counts as one message. */
  turn(): Promise<void> {
    return new Promise((resolve) => this.add(resolve));
  }

  private get mayTake(): boolean {
    return this.first !== undefined && this.share < 1 && this.first.isReady?.() !== false;
  }

  /** How much of the current slice is used. At 1 it is full. */
  private get share(): number {
    return Math.max(this.used.messages / SLICE.messages, this.used.ms / SLICE.ms);
  }

  private takeFirst(): void {
    const { first, clock } = this;
    if (!first) return;
    this.first = first.next;
    if (!this.first) this.last = undefined;
    this.waiting--;
    const since = clock.now();
    first.take();
    this.used.messages++;
    this.used.ms += clock.now() - since;
    // The next slice is ordered when this one is half used, so messages that come one by one never find it full.
    if (this.share >= 0.5 && !this.nextSlice.isSet) this.nextSlice.set(clock.now());
  }
}
