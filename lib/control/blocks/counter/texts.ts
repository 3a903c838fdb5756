// What a counter's value means, in words.
import type { Text } from "../../../base/text";
import { timeText } from "../../../base/time-text";
import type { CounterSettings } from "./settings";

export const GAPS = {
  restart: { en: "may have missed some during a restart", zh: "重启期间可能有漏计" },
  damage: { en: "its stored total was lost", zh: "保存的累计值已丢失" },
  otherMeasure: { en: "may have missed some while it had another measure", zh: "使用另一种计量方式期间可能有漏计" },
  source: (name: string): Text => ({
    en: `may have missed some while ${name} was unknown`,
    zh: `${name} 未知期间可能有漏计`,
  }),
};

export function measureText({
  source,
  measure,
  windowMs,
}: Pick<CounterSettings, "source" | "measure" | "windowMs">): Text {
  const what =
    measure === "count"
      ? { en: `count of ${source}`, zh: `${source} 的次数` }
      : { en: `hours of ${source}`, zh: `${source} 的时长` };
  const span = timeText(windowMs);
  return windowMs > 0 ? { en: `${what.en} in the last ${span.en}`, zh: `最近 ${span.zh}内 ${what.zh}` } : what;
}
