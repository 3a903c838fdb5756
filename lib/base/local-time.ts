import { localMs } from "./time-zone";

/** In this computer's time zone, as `2026-03-01 03:00:00`. Tables sort this form, and spreadsheets read it everywhere. */
export function localTime(ms: number): string {
  return new Date(localMs(ms)).toISOString().slice(0, 19).replace("T", " ");
}
