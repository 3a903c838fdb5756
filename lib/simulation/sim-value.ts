import { halfWidth, toNumber, trimmed, words, type Field } from "../base/fields";
import { quote, type Text } from "../base/text";
import { parseState } from "../io/outputs/commands";

/** The payload of a message to an `rs485-sim` node, read in each way that an action may need it. */
export interface SimValue {
  readonly state: boolean | undefined;
  readonly number: number | undefined;
  /** For a number with its unit. */
  readonly text: string | undefined;
  /** For a status or an error. */
  readonly quoted: string;
}

export function simValueOf(payload: unknown): SimValue {
  return { state: parseState(payload), number: toNumber(payload), text: trimmed(payload), quoted: quote(payload) };
}

/** It stays as it was typed, since only the input says what `1` or `12mA` means. */
export type InputValue = boolean | number | string;

/** A setting that holds what an input is set to. */
export function inputValue(label: Text): Field<InputValue> {
  const line = words(label, 40);
  return {
    label,
    expects: { en: "true, false, a number, or a signal such as 12mA", zh: "true、false、数字，或 12mA 这样的信号" },
    parse(value): InputValue | undefined {
      if (typeof value === "boolean") return value;
      const text = line.parse(value) ?? "";
      const isValue = parseState(text) !== undefined || /^[+-]?\.?\d/.test(halfWidth(text));
      return isValue ? (value as InputValue) : undefined;
    },
  };
}
