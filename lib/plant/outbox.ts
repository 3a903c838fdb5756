// The news on its way to Node-RED. The plant never waits for Node-RED, so this must stay small however long that takes.
import type { Clock } from "../base/clock";
import type { Notice } from "../base/notice";
import { Wakeup } from "../base/wakeup";
import type { News } from "./protocol";

/** Copying more in one turn would hold up a frame. */
const BATCH = 200;

/** While Node-RED is not reading, so many wait besides the newest about each thing. The oldest are then dropped. */
export const MOST_WAITING = 20_000;

/** @returns what stands for both, or undefined if both must be told */
export type Merge = (older: News, newer: News) => News | undefined;

interface Entry {
  readonly news: News;
  /** What it is about. Empty for a barrier. */
  readonly subject: string;
  /** From then on it is dropped, if a newer one follows it. */
  readonly endsAt: number;
}

const droppedNotice = (count: number): Notice => ({
  level: "warn",
  text: {
    en: `Node-RED was too busy for ${count} older messages and log lines, which were dropped. The newest of each node was kept, and the journal has all events.`,
    zh: `Node-RED 过于繁忙，${count} 条较早的消息和日志已被丢弃。每个节点的最新一条已保留，事件日志中有全部事件。`,
  },
});

export class Outbox {
  private readonly waiting = new Set<Entry>();
  /** By subject, since the last barrier. */
  private readonly newest = new Map<string, Entry>();
  /** Those that a newer one about the same thing follows, oldest first. */
  private readonly followed = new Set<Entry>();
  private dropped = 0;
  private isHeld = false;
  private readonly due: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly send: (batch: readonly News[]) => void,
  ) {
    this.due = new Wakeup(clock, () => this.sendBatch());
  }

  /** `merge` counts only while it is held. Otherwise Node-RED is told of every change. */
  add(subject: string, news: News, merge?: Merge, lifeMs = Infinity): void {
    const older = this.newest.get(subject);
    const merged = older && this.isHeld ? merge?.(older.news, news) : undefined;
    if (older && merged) this.waiting.delete(older);
    else if (older) this.followed.add(older);
    this.append({ news: merged ?? news, subject, endsAt: this.clock.now() + lifeMs });
    if (this.isHeld && this.followed.size > MOST_WAITING) this.dropOldest();
  }

  /** For news that only says to look again. It is told once, after all that came before it. */
  signal(subject: string, news: News): void {
    const older = this.newest.get(subject);
    if (older) this.waiting.delete(older);
    this.append({ news, subject, endsAt: Infinity });
  }

  /** It is never dropped, and no state that came before it is put off until after it. */
  barrier(news: News): void {
    this.append({ news, subject: "", endsAt: Infinity });
    this.newest.clear();
  }

  /** Node-RED has stopped reading, or reads again. */
  hold(isHeld: boolean): void {
    this.isHeld = isHeld;
    this.plan();
  }

  /** For the end of the process. */
  takeAll(): News[] {
    const all = [...this.waiting].map(({ news }) => news);
    this.waiting.clear();
    this.due.cancel();
    return all;
  }

  private append(entry: Entry): void {
    this.waiting.add(entry);
    this.newest.set(entry.subject, entry);
    this.plan();
  }

  private plan(): void {
    if (this.isHeld || this.waiting.size === 0) this.due.cancel();
    else if (!this.due.isSet) this.due.set(this.clock.now());
  }

  private dropOldest(): void {
    const [oldest] = this.followed;
    if (oldest) this.remove(oldest);
    this.dropped++;
  }

  private remove(entry: Entry): void {
    this.waiting.delete(entry);
    this.followed.delete(entry);
    if (this.newest.get(entry.subject) === entry) this.newest.delete(entry.subject);
  }

  private sendBatch(): void {
    const now = this.clock.now();
    const batch: News[] = [];
    for (const entry of this.waiting) {
      if (batch.length === BATCH) break;
      if (now >= entry.endsAt && this.followed.has(entry)) this.dropped++;
      else batch.push(entry.news);
      this.remove(entry);
    }
    if (this.dropped > 0) batch.push({ type: "notice", notice: droppedNotice(this.dropped) });
    this.dropped = 0;
    this.plan();
    this.send(batch);
  }
}
