import type { Clock, Timer } from "../../base/clock";
import type { Stall, StallWatch } from "../../base/stall-watch";
import { Wakeup } from "../../base/wakeup";
import type { Reading, Unknown } from "../../tags/reading";
import type { Tag } from "../../tags/tag";

/** How long a reading is waited for. */
const GRACE_MS = 2000;

/** How much longer a first read may wait for its turn, and how often that is looked at. */
const QUEUED = { mostMs: 13_000, lookMs: 1000 };

interface Wait {
  /** `Infinity` while it lasts. */
  endedAt: number;
}

const OVER: Wait = { endedAt: -Infinity };

function stallAsCause({ ms }: Stall): Pick<Unknown, "why" | "rootCause"> {
  const seconds = ms / 1000;
  return {
    why: {
      en: `The computer stalled for ${seconds} s, and read nothing meanwhile. Look for a node or a program that keeps it busy.`,
      zh: `计算机停顿了 ${seconds} 秒，期间未能读取。请查找占用计算机的节点或程序。`,
    },
    rootCause: { en: `the computer stalled for ${seconds} s`, zh: `计算机停顿了 ${seconds} 秒` },
  };
}

/**
 * Decides when an unknown tag is only `waiting`, which starts nothing and trips nothing. That is so for 2 s:
 * - after a deploy, for a tag that is new and has not been known yet. One that was in use before gets no second wait,
 *   so deploying again cannot put off a trip. A module that the bus has yet to get round to gets up to 15 s;
 * - after a deploy has kept the computer so busy that values grew old.
 */
export class Grace {
  private waits = new Map<Tag, { wait: Wait; read: () => Reading }>();
  private earlier = this.waits;
  private sinceDeploy = OVER;
  private sinceStall: { readonly stall: Stall; readonly wait: Wait } | undefined;
  private deploy = { beganAt: Infinity, endedAt: Infinity };
  private readonly timers = new Set<Timer>();
  private readonly lookAgain: Wakeup;

  /** @param waitEnded some `waiting` readings may now be `unknown` */
  constructor(
    private readonly clock: Clock,
    private readonly stalls: StallWatch,
    private readonly waitEnded: () => void,
  ) {
    this.lookAgain = new Wakeup(clock, waitEnded);
  }

  deployBegan(): void {
    this.deploy = { beganAt: this.clock.now(), endedAt: Infinity };
  }

  /** Call it before the blocks ask for their readers. */
  deployEnding(): void {
    const { deploy } = this;
    this.earlier = this.waits;
    this.waits = new Map();
    this.sinceDeploy = this.newWait();
    this.after(0, () => {
      this.stalls.look();
      this.earlier = this.waits;
      deploy.endedAt = Math.min(deploy.endedAt, this.clock.now());
    });
  }

  /** No block is left. */
  stop(): void {
    for (const timer of this.timers) timer.cancel();
    this.timers.clear();
    this.lookAgain.cancel();
    this.waits = new Map();
    this.earlier = this.waits;
  }

  readerOf(tag: Tag): () => Reading {
    const entry = this.waits.get(tag) ?? this.earlier.get(tag) ?? this.newEntry(tag);
    this.waits.set(tag, entry);
    return entry.read;
  }

  private newEntry(tag: Tag): { wait: Wait; read: () => Reading } {
    const read = (): Reading => {
      const reading = tag.read();
      if (reading.why && reading.quality !== "broken") return this.judge(reading, entry.wait);
      entry.wait = OVER;
      return reading;
    };
    const entry = { wait: this.sinceDeploy, read };
    return entry;
  }

  private judge(reading: Unknown, own: Wait): Unknown {
    const stall = reading.stale ? this.stalls.since(reading.time) : undefined;
    // A block says by itself that it waits for a tag of its own.
    const wait = (stall && this.waitAfter(stall)) ?? (reading.quality === "waiting" ? this.sinceDeploy : own);
    return {
      ...reading,
      ...(stall && stallAsCause(stall)),
      quality: this.lasts(wait, reading) ? "waiting" : "unknown",
    };
  }

  private lasts({ endedAt }: Wait, { queued }: Unknown): boolean {
    if (endedAt === Infinity) return true;
    if (!queued || this.clock.now() >= endedAt + QUEUED.mostMs) return false;
    if (!this.lookAgain.isSet) this.lookAgain.set(this.clock.now() + QUEUED.lookMs);
    return true;
  }

  private waitAfter(stall: Stall): Wait | undefined {
    if (stall.endedAt < this.deploy.beganAt || stall.beganAt >= this.deploy.endedAt) return undefined;
    if (this.sinceStall?.stall !== stall) this.sinceStall = { stall, wait: this.newWait() };
    return this.sinceStall.wait;
  }

  /** It counts from the next turn of the event loop, so the work of this turn does not use it up. */
  private newWait(): Wait {
    const wait = { endedAt: Infinity };
    const end = (): void => {
      wait.endedAt = this.clock.now();
      this.waitEnded();
    };
    this.after(0, () => this.after(GRACE_MS, end));
    return wait;
  }

  private after(ms: number, action: () => void): void {
    const timer = this.clock.at(this.clock.now() + ms, () => {
      this.timers.delete(timer);
      action();
    });
    this.timers.add(timer);
  }
}
