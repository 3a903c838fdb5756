import type { Clock } from "../base/clock";
import { Wakeup } from "../base/wakeup";

const PING_MS = 250;

/** After so long a silence Node-RED counts as a lost device. A deploy may keep it busy for longer. */
export const LOST_MS = 10_000;
const LOST_IN_DEPLOY_MS = 60_000;

/** A backlog must also pass through the flows' wires. It counts as taken after so many answers with nothing waiting. */
const IDLE_ANSWERS = 4;
/** So long a silence makes a new backlog. */
const BACKLOG_MS = 1000;

export interface WatchHost {
  ping(): void;
  isDeploying(): boolean;
  /** Whether it has left a ping unanswered, and so is not reading. */
  behind(isBehind: boolean): void;
  /** For how long nothing at all has come from it. It is `Infinity` once that makes it lost, and 0 at its first word. */
  silent(ms: number): void;
  /** The longest of those since it last caught up. */
  unheard(ms: number): void;
}

/** Notices that Node-RED does not answer. It counts its own ticks, so a stall of the plant is never held against it. */
export class FlowsWatch {
  private awaitsAnswer = false;
  private silentMs = 0;
  private unheardMs = 0;
  private idleAnswers = 0;
  private readonly ticker: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly host: WatchHost,
  ) {
    this.ticker = new Wakeup(clock, () => this.tick());
    this.ticker.set(clock.now());
  }

  /** Call it before each request is carried out. */
  heard(): void {
    if (this.silentMs === 0) return;
    this.silentMs = 0;
    this.host.silent(0);
  }

  /** @param idle no message waits for our nodes */
  answered(idle: boolean): void {
    this.awaitsAnswer = false;
    this.host.behind(false);
    this.idleAnswers = idle ? this.idleAnswers + 1 : 0;
    if (this.idleAnswers >= IDLE_ANSWERS) this.setUnheard(0);
  }

  stop(): void {
    this.ticker.cancel();
  }

  private tick(): void {
    const { host } = this;
    this.ticker.set(this.clock.now() + PING_MS);
    if (!this.awaitsAnswer) {
      this.awaitsAnswer = true;
      return host.ping();
    }
    const ms = this.silentMs + PING_MS;
    this.silentMs = ms >= (host.isDeploying() ? LOST_IN_DEPLOY_MS : LOST_MS) ? Infinity : ms;
    if (this.silentMs >= Math.min(this.unheardMs, BACKLOG_MS)) this.idleAnswers = 0;
    host.behind(true);
    this.setUnheard(Math.max(this.silentMs, this.unheardMs));
    host.silent(this.silentMs);
  }

  private setUnheard(ms: number): void {
    if (ms === this.unheardMs) return;
    this.unheardMs = ms;
    this.host.unheard(ms);
  }
}
