// A weekly period in local time. It is looked up from the wall clock each time, so it is right after a restart, and
// when the clocks change.
import type { Field } from "../../base/fields";
import type { Text } from "../../base/text";
import { localMs, MINUTE_MS, timeOfDay, timeWithZone, type ClockChange } from "../../base/time-zone";

export const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"] as const;

export type Day = (typeof DAYS)[number];

export interface Schedule {
  /** The days on which a period begins. */
  readonly days: readonly Day[];
  /** As `08:30`. A `to` that is not after `from` is on the next day. */
  readonly from: string;
  readonly to: string;
}

/** Numbers count from Monday as 1. Sunday is 7 or 0. */
function dayOf(given: unknown): Day | undefined {
  const word = typeof given === "string" || typeof given === "number" ? String(given).trim().toLowerCase() : "";
  return /^[0-7]$/.test(word) ? DAYS.at(Number(word) - 1) : DAYS.find((day) => day === word);
}

export const DAYS_FIELD: Field<Day[]> = {
  label: { en: "Days", zh: "星期" },
  expects: { en: `at least one of ${DAYS.join(", ")}`, zh: `以下至少一项：${DAYS.join("、")}` },
  parse(value): Day[] | undefined {
    const list: unknown = typeof value === "string" && value.length < 100 ? value.split(",") : value;
    const days = Array.isArray(list) && list.length <= 2 * DAYS.length ? list.map(dayOf) : [];
    return days.length > 0 && !days.includes(undefined) ? DAYS.filter((day) => days.includes(day)) : undefined;
  },
};

export function timeField(label: Text): Field<string> {
  return {
    label,
    expects: { en: "a time of day, such as 08:30", zh: "时刻，例如 08:30" },
    parse(value): string | undefined {
      const text = typeof value === "string" && value.length < 20 ? value.normalize("NFKC").trim() : "";
      return /^(([01]?\d|2[0-3]):[0-5]\d|24:00)$/.test(text) ? text.padStart(5, "0") : undefined;
    },
  };
}

/** Such as `mon–fri 08:00–18:00` or `sat,sun 10:00–12:00`. Every day needs no word. */
export function scheduleWords({ days, from, to }: Schedule): string {
  const runs = DAYS.map((day) => (days.includes(day) ? day : "")).join(",");
  const words = runs
    .replace(/(\w+)(?:,\w+)+,(\w+)/g, "$1–$2")
    .split(",")
    .filter(Boolean)
    .join(",");
  return `${days.length < DAYS.length ? `${words} ` : ""}${from}–${to}`;
}

/** Follows a schedule's words. The time and zone show a server whose clock is not the one on the wall. */
export function scheduleVerdictWords(holds: boolean, wall: number): Text {
  if (holds) return { en: "is now", zh: "时段内" };
  const time = timeWithZone(wall);
  return { en: `is not now (it is ${time})`, zh: `时段外（现在是 ${time}）` };
}

/** @param local from `localMs` */
function covers({ days, from, to }: Schedule, local: number): boolean {
  const time = timeOfDay(local);
  const weekday = new Date(local).getUTCDay();
  const began = (daysAgo: number): boolean => days.some((day) => day === DAYS.at(weekday - 1 - daysAgo));
  return from < to ? began(0) && time >= from && time < to : (began(0) && time >= from) || (began(1) && time < to);
}

export const isDuring = (schedule: Schedule, wall: number): boolean => covers(schedule, localMs(wall));

/** A period begins or ends inside the time that the clock skips or repeats, or is just that time. */
export function isUpsetBy(schedule: Schedule, { from, to }: ClockChange): boolean {
  const minutes = Array.from({ length: (to - from) / MINUTE_MS }, (_, index) => from + index * MINUTE_MS);
  const isAllLike = (local: number): boolean =>
    minutes.every((minute) => covers(schedule, minute) === covers(schedule, local));
  return !isAllLike(from - MINUTE_MS) && !isAllLike(to);
}

/** A schedule is looked at each minute, since the wall clock may be set at any time. */
export const msToNextMinute = (wall: number): number => MINUTE_MS - (wall % MINUTE_MS);
