// What is asked of the history, and what it answers.
import { tidy } from "../base/decimals";
import { Fault } from "../base/fault";
import { STATS } from "./summary";

/** For one query. */
export const HISTORY_LIMITS = { tags: 100, points: 10_000, pointsOfAllTags: 100_000 };

/** So far back the steps of seconds reach. */
export const RECENT_MS = 300_000;

export interface HistoryQuery {
  /** See `Tag.key`. */
  readonly keys: readonly string[];
  /** In ms since 1970. The first span begins with the minute of `from`, and the minute that begins at `to` is left out. */
  readonly from: number;
  readonly to: number;
  /** The time is cut into so many equal spans at most, each of whole minutes. */
  readonly points: number;
}

/** It is one array of numbers, since copying as many objects would hold up the plant. `pointsOf` unpacks it. */
export interface HistoryAnswer {
  /** When the first span begins. */
  readonly from: number;
  readonly spanMs: number;
  readonly spans: number;
  /** For each key and each of its spans, `STATS` numbers. */
  readonly values: Float64Array;
}

/** One span of one tag. True is 1. The least, the mean and the most are `null` if the tag was unknown throughout. */
export interface HistoryPoint {
  /** When the span begins. */
  readonly time: number;
  readonly min: number | null;
  readonly mean: number | null;
  readonly max: number | null;
  /** The share of the span in which the tag was known. The mean is that of this time. What is still to come is not known. */
  readonly known: number;
}

/** @param index the place of a tag among the query's keys */
export function pointsOf({ from, spanMs, spans, values }: HistoryAnswer, index: number): HistoryPoint[] {
  const at = (place: number): number | null => {
    const value = values[place] ?? NaN;
    return Number.isNaN(value) ? null : tidy(value);
  };
  return Array.from({ length: spans }, (_, span) => {
    const place = (index * spans + span) * STATS;
    const known = Number(Math.min(at(place + 3) ?? 0, 1).toFixed(6));
    return { time: from + span * spanMs, min: at(place), mean: at(place + 1), max: at(place + 2), known };
  });
}

/** @throws Fault */
export function checkQuery({ keys, from, to, points }: HistoryQuery): void {
  if (!(from < to && Number.isFinite(to - from))) {
    throw new Fault("bad-command", {
      en: 'The history was asked for a time that ends before it begins. Give a "from" that is earlier than "to".',
      zh: "所查询的历史时段，其结束时间不晚于开始时间。请使“from”早于“to”。",
    });
  }
  const most = HISTORY_LIMITS;
  const fits = keys.length <= most.tags && points <= most.points && keys.length * points <= most.pointsOfAllTags;
  if (fits && points >= 1) return;
  throw new Fault("bad-command", {
    en: `The history was asked for ${points} points of each of ${keys.length} tags. Ask for at most ${most.tags} tags, 1 to ${most.points} points of each, and ${most.pointsOfAllTags} points in all.`,
    zh: `本次查询 ${keys.length} 个标签、每个 ${points} 个点。每次最多查询 ${most.tags} 个标签，每个 1 至 ${most.points} 个点，合计不超过 ${most.pointsOfAllTags} 个点。`,
  });
}
