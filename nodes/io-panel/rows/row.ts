import { MINUTE_MS } from "../../../lib/base/time-zone";
import type { Timed } from "../../../lib/base/countdown";
import type { Text } from "../../../lib/base/text";
import { timeText } from "../../../lib/base/time-text";
import type { Station } from "../../../lib/tags/names";
import type { Offer, Row } from "../protocol";

/** An offer, with what carries it out. `run` rejects with a `Fault`. */
export interface LiveOffer extends Offer {
  /** @param value the number that the user has picked or typed, already checked; 0 where the offer takes none */
  run(by: string, value: number): Promise<unknown>;
}

/** A row as the node holds it. */
export interface LiveRow extends Omit<Row, "station" | "offers"> {
  readonly station?: Station;
  readonly offers: readonly LiveOffer[];
  /** What it adds to the headline, if all is not well with it. */
  readonly concern?: Text;
}

/** Stations are often alike, so a page that shows several must say which one it means. */
export function spansStations(rows: readonly LiveRow[]): boolean {
  const first = rows.find(({ station }) => station)?.station;
  return rows.some(({ station }) => station && station.id !== first?.id);
}

export const UNKNOWN: Text = { en: "unknown", zh: "未知" };
export const ACKNOWLEDGE: Text = { en: "Acknowledge", zh: "确认" };
export const RESET: Text = { en: "Reset", zh: "复位" };

export function durations(...minutes: number[]): NonNullable<Offer["choices"]> {
  return minutes.map((count) => count * MINUTE_MS).map((value) => ({ value, label: timeText(value) }));
}

/** Only the timer of a report, so that its row changes with nothing else. */
export function timerOf({ timerEndsAt, pausedLeftMs, timerName }: Timed): Timed | undefined {
  return (timerEndsAt ?? pausedLeftMs) === undefined ? undefined : { timerEndsAt, pausedLeftMs, timerName };
}

/** As many digits as a person reads off a display. */
export function rounded(value: number): number {
  const size = Math.abs(value);
  return Number(size < 1 ? value.toPrecision(3) : value.toFixed(size < 1000 ? 2 : 1));
}
