// Makes a chart's spans from the history and its finer last minutes.
import { MINUTE_MS } from "../../../lib/base/time-zone";
import { pointsOf, RECENT_MS, type HistoryAnswer, type HistoryPoint } from "../../../lib/history/query";

/** The points of each tag, in the order of the keys. All have the same times. */
export type Columns = readonly (readonly HistoryPoint[])[];

/** The last span is not over at `end`, so its `known` is made a share of the time that it has had so far. */
export function pointsUntil(end: number, answer: HistoryAnswer, index: number): HistoryPoint[] {
  return pointsOf(answer, index).map((point) => {
    const elapsedMs = Math.min(Math.max(end - point.time, 1), answer.spanMs);
    return { ...point, known: (point.known * answer.spanMs) / elapsedMs };
  });
}

const isKnown = (point: HistoryPoint | undefined): boolean => typeof point?.mean === "number";

/** From the first span in which anything is known. If nothing is, the last span is left. */
export function fromFirstKnown(columns: Columns): Columns {
  const first = columns[0]?.findIndex((_, place) => columns.some((points) => isKnown(points[place]))) ?? 0;
  return columns.map((points) => points.slice(first));
}

/**
 * Puts the finer spans in place of the minutes that they cover.
 * @param minutes their spans are one minute long, and begin where the history does
 */
export function withRecent(minutes: Columns, recent: Columns): Columns {
  const firstMinute = minutes[0]?.[0]?.time ?? 0;
  const from = recent[0]?.[0]?.time ?? Infinity;
  const hasLostSteps = (recent[0]?.at(-1)?.time ?? from) - from >= RECENT_MS;
  // The history begins somewhere in its first minute, so that one need not be covered whole.
  const beginsWithHistory = from < firstMinute + MINUTE_MS && !hasLostSteps;
  const cut = beginsWithHistory ? from : Math.ceil(from / MINUTE_MS) * MINUTE_MS;
  return minutes.map((points, column) => [
    ...points.filter(({ time }) => time + MINUTE_MS <= cut),
    ...(recent[column] ?? []).filter(({ time }) => time >= cut),
  ]);
}

/** Less is a late timer or the rounding in the files, and no outage. */
const LEAST_OUTAGE = { ms: 1500, share: 0.001 };

/**
 * For each span, the share of it in which the tag was unknown. The history begins somewhere in the first, so that one
 * counts only as a whole.
 */
export function unknownShares(points: readonly HistoryPoint[], end: number): number[] {
  return points.map(({ time, mean, known }, place) => {
    if (mean === null) return 1;
    if (place === 0) return 0;
    const ms = (points[place + 1]?.time ?? end) - time;
    const share = 1 - known;
    return share >= LEAST_OUTAGE.share && share * ms >= LEAST_OUTAGE.ms ? share : 0;
  });
}
