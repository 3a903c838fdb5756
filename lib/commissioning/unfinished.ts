/** Work that must not stop halfway when its panel closes or turns to something else. */
export class Unfinished {
  private readonly works = new Set<Promise<unknown>>();

  /** Resolves when all that is under way now has ended, whether or not it has failed. */
  get ended(): Promise<unknown> {
    return Promise.allSettled([...this.works]);
  }

  add<T>(work: Promise<T>): Promise<T> {
    const forget = (): boolean => this.works.delete(work);
    this.works.add(work);
    void work.then(forget, forget);
    return work;
  }

  /** Runs `action` at once if nothing is under way, since a shutdown does not wait a turn. */
  afterwards(action: () => void): void {
    if (this.works.size === 0) action();
    else void this.ended.then(action);
  }
}
