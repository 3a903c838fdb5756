import type { Clock } from "../base/clock";
import { asFault } from "../base/fault";
import type { Notice } from "../base/notice";
import { verbatim, type Text } from "../base/text";
import { Wakeup } from "../base/wakeup";
import type { News } from "../plant/protocol";
import type { Connect, Link, LinkListener } from "./link";
import { noOwnProcess, wasSilent } from "./texts";

/** A plant pings several times a second. One that starts or applies a deploy may be busy for longer. */
const SILENCE_MS = { running: 5000, busy: 60_000 };
const TICK_MS = 500;

/** The first restart comes at once. The pauses then double, until a plant has run for as long as the longest. */
const PAUSE_MS = { first: 1000, longest: 60_000 };

export interface Ways {
  readonly preferred: Connect;
  /** For a host that starts no process. */
  readonly sameProcess: Connect;
}

export interface SupervisorHost {
  news(batch: readonly News[]): void;
  say(notice: Notice): void;
  /** A new plant needs its first requests. @param after what became of the one before it */
  greet(link: Link, after: Text | undefined): void;
  /** @param pauseMs until the next is started */
  lost(why: Text, pauseMs: number): void;
  /** The first could not be started, so its requests are lost. A plant inside Node-RED follows. */
  neverRan(why: Text): void;
  /** Whether the plant is applying a deploy. */
  isBusy(): boolean;
  /** Sends a shutdown's offs with no plant's process. It never rejects. */
  switchOff(): Promise<void>;
}

export interface Restarts {
  readonly count: number;
  /** Of the last, in ms since 1970. */
  readonly time: number;
  readonly why: Text;
}

/** Starts the plant when it is first needed, and again when it ends or falls silent. */
export class Supervisor {
  /** Undefined before the first start, and during a pause. */
  link: Link | undefined;
  restarts: Restarts | undefined;
  private connect: Connect | undefined;
  private startedAt = 0;
  private failuresInARow = 0;
  private hasSpoken = false;
  private isNeeded = false;
  /** It counts its own ticks, so a stall of Node-RED is never held against the plant. */
  private silentMs = 0;
  /** No plant is started while Node-RED itself has the ports. */
  private switchingOff: Promise<void> = Promise.resolve();
  private readonly ticker: Wakeup;
  private readonly pause: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly ways: Ways,
    private readonly host: SupervisorHost,
  ) {
    this.ticker = new Wakeup(clock, () => this.tick());
    this.pause = new Wakeup(clock, () => void this.hurry());
  }

  get isStarted(): boolean {
    return this.connect !== undefined;
  }

  /** Only the first call counts. */
  start(): void {
    if (this.connect) return;
    this.connect = this.ways.preferred;
    this.launch();
  }

  /** While flows run or a call waits, the plant is watched, and keeps Node-RED's process alive. */
  need(isNeeded: boolean): void {
    if (isNeeded === this.isNeeded) return;
    this.isNeeded = isNeeded;
    this.watch();
  }

  /** Ends a pause. */
  async hurry(): Promise<void> {
    if (this.link || !this.isStarted) return;
    await this.switchingOff;
    if (!this.link) this.launch();
  }

  switchOff(): Promise<void> {
    return (this.switchingOff = this.switchingOff.then(() => (this.link ? undefined : this.host.switchOff())));
  }

  private launch(): void {
    let link: Link | undefined = undefined;
    // One that was killed may take long to end, and is not listened to any more.
    const listener: LinkListener = {
      news: (batch) => link === this.link && this.heard(batch),
      said: (notice) => this.host.say(notice),
      ended: (why, neverRan) => link === this.link && this.ended(why, neverRan),
    };
    this.pause.cancel();
    this.startedAt = this.clock.now();
    this.hasSpoken = false;
    try {
      link = this.connect?.(listener);
    } catch (error) {
      return this.ended(error instanceof Error ? verbatim(error.message) : asFault(error).text, true);
    }
    this.link = link;
    this.watch();
    if (this.link) this.host.greet(this.link, this.restarts?.why);
  }

  private watch(): void {
    const { link, isNeeded } = this;
    link?.keepAlive(isNeeded);
    this.silentMs = 0;
    this.ticker.set(isNeeded && link?.isSeparate ? this.clock.now() + TICK_MS : Infinity);
  }

  private heard(batch: readonly News[]): void {
    this.hasSpoken = true;
    this.silentMs = 0;
    this.host.news(batch);
  }

  private tick(): void {
    const limitMs = this.hasSpoken && !this.host.isBusy() ? SILENCE_MS.running : SILENCE_MS.busy;
    this.silentMs += TICK_MS;
    if (this.silentMs <= limitMs) return this.ticker.set(this.clock.now() + TICK_MS);
    this.link?.kill();
    this.ended(wasSilent(limitMs));
  }

  private ended(why: Text, neverRan = false): void {
    this.link = undefined;
    this.ticker.cancel();
    if (neverRan && !this.restarts && this.connect !== this.ways.sameProcess) return this.fallBack(why);
    if (this.clock.now() - this.startedAt >= PAUSE_MS.longest) this.failuresInARow = 0;
    this.failuresInARow++;
    this.restarts = { count: (this.restarts?.count ?? 0) + 1, time: this.clock.wall(), why };
    const isFirst = this.failuresInARow === 1;
    const pauseMs = isFirst ? 0 : Math.min(PAUSE_MS.first * 2 ** (this.failuresInARow - 2), PAUSE_MS.longest);
    this.host.lost(why, pauseMs);
    if (isFirst) return this.launch();
    void this.switchOff();
    this.pause.set(this.clock.now() + pauseMs);
  }

  private fallBack(why: Text): void {
    this.host.say({ level: "warn", text: noOwnProcess(why) });
    this.host.neverRan(why);
    this.connect = this.ways.sameProcess;
    this.launch();
  }
}
