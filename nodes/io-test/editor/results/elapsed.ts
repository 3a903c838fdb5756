// Times in a test, which count from its beginning.
import { timeText } from "../../../../lib/base/time-text";
import type { Text } from "../../../../lib/base/text";

const twoDigits = (number: number): string => String(number).padStart(2, "0");

/** Such as `0:02.5` or `6:00:02`. */
export function stopwatch(ms: number): string {
  const whole = Math.round(ms);
  const seconds = Math.floor(whole / 1000);
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  const fraction = String((whole % 1000) / 1000).slice(1);
  const lead = hours > 0 ? `${hours}:${twoDigits(minutes % 60)}` : String(minutes);
  return `${lead}:${twoDigits(seconds % 60)}${fraction}`;
}

/** To a tenth of its largest unit, such as "6 h" or "1.5 min". */
export function roughly(ms: number): Text {
  const unitMs = [3_600_000, 60_000].find((unit) => ms >= unit * 0.995) ?? 1000;
  const amount = String(Math.round((ms / unitMs) * 10) / 10);
  const { en, zh } = timeText(unitMs);
  return { en: en.replace("1", amount), zh: zh.replace("1", amount) };
}
