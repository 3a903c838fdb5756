// Brings the points of a register table into those that a device already has.
import { isRecord } from "../base/fields";
import { differences } from "../flows/device-values";
import type { Values } from "../flows/node";
import { textOf, valueAt } from "../flows/values";
import { tagKey } from "../tags/names";

export interface ChangedPoint {
  readonly was: Values;
  readonly now: Values;
  readonly keys: readonly string[];
}

export interface MergedPoints {
  /** The device's own first, in their order. It includes the `missing` ones. */
  readonly points: readonly unknown[];
  readonly added: readonly Values[];
  readonly changed: readonly ChangedPoint[];
  readonly missing: readonly unknown[];
}

const PLACE = ["table", "register", "bit"];

const nameKey = (point: unknown): string => tagKey(textOf(valueAt(point, "name")));

/**
 * A point is known by its name, and keeps the settings that the table has no column for.
 * @param covered the settings that the table has a column for
 */
export function mergePoints(
  own: readonly unknown[],
  listed: readonly Readonly<Values>[],
  covered: readonly string[],
): MergedPoints {
  const waiting = new Map(listed.map((point) => [nameKey(point), point]));
  const changed: ChangedPoint[] = [];
  const missing: unknown[] = [];
  const merged = own.map((was) => {
    const point = waiting.get(nameKey(was));
    if (!point || !isRecord(was)) {
      missing.push(was);
      return was;
    }
    waiting.delete(nameKey(was));
    const uncovered = Object.entries(was).filter(
      ([key]) => !PLACE.includes(key) && !covered.includes(key) && !(key in point),
    );
    const now = { ...point, ...Object.fromEntries(uncovered) };
    const keys = differences(was, now);
    if (keys.length === 0) return was;
    changed.push({ was, now, keys });
    return now;
  });
  const added = [...waiting.values()];
  return { points: [...merged, ...added], added, changed, missing };
}
