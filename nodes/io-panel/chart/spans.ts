// Makes a chart's spans from the history and the recent samples.
import { MINUTE_MS } from "../../../lib/base/time-zone";
import type { HistoryPoint } from "../../../lib/history/query";
import { TREND } from "../protocol";
import type { Sample } from "./recent";

/** The points of each tag, in the order of the keys. All have the same times. */
export type Columns = readonly (readonly HistoryPoint[])[];

const isKnown = (point: HistoryPoint | undefined): boolean => typeof point?.mean === "number";

/** From the first span in which anything is known. If nothing is, the last span is left. */
export function fromFirstKnown(columns: Columns): Columns {
  const first = columns[0]?.findIndex((_, place) => columns.some((points) => isKnown(points[place]))) ?? 0;
  return columns.map((points) => points.slice(first));
}

/** Samples that lie further apart do not tell of the time between them. */
const MOST_APART_MS = 2 * TREND.everyMs;

const followEachOther = (times: readonly number[]): boolean =>
  times.every((time, place) => time - (times[place - 1] ?? time) <= MOST_APART_MS);

/**
 * One minute as its samples, which keep its least and its most. An extreme that they come near goes to the nearest.
 * One that they have missed goes to all, since it may have been anywhere in that minute.
 */
function divided(minute: HistoryPoint, key: string, samples: readonly Sample[]): HistoryPoint[] {
  const values = samples.map((sample) => sample.valueOf(key));
  const known = values.filter((value) => typeof value === "number");
  if (known.length === 0) return samples.map(({ time }) => ({ ...minute, time }));
  const low = Math.min(...known);
  const high = Math.max(...known);
  const min = Math.min(minute.min ?? low, low);
  const max = Math.max(minute.max ?? high, high);
  return samples.map(({ time }, place) => {
    const mean = values[place] ?? null;
    if (mean === null) return { time, min: null, mean, max: null };
    const hasMin = place === values.lastIndexOf(low) || low - min > high - low;
    const hasMax = place === values.lastIndexOf(high) || max - high > high - low;
    return { time, min: hasMin ? min : mean, mean, max: hasMax ? max : mean };
  });
}

/** Divides each minute that the samples cover. @param minutes their spans are one minute long, and the last is running */
export function withSamples(minutes: Columns, keys: readonly string[], samples: readonly Sample[]): Columns {
  const now = samples.at(-1)?.time ?? 0;
  const covering = (minutes[0] ?? []).map(({ time: start }, place) => {
    const end = start + MINUTE_MS;
    const within = samples.filter(({ time }) => time >= start && time < end);
    // The history begins somewhere in its first minute.
    const edges = [...(place === 0 ? [] : [start]), ...within.map(({ time }) => time), Math.min(end, now)];
    return followEachOther(edges) ? within : [];
  });
  return keys.map((key, column) =>
    (minutes[column] ?? []).flatMap((minute, place) => {
      const within = covering[place] ?? [];
      return within.length > 0 ? divided(minute, key, within) : minute;
    }),
  );
}
