import type { Text } from "./text";

/** A time that somebody has set, exactly, in the largest unit that fits. */
export function timeText(ms: number): Text {
  if (ms > 0 && ms % 3_600_000 === 0) return { en: `${ms / 3_600_000} h`, zh: `${ms / 3_600_000} 小时` };
  if (ms > 0 && ms % 60_000 === 0) return { en: `${ms / 60_000} min`, zh: `${ms / 60_000} 分钟` };
  return { en: `${ms / 1000} s`, zh: `${ms / 1000} 秒` };
}
