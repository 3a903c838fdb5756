// This computer's time zone: its distance from UTC, and when summer time changes that.

export const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

/** Local times that the clock skips, or shows twice. They are given as `localMs` gives them. */
export interface ClockChange {
  readonly kind: "skipped" | "repeated";
  readonly from: number;
  readonly to: number;
}

export interface LocalClock {
  /** Such as `08:30 UTC+1`. */
  readonly time: string;
  /** Such as `Europe/Berlin`, if the zone has a name. */
  readonly zone?: string;
  /** Those of the coming year. */
  readonly changes: readonly ClockChange[];
}

const offsetMs = (wall: number): number => -new Date(wall).getTimezoneOffset() * MINUTE_MS;

/** A time whose date and hour in UTC are the local ones of `wall`. */
export const localMs = (wall: number): number => wall + offsetMs(wall);

/** As `08:30`. @param local from `localMs` */
export const timeOfDay = (local: number): string => new Date(local).toISOString().slice(11, 16);

/** Such as `07:30 UTC`, `08:30 UTC+1` or `13:00 UTC+5:30`. */
export function timeWithZone(wall: number): string {
  const offset = offsetMs(wall);
  const distance = timeOfDay(Math.abs(offset)).replace(/^0|:00$/g, "");
  const zone = offset === 0 ? "UTC" : `UTC${offset > 0 ? "+" : "-"}${distance}`;
  return `${timeOfDay(localMs(wall))} ${zone}`;
}

function changesOn(day: number): ClockChange[] {
  const before = offsetMs(day);
  const after = offsetMs(day + DAY_MS);
  if (before === after) return [];
  let at = day;
  while (offsetMs(at) === before) at += MINUTE_MS;
  const kind = after > before ? "skipped" : "repeated";
  return [{ kind, from: at + Math.min(before, after), to: at + Math.max(before, after) }];
}

export function localClock(wall: number): LocalClock {
  const today = wall - (wall % DAY_MS);
  const days = Array.from({ length: 366 }, (_, index) => today + index * DAY_MS);
  return {
    time: timeWithZone(wall),
    zone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    changes: days.flatMap(changesOn),
  };
}
