// Numbers that lie outside what an analog input can read. Only the editor looks for them.
import type { Problem } from "../../base/fields";
import { quote } from "../../base/text";
import { converterOf, type Channel, type Model } from "../../devices/model";
import type { ChannelSettings, ModuleSettings } from "../device/settings";
import { rangeOf, rangeText, type Range } from "./analog";

/** The values that a tag can have. */
export interface Span extends Range {
  readonly unit?: string;
}

/** An input with no span gives its register, whose range rests on what the module stores. */
function rangeBySettings(channel: Channel, settings: ChannelSettings): Range | undefined {
  if (settings.min === undefined || settings.max === undefined) return undefined;
  const range = rangeOf(settings, { converter: converterOf(channel), stored: {} });
  return range.low < range.high ? range : undefined;
}

/** A value outside the valid range is unknown, so that range narrows the span. */
export function spanOf(channel: Channel, settings: ChannelSettings = {}): Span | undefined {
  const range = rangeBySettings(channel, settings);
  if (!range) return undefined;
  const { validMin = -Infinity, validMax = Infinity, unit } = settings;
  const low = Math.max(range.low, validMin);
  const high = Math.min(range.high, validMax);
  return low <= high ? { low, high, unit } : undefined;
}

/** How a value is compared with a limit. */
export type Comparison = "above" | "below" | "at least" | "at most";

const COMPARISONS: Readonly<Record<Comparison, { zh: string; holds(value: number, limit: number): boolean }>> = {
  above: { zh: "高于", holds: (value, limit) => value > limit },
  below: { zh: "低于", holds: (value, limit) => value < limit },
  "at least": { zh: "不低于", holds: (value, limit) => value >= limit },
  "at most": { zh: "不高于", holds: (value, limit) => value <= limit },
};

/** A comparison that can never hold is an error. One that always holds may be meant, as "the tag is known". */
export function spanMark(
  name: string,
  span: Span,
  comparison: Comparison,
  limit: number,
): Omit<Problem, "path"> | undefined {
  const { zh, holds } = COMPARISONS[comparison];
  const always = holds(span.low, limit);
  if (always !== holds(span.high, limit)) return undefined;
  const shown = quote(name);
  const range = rangeText(span, span.unit);
  const text = {
    en:
      `${shown} reads from ${range.en}, so it is ${always ? "always" : "never"} ${comparison} ${limit}. ` +
      "Enter a value inside that range, or correct the channel's span or valid range.",
    zh:
      `${shown} 的读数范围是 ${range.zh}，因此“${zh} ${limit}”${always ? "始终" : "永不"}成立。` +
      "请输入该范围内的值，或更正通道的量程或有效范围。",
  };
  return { text, warning: always };
}

function validRangeMarksOf(channel: Channel, settings: ChannelSettings = {}): Problem[] {
  const range = rangeBySettings(channel, settings);
  if (!range) return [];
  const { id } = channel;
  const { en, zh } = rangeText(range, settings.unit);
  return (["validMin", "validMax"] as const).flatMap((key) => {
    const limit = settings[key];
    if (limit === undefined || (limit >= range.low && limit <= range.high)) return [];
    const harmless = key === "validMin" ? limit < range.low : limit > range.high;
    const effect = harmless
      ? { en: "catches no faulty sensor", zh: "无法发现传感器故障" }
      : { en: "makes every value invalid", zh: "会使所有数值无效" };
    const text = {
      en: `${id} reads from ${en}, so a limit of ${limit} ${effect.en}. Enter a value inside that range, or none.`,
      zh: `${id} 的读数范围是 ${zh}，因此限值 ${limit} ${effect.zh}。请输入该范围内的值，或留空。`,
    };
    return { path: `channels.${id}.${key}`, text, warning: harmless };
  });
}

export function validRangeMarks(model: Model, settings: ModuleSettings): Problem[] {
  return model.channels.flatMap((channel) => validRangeMarksOf(channel, settings.channels[channel.id]));
}
