import { createHash } from "node:crypto";

/** Random choices that the same key repeats. */
export class Chance {
  private count = 0;

  constructor(private readonly key: string) {}

  /** True in this share of all calls. */
  happens(share: number): boolean {
    return this.next() < share;
  }

  pick<T>(choices: readonly T[]): T | undefined {
    return choices[Math.floor(this.next() * choices.length)];
  }

  /** From 0 to just under 1. */
  private next(): number {
    const digest = createHash("sha256").update(`${this.key} ${this.count++}`).digest();
    return digest.readUInt32BE() / 2 ** 32;
  }
}
