import { cancelled } from "../../bus/faults";

/** What the plant keeps for each running node of one kind. */
export class ById<T> {
  private readonly entries = new Map<string, T>();

  /** @returns a function that removes the entry, unless a newer node has taken the id, and then calls `closed` */
  add(id: string, entry: T, closed: () => void): () => void {
    this.entries.set(id, entry);
    return () => {
      if (this.entries.get(id) === entry) this.entries.delete(id);
      closed();
    };
  }

  get all(): T[] {
    return [...this.entries.values()];
  }

  /** @throws Fault `cancelled` if the node has closed */
  get(id: string): T {
    const entry = this.entries.get(id);
    if (entry === undefined) throw cancelled();
    return entry;
  }
}
