/** The same numbers in every run, from a 32-bit linear congruential generator. */
export class Random {
  constructor(private state = 1) {}

  between(least: number, most: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return least + (this.state / 2 ** 32) * (most - least);
  }

  /** A whole number from 0 to `count` − 1. */
  below(count: number): number {
    return Math.floor(this.between(0, count));
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)] as T;
  }
}
