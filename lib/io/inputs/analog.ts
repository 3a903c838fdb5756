// From an analog input's register to the user's units.
import type { Text } from "../../base/text";
import type { Converter } from "../../devices/converter";
import { converterOf, type Channel } from "../../devices/model";
import type { ChannelParameters, Parameters } from "../../devices/parameters";
import type { ChannelSettings } from "../device/settings";

/** What gives a channel's register its meaning: its converter, and what the module stores for the channel. */
export interface Scaling {
  readonly converter: Converter;
  readonly stored: ChannelParameters;
}

export function scalingOf(channel: Channel, stored: Parameters | undefined): Scaling {
  return { converter: converterOf(channel), stored: stored?.channels[channel.id] ?? {} };
}

function inUnits(register: number, settings: ChannelSettings, { converter, stored }: Scaling): number | null {
  const { min, max, rawMin = 0, rawMax = converter.fullScale } = settings;
  if (min === undefined || max === undefined) return register;
  if (converter.whyNoCount(stored, settings)) return null;
  const perCount = (max - min) / (rawMax - rawMin);
  // As many decimals as one step of the converter needs, so that 3.52 does not show as 3.5201465201.
  const decimals = Math.min(Math.max(Math.ceil(-Math.log10(Math.abs(perCount))), 0), 20);
  // Adding 0 turns −0 into 0.
  return Number((min + (converter.countOf(register, stored) - rawMin) * perCount).toFixed(decimals)) + 0;
}

/** @returns null outside the valid range, or while the module's parameters leave the register without a meaning */
export function analogValue(word: number, settings: ChannelSettings, scaling: Scaling): number | null {
  const value = inUnits(scaling.converter.registerOf(word, scaling.stored), settings, scaling);
  return value !== null && value >= (settings.validMin ?? -Infinity) && value <= (settings.validMax ?? Infinity)
    ? value
    : null;
}

/** Where `value` lies in the input's span, from 0 to 1: the reverse of `analogValue`. */
export function shareOfSpan(value: number, settings: ChannelSettings, { converter, stored }: Scaling): number {
  const { min, max, rawMin = 0, rawMax = converter.fullScale } = settings;
  const count =
    min === undefined || max === undefined
      ? converter.countOf(value, stored)
      : rawMin + ((value - min) / (max - min)) * (rawMax - rawMin);
  return count / converter.fullScale;
}

export interface Range {
  readonly low: number;
  readonly high: number;
}

/** The lowest and the highest value that the input can give. A calibrated input reads a little past its span. */
export function rangeOf(settings: ChannelSettings, scaling: Scaling): Range {
  const { min: a = 0, max: b = 1 } = settings;
  const atA = shareOfSpan(a, settings, scaling);
  const atB = shareOfSpan(b, settings, scaling);
  // Rounding hides the error of the division, and adding 0 turns −0 into 0.
  const ends = [0, 1].map((share) => Number((a + ((b - a) * (share - atA)) / (atB - atA)).toPrecision(12)) + 0);
  return { low: Math.min(...ends), high: Math.max(...ends) };
}

/** Such as "0 to 5 m". */
export function rangeText({ low, high }: Range, unit = ""): Text {
  const [from, to] = [low, high].map((end) => Number(end.toPrecision(6)));
  return { en: `${from} to ${to} ${unit}`.trim(), zh: `${from} 到 ${to} ${unit}`.trim() };
}
