import type { Clock } from "../base/clock";
import { Wakeup } from "../base/wakeup";

export interface TurnTaker {
  /** When the next turn is wanted, or `Infinity` for never. For `exactly`, see `Clock.exactlyAt`. */
  nextAt(): { readonly time: number; readonly exactly: boolean };
  /** Resolves when the wire is free again. */
  take(): Promise<void>;
}

/**
 * Gives out turns on the wire, one after the other, from a single loop that awaits each turn. Other code can only
 * change when the next turn starts, so no callback can start a turn inside another.
 */
export class Turns {
  private phase: { readonly name: "waiting"; readonly end: () => void } | { readonly name: "taking" | "over" } = {
    name: "over",
  };
  private stopped = false;
  private readonly wakeup: Wakeup;

  constructor(
    clock: Clock,
    private readonly taker: TurnTaker,
  ) {
    this.wakeup = new Wakeup(clock.routine, () => this.endWait());
    void this.run();
  }

  get isTaken(): boolean {
    return this.phase.name === "taking";
  }

  /**
   * The time of the next turn may have changed. During a turn there is nothing to do, since it is asked for afterwards.
   */
  reconsider(): void {
    if (this.phase.name !== "waiting") return;
    const { time, exactly } = this.taker.nextAt();
    this.wakeup.set(time, exactly);
  }

  /** A turn that is under way runs to its end, and no other follows. */
  stop(): void {
    this.stopped = true;
    this.wakeup.cancel();
    this.endWait();
  }

  /**
   * Every turn starts from a timer. So whatever a reply causes, such as an interlock's trip, is queued before the next
   * frame is chosen.
   */
  private async run(): Promise<void> {
    while (!this.stopped) {
      await new Promise<void>((end) => {
        this.phase = { name: "waiting", end };
        this.reconsider();
      });
      if (!this.stopped) await this.taker.take();
    }
    this.phase = { name: "over" };
  }

  private endWait(): void {
    if (this.phase.name !== "waiting") return;
    this.phase.end();
    this.phase = { name: this.stopped ? "over" : "taking" };
  }
}
