import { MINUTE_MS } from "../base/time-zone";
import { between, blend, minuteOf, STATS, type Minute } from "./minute";
import type { HistoryAnswer, HistoryQuery } from "./query";

/** A key's `index` in the query, and its `place` among the keys of a minute or a file. */
export interface KeyPlace {
  readonly index: number;
  readonly place: number;
}

/** Gathers minutes, in any order, into the spans of a query. A span keeps the least and the most of all its minutes. */
export class Spans {
  readonly answer: HistoryAnswer;
  private readonly first: number;
  /** The first minute that is left out. */
  private readonly end: number;
  private readonly minutesEach: number;
  /** How many minutes each span of each key has. */
  private readonly counts: Uint32Array;

  constructor(private readonly query: HistoryQuery) {
    this.first = minuteOf(query.from);
    this.end = Math.ceil(query.to / MINUTE_MS);
    this.minutesEach = Math.ceil((this.end - this.first) / query.points);
    const spans = Math.ceil((this.end - this.first) / this.minutesEach);
    this.counts = new Uint32Array(query.keys.length * spans);
    const values = new Float64Array(this.counts.length * STATS).fill(NaN);
    this.answer = { from: this.first * MINUTE_MS, spanMs: this.minutesEach * MINUTE_MS, spans, values };
  }

  wants(first: number, count: number): boolean {
    return first < this.end && first + count > this.first;
  }

  /** Where each of the query's keys stands among `keys`, for those that do. */
  placesIn(keys: readonly string[]): KeyPlace[] {
    return this.query.keys.map((key, index) => ({ index, place: keys.indexOf(key) })).filter(({ place }) => place >= 0);
  }

  addMinute({ minute, keys, values }: Minute): void {
    for (const { index, place } of this.placesIn(keys)) this.add(index, minute, values, place * STATS);
  }

  /**
   * A minute may come twice, after a restart within it or when the clock was set back. Both count.
   * @param index of the key in the query
   * @param at where the minute's numbers begin in `stats`
   */
  add(index: number, minute: number, stats: Float64Array, at: number): void {
    const min = stats[at] ?? NaN;
    const mean = stats[at + 1] ?? NaN;
    const max = stats[at + 2] ?? NaN;
    if (Number.isNaN(min) || !this.wants(minute, 1)) return;
    const { values, spans } = this.answer;
    const span = index * spans + Math.floor((minute - this.first) / this.minutesEach);
    const count = (this.counts[span] ?? 0) + 1;
    this.counts[span] = count;
    const place = span * STATS;
    const isFirst = count === 1;
    const least = isFirst ? min : Math.min(values[place] ?? min, min);
    const most = isFirst ? max : Math.max(values[place + 2] ?? max, max);
    const blended = isFirst ? mean : blend(values[place + 1] ?? mean, mean, 1 / count);
    values[place] = least;
    values[place + 1] = between(least, blended, most);
    values[place + 2] = most;
  }
}
