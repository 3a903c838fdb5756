// When a test begins, in the local time of the computer that runs it.
import { halfWidth, trimmed } from "../base/fields";
import { localTime } from "../base/local-time";
import type { Defaulted } from "../control/engine/fields";

/** The plant does not believe a clock that says an earlier year. */
const FIRST_YEAR = 2025;

const FORM = /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[ T]+(\d\d?):(\d\d)(?::(\d\d))?)?$/;

/** @returns the form of `localTime`; undefined for a date or an hour that no calendar has */
function normalised(text: string): string | undefined {
  const parts = FORM.exec(halfWidth(text))?.slice(1);
  if (!parts) return undefined;
  const [year, month, day, hour, minute, second] = parts.map((part = "0") => part.padStart(2, "0"));
  const iso = `${year}-${month}-${day}T${hour}:${minute}:${second}`;
  const exists = new Date(`${iso}Z`).toJSON()?.startsWith(iso) === true;
  return exists && Number(year) >= FIRST_YEAR ? iso.replace("T", " ") : undefined;
}

/** Left out, it is a Monday morning, so that a test gives the same result on any day. */
export const START_AT: Defaulted<string> = {
  label: { en: "Starts at", zh: "开始时间" },
  expects: {
    en: `a date and time from ${FIRST_YEAR} on, such as 2027-01-04 08:00`,
    zh: `${FIRST_YEAR} 年及以后的日期和时间，例如 2027-01-04 08:00`,
  },
  parse: (value) => normalised(trimmed(value) ?? ""),
  leftOut: "2027-01-04 08:00:00",
};

/** @returns ms since 1970; undefined for a time that summer time skips here */
export function wallOf(startAt: string): number | undefined {
  const wall = new Date(startAt.replace(" ", "T")).getTime();
  return localTime(wall) === startAt ? wall : undefined;
}
