// How a chart's times and numbers read.
import type { Text } from "../../../../lib/base/text";
import { MINUTE_MS } from "../../../../lib/base/time-zone";
import { numberWords } from "../../../../lib/tags/labels";
import type { Chart, Tone } from "../../protocol";
import { say } from "../dom";

export const ON = { en: "on", zh: "接通" };
export const OFF = { en: "off", zh: "断开" };
const UNKNOWN = { en: "unknown", zh: "未知" };

const formatOf = (parts: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat(navigator.language, { hourCycle: "h23", ...parts });

const DAY = { month: "short", day: "numeric" } as const;
const MINUTE = { hour: "2-digit", minute: "2-digit" } as const;
const SECOND = { ...MINUTE, second: "2-digit" } as const;

/** All are in the reader's own zone. */
export const FORMATS = { day: formatOf(DAY), minute: formatOf(MINUTE), second: formatOf(SECOND) };

export const endOf = ({ times, end }: Chart, place: number): number => times[place + 1] ?? end;

/** A mean is drawn at the middle of its span. */
export const timeOf = (chart: Chart, place: number): number =>
  ((chart.times[place] ?? chart.end) + endOf(chart, place)) / 2;

/** Such as `Mar 1 02:00 – 02:04`, or the first second of a shorter span. */
export function spanWords(chart: Chart, place: number): string {
  const start = chart.times[place] ?? chart.end;
  const end = endOf(chart, place);
  const time =
    end - start < MINUTE_MS
      ? FORMATS.second.format(start)
      : `${FORMATS.minute.format(start)} – ${FORMATS.minute.format(end)}`;
  return `${FORMATS.day.format(start)} ${time}`;
}

const short = (value: number): number => Number(Math.abs(value) < 100 ? value.toPrecision(3) : value.toFixed(1));

export const amountWords = (value: number | null | undefined, unit?: string): string =>
  typeof value === "number" ? numberWords(short(value), unit) : say(UNKNOWN);

/** What a band's 0 and its 1 mean. */
function statesOf(tone: Tone): [Text, Text] {
  if (tone === "on") return [OFF, ON];
  if (tone === "unknown")
    return [
      { en: "no", zh: "否" },
      { en: "yes", zh: "是" },
    ];
  return [
    { en: "normal", zh: "正常" },
    { en: "active", zh: "报警中" },
  ];
}

export function shareWords(share: number | null | undefined, tone: Tone = "on"): string {
  if (typeof share !== "number") return say(UNKNOWN);
  const [off, on] = statesOf(tone);
  if (share === 0) return say(off);
  const word = say(on);
  if (share === 1) return word;
  return `${word} ${share < 0.01 ? "< 1" : share > 0.99 ? "> 99" : Math.round(share * 100)} %`;
}

/** Such as `2.4 m (2.1 … 3.9)`. */
export function valueWords({ min, mean, max, unit, isSwitch }: Chart, place: number): string {
  if (isSwitch) return shareWords(mean[place]);
  const least = amountWords(min[place]);
  const most = amountWords(max[place]);
  return amountWords(mean[place], unit) + (least === most ? "" : ` (${least} … ${most})`);
}
