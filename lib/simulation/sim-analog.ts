// From the payload of an `rs485-sim` node to where an analog input stands in its span.
import { halfWidth, toNumber } from "../base/fields";
import type { Text } from "../base/text";
import type { ChannelSettings } from "../io/device/settings";
import { rangeOf, rangeText, shareOfSpan, type Scaling } from "../io/inputs/analog";
import type { SimValue } from "./sim-value";

const FULL_VOLTS = 5;
/** A current is measured across 250 ohms, so 20 mA is 5 V. */
const VOLTS_PER_MILLIAMP = 0.25;
/** The other input types begin at 1 V, and so does a new module. */
const TYPES_FROM_ZERO: readonly unknown[] = ["0-5V", "0-20mA"];

/** The number in a text such as `12 mA`, if it has this unit. */
export function numberIn(text: string | undefined, unit: string | undefined): number | undefined {
  if (!text || !unit) return undefined;
  const given = halfWidth(text).toLowerCase();
  const ending = halfWidth(unit).toLowerCase();
  return given.endsWith(ending) ? toNumber(given.slice(0, -ending.length)) : undefined;
}

/** A signal below the span, such as the 0 mA of a broken wire, reads as the low end. */
function shareOfSignal(text: string | undefined, { stored }: Scaling): number | undefined {
  const volts = numberIn(text, "V") ?? (numberIn(text, "mA") ?? NaN) * VOLTS_PER_MILLIAMP;
  const lowest = "input" in stored && TYPES_FROM_ZERO.includes(stored.input) ? 0 : 1;
  return volts >= 0 && volts <= FULL_VOLTS ? Math.max(volts - lowest, 0) / (FULL_VOLTS - lowest) : undefined;
}

/** @returns from 0 to 1, or undefined for a payload that the input cannot have */
export function shareOfPayload(payload: SimValue, settings: ChannelSettings, scaling: Scaling): number | undefined {
  const value = payload.number ?? numberIn(payload.text, settings.unit);
  if (value === undefined) return shareOfSignal(payload.text, scaling);
  const share = shareOfSpan(value, settings, scaling);
  const halfCount = 0.5 / scaling.converter.fullScale;
  return share >= -halfCount && share <= 1 + halfCount ? share : undefined;
}

/** Completes "Send …". */
export function analogWords(settings: ChannelSettings, scaling: Scaling): Text {
  const { en, zh } = rangeText(rangeOf(settings, scaling), settings.unit);
  return {
    en: `a number from ${en}, or a signal of up to 20mA or 5V, such as "12mA"`,
    zh: `${zh} 之间的数字，或不超过 20mA 或 5V 的信号，例如 "12mA"`,
  };
}
