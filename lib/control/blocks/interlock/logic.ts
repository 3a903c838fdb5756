// What an interlock decides. It knows no tag, no relay and no clock.
import type { Text } from "../../../base/text";
import type { Availability } from "../../engine/lead-lag";
import { blocks, trips, type Check } from "./conditions";
import type { Mode } from "./settings";

/** A relay that keeps dropping has a fault that switching it on again would only hide. */
const DROPOUTS = { most: 3, withinMs: 60_000 };

const MOST_UNDONE_STARTS = 3;

export const UNDOES_ITSELF: Text = { en: "each start undoes itself", zh: "每次启动都导致自身停止" };

export interface Situation {
  readonly now: number;
  readonly checks: readonly Check[];
  readonly demand: boolean;
  readonly reset: boolean;
  /** It is set up wrongly. */
  readonly faulty: boolean;
  readonly foundOn: boolean;
  /** No start comes before this, and no stop for lack of demand before that. */
  readonly startsAt: number;
  readonly stopsAt: number;
}

/** `leave` is for a relay that is found on before the first readings are in. */
export type Decision = "on" | "off" | "trip" | "leave";

export interface Latch {
  /** The tag that set it; `null` if the stored state was damaged. */
  readonly by: string | null;
  /** What was really at fault, where that is not the tag's own value. */
  readonly rootCause?: Text;
}

export class InterlockLogic {
  /** It means the relay to be on. */
  running = false;
  /** The first readings are in, or were waited for. */
  enforcing = false;
  private dropouts: number[] = [];
  /** Starts in a row that undid themselves. */
  private undoneStarts = 0;
  /** `firstOut` stopped the relay, and the demand has stood ever since. */
  private tripped = false;

  /** @param firstOut what tripped or latched it; failing that, the oldest of the conditions that keep it idle */
  constructor(
    public latch: Latch | undefined = undefined,
    public firstOut: string | null = null,
  ) {}

  step(situation: Situation): Decision {
    const { now, checks, demand, faulty, foundOn } = situation;
    const waiting = checks.some(({ result }) => result === "waiting");
    const first = !this.enforcing && !waiting;
    this.enforcing ||= first;
    this.tripped &&= demand;
    this.followLatch(situation);
    const cause = checks.find(trips);
    if (!this.latch) this.followFirstOut(situation, cause);

    if (faulty || cause || this.latch) {
      this.running = false;
      return "trip";
    }
    if (!this.enforcing) return "leave";
    if (this.running) this.running = demand || now < situation.stopsAt;
    else if (first && foundOn)
      this.running = demand && !checks.some((check) => check.mode === "clear" && blocks(check));
    else this.running = demand && now >= situation.startsAt && checks.every(({ result }) => result === "holds");
    return this.running ? "on" : "off";
  }

  /** How it stands for a duty, after a step. `checks` are to be without that of the duty's own demand. */
  availabilityIn({ now, checks, faulty, foundOn, startsAt }: Situation, mode: Mode, stopped: boolean): Availability {
    if (this.running) return mode === "hand" ? "hand" : "running";
    if (faulty || this.latch || checks.some(trips)) return "unready";
    if (checks.some(({ result }) => result === "waiting")) return "waiting";
    if (mode !== "auto" || stopped) return "unready";
    if (!this.enforcing && foundOn) return "running";
    return now >= startsAt && checks.every(({ result }) => result === "holds") ? "ready" : "unready";
  }

  /** The relay did not go on, or has dropped by itself. */
  dropout(now: number, output: string): void {
    this.dropouts = [...this.dropouts.filter((time) => now - time < DROPOUTS.withinMs), now];
    if (this.dropouts.length > DROPOUTS.most) this.setLatch({ by: output });
  }

  /**
   * The relay is being stopped.
   * @param undoneBy the tag by which its own start has stopped it at once, if that is so
   */
  stopped(undoneBy: string | undefined): void {
    this.undoneStarts = undoneBy === undefined ? 0 : this.undoneStarts + 1;
    if (undoneBy !== undefined && this.undoneStarts >= MOST_UNDONE_STARTS)
      this.setLatch({ by: undoneBy, rootCause: UNDOES_ITSELF });
  }

  /** A condition that merely kept the relay idle is not the cause of a latch. */
  setLatch(latch: Latch): void {
    if (this.latch) return;
    this.latch = latch;
    if (!this.tripped) this.firstOut = latch.by;
  }

  private followFirstOut({ checks }: Situation, cause: Check | undefined): void {
    const stands = this.tripped || checks.some((check) => check.tag === this.firstOut && trips(check));
    this.firstOut = cause ? (stands ? this.firstOut : cause.tag) : null;
    this.tripped = cause !== undefined && (this.tripped || this.running);
  }

  /** A reset is not remembered: it counts only while everything that latches is known to hold. */
  private followLatch({ checks, reset }: Situation): void {
    const latching = checks.filter(({ mode }) => mode === "latch");
    const cause = latching.find(blocks);
    if (cause && this.enforcing) this.setLatch({ by: cause.tag, rootCause: cause.unknown?.rootCause });
    if (!reset || !this.latch || latching.some(({ result }) => result !== "holds")) return;
    this.latch = undefined;
    this.dropouts = [];
    this.undoneStarts = 0;
    this.tripped = false;
  }
}
