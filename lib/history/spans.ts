import type { HistoryAnswer, HistoryQuery } from "./query";
import { between, blend, STATS, type Summary } from "./summary";

/** A key's `index` in the query, and its `place` among the keys of a summary or a file. */
export interface KeyPlace {
  readonly index: number;
  readonly place: number;
}

/** A value that was known for no time at all still has a mean. */
const LEAST_KNOWN = 1e-9;

/** Gathers a recorder's steps, in any order, into the spans of a query. A span keeps the least and the most of them all. */
export class Spans {
  readonly answer: HistoryAnswer;
  /** When the first step begins that is left out. */
  private readonly end: number;

  constructor(
    private readonly query: HistoryQuery,
    private readonly stepMs: number,
  ) {
    const from = Math.floor(query.from / stepMs) * stepMs;
    this.end = Math.ceil(query.to / stepMs) * stepMs;
    const spanMs = Math.ceil((this.end - from) / stepMs / query.points) * stepMs;
    const spans = Math.ceil((this.end - from) / spanMs);
    this.answer = { from, spanMs, spans, values: new Float64Array(query.keys.length * spans * STATS).fill(NaN) };
  }

  /** Whether any step from the one at `first` to the one at `last` is asked for. */
  wants(first: number, last = first): boolean {
    return first < this.end && last >= this.answer.from;
  }

  /** Where each of the query's keys stands among `keys`, for those that do. */
  placesIn(keys: readonly string[]): KeyPlace[] {
    return this.query.keys.map((key, index) => ({ index, place: keys.indexOf(key) })).filter(({ place }) => place >= 0);
  }

  addAll(summaries: readonly Summary[]): void {
    const placesOf = new Map<readonly string[], KeyPlace[]>();
    for (const { time, keys, values } of summaries) {
      const places = placesOf.get(keys) ?? this.placesIn(keys);
      placesOf.set(keys, places);
      for (const { index, place } of places) this.add(index, time, values, place * STATS);
    }
  }

  /**
   * A step may come twice, after a restart within it or when the clock was set back. Both count.
   * @param index of the key in the query
   * @param at where the step's numbers begin in `stats`
   */
  add(index: number, time: number, stats: Float64Array, at: number): void {
    const min = stats[at] ?? NaN;
    const mean = stats[at + 1] ?? NaN;
    const max = stats[at + 2] ?? NaN;
    if (Number.isNaN(min) || !this.wants(time)) return;
    const { from, spanMs, spans, values } = this.answer;
    const place = (index * spans + Math.floor((time - from) / spanMs)) * STATS;
    const weight = (Math.max(stats[at + 3] ?? 1, LEAST_KNOWN) * this.stepMs) / spanMs;
    const isFirst = Number.isNaN(values[place]);
    const least = isFirst ? min : Math.min(values[place] ?? min, min);
    const most = isFirst ? max : Math.max(values[place + 2] ?? max, max);
    const known = isFirst ? weight : (values[place + 3] ?? 0) + weight;
    const blended = isFirst ? mean : blend(values[place + 1] ?? mean, mean, weight / known);
    values[place] = least;
    values[place + 1] = between(least, blended, most);
    values[place + 2] = most;
    values[place + 3] = known;
  }
}
