/**
 * What a tag did in some time is so many numbers: the least, the mean, the most, and the share of that time in which
 * it was known. All are NaN if it never was.
 */
export const STATS = 4;

/** What some tags did in one step of a recorder, such as a minute. */
export interface Summary {
  /** When the step began, in ms since 1970. It is a multiple of the step's length. */
  readonly time: number;
  /** See `Tag.key`. Summaries share the array for as long as the same tags are recorded. */
  readonly keys: readonly string[];
  /** `STATS` numbers for each key. */
  readonly values: Float64Array;
}

/** Rounding must not put a mean outside its ends. */
export const between = (min: number, mean: number, max: number): number => Math.min(Math.max(mean, min), max);

/** Adds a value to a mean, with `share` of the whole weight. Unlike a sum, this cannot overflow. */
export const blend = (mean: number, value: number, share: number): number => mean * (1 - share) + value * share;
