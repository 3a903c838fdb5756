import type { News } from "../plant/protocol";

/** Runs `action` when every promise that can go on has done so, and before any timer or I/O. */
const afterPromises = (action: () => void): void => queueMicrotask(() => process.nextTick(action));

/**
 * Hands news over in its order. An answer reaches its node through promises, so what follows it waits for those.
 * Otherwise a newer state would be sent first, and the older one last.
 */
export class InOrder {
  private waiting: News[] = [];
  private next = 0;
  private isWaiting = false;

  constructor(private readonly take: (news: News) => void) {}

  add(batch: readonly News[]): void {
    for (const news of batch) this.waiting.push(news);
    this.work();
  }

  private work(): void {
    for (let news = this.waiting[this.next]; news && !this.isWaiting; news = this.waiting[this.next]) {
      this.next++;
      this.take(news);
      if (news.type === "answer") this.waitForPromises();
    }
    if (this.next < this.waiting.length) return;
    this.waiting = [];
    this.next = 0;
  }

  private waitForPromises(): void {
    this.isWaiting = true;
    afterPromises(() => {
      this.isWaiting = false;
      this.work();
    });
  }
}
