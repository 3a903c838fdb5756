import type { Clock } from "../../lib/base/clock";
import { groupBy } from "../../lib/base/group-by";
import { Wakeup } from "../../lib/base/wakeup";
import type { Connection } from "./connection";
import { HEARTBEAT_MS, TICKET_MS, TREND, type Ask } from "./protocol";
import type { LiveRow } from "./rows/row";
import { NOTHING_YET, Snapshot, type Progress } from "./snapshot";
import { SlicedWorker, type Work } from "./work";

/** Changes that come closer together than this go out as one update. */
const UPDATE_MS = 200;

export interface FeedRows {
  /** Brings them up to date. It never rejects. */
  refresh(): Promise<void>;
  all(): Work<LiveRow[]>;
}

interface Viewer {
  readonly connection: Connection;
  readonly session: string;
  progress: Progress;
  /** It has asked, and has had no update since. */
  waiting: boolean;
  askedAt: number;
  /** Added to a time on the node's clock, it gives one on the page's, too early by the ask's time on its way. */
  clockOffset: number;
}

/** Keeps the open pages of one node up to date. Each round reads the rows once, and serves every page that waits. */
export class Feed {
  /** By the id of the connection. */
  private readonly viewers = new Map<string, Viewer>();
  private readonly snapshot = new Snapshot();
  private readonly worker: SlicedWorker;
  private readonly nextRound: Wakeup;
  private running = false;
  private isRefreshing = false;
  private startedAt = -Infinity;
  private workBeganAt = -Infinity;
  /** The rounds of a large plant take long, and leave the process alone for as long again. */
  private restedAt = -Infinity;
  /** Some row may differ from the snapshot. */
  private isStale = false;
  private sampleAt = -Infinity;

  /** @param failed is told of what no page can be told */
  constructor(
    private readonly clock: Clock,
    private readonly rows: FeedRows,
    failed: (error: unknown) => void,
  ) {
    this.nextRound = new Wakeup(clock, () => void this.beginRound());
    this.worker = new SlicedWorker(clock, (error) => {
      if (error) failed(error);
      this.restedAt = clock.now() + (clock.now() - this.workBeganAt);
      this.plan();
    });
  }

  get namesStations(): boolean {
    return this.snapshot.namesStations;
  }

  start(): void {
    this.running = true;
    this.isStale = true;
    this.plan();
  }

  /** Some row may be different now. */
  changed(): void {
    if (this.isStale) return;
    this.isStale = true;
    this.plan();
  }

  journalChanged(): void {
    this.snapshot.journalChanged();
  }

  ask(connection: Connection, { session, version, sentAt }: Omit<Ask, "op">): void {
    const known = this.viewers.get(connection.id);
    const viewer = known?.session === session ? known : { connection, session, progress: NOTHING_YET };
    // A page repeats its ask while the answer is on its way.
    const waiting = viewer.progress.version === 0 || viewer.progress.version === version;
    const now = this.clock.now();
    this.viewers.set(connection.id, Object.assign(viewer, { waiting, askedAt: now, clockOffset: sentAt - now }));
    this.plan();
  }

  close(): void {
    this.running = false;
    this.nextRound.cancel();
    this.worker.cancel();
    for (const { connection } of this.viewers.values()) connection.send({ type: "closed" });
    this.viewers.clear();
  }

  private get waiting(): Viewer[] {
    return [...this.viewers.values()].filter(({ waiting }) => waiting);
  }

  private plan(): void {
    if (!this.running || this.isRefreshing || this.worker.isBusy) return;
    const { waiting } = this;
    const hasNews = this.isStale || waiting.some(({ progress }) => this.snapshot.isAheadOf(progress));
    const updateAt = this.startedAt + (hasNews ? UPDATE_MS : HEARTBEAT_MS);
    this.nextRound.set(Math.max(this.restedAt, Math.min(this.sampleAt, waiting.length > 0 ? updateAt : Infinity)));
  }

  /** A round's values count as read when it began, so a plant that does not answer makes the pages say that they are old. */
  private async beginRound(): Promise<void> {
    const at = this.clock.now();
    const wasStale = this.isStale;
    this.startedAt = at;
    this.isStale = false;
    this.isRefreshing = true;
    await this.rows.refresh();
    this.isRefreshing = false;
    this.workBeganAt = this.clock.now();
    if (this.running) this.worker.start(this.serve(at, wasStale));
  }

  /** With no page waiting, a round only samples the trends. */
  private *serve(at: number, wasStale: boolean): Work {
    const isSample = at >= this.sampleAt;
    if (isSample) this.sampleAt = at + TREND.everyMs;
    for (const [id, { connection, askedAt }] of this.viewers) {
      if (!connection.isOpen() || at - askedAt > TICKET_MS) this.viewers.delete(id);
    }
    const isWatched = this.waiting.length > 0;
    if (!isWatched) this.isStale ||= wasStale;
    const rows = yield* this.rows.all();
    if (isSample) yield* this.snapshot.sample(rows);
    if (!isWatched) return;
    yield* this.snapshot.take(rows);
    const alike = groupBy(this.waiting, ({ progress }) => JSON.stringify(progress));
    for (const viewers of alike.values()) yield* this.update(viewers, at);
  }

  /** @param viewers have all got equally far */
  private *update(viewers: readonly Viewer[], at: number): Work {
    const before = viewers[0]?.progress ?? NOTHING_YET;
    const { changes, progress } = yield* this.snapshot.since(before);
    const wall = Math.round(this.clock.wall() - (this.clock.now() - at));
    for (const viewer of viewers) {
      viewer.progress = progress;
      viewer.waiting = false;
      viewer.connection.send({
        ...changes,
        type: "update",
        session: viewer.session,
        first: before.version === 0,
        version: progress.version,
        at: Math.floor(at),
        asOf: at + viewer.clockOffset,
        wall,
      });
      yield;
    }
  }
}
