// A register as the panel shows it and takes it, in the notation that the user chose.
import { halfWidth, isBlank, isVariable } from "../../../lib/base/fields";
import { textOf, valueAt } from "../../../lib/flows/values";
import { POINT_FIELDS } from "../../../lib/io/device/description-settings";
import { notationIn, placeOf, typedRegister, type Notation } from "../../../lib/io/device/notation";

/** Points that came without a notation are shown as they are stored. */
export const notationOf = (values: unknown): Notation => notationIn(values) ?? "0-based";

/** Stands before typed text that is no register in its notation, so that it cannot be read as one counted from 0. */
const REFUSED = "?";

export const isRefused = (register: unknown): boolean => textOf(register).startsWith(REFUSED);

/** What is stored for typed text. A number such as 40001 names the table too. A variable can only count from 0. */
export function storedPlace(typed: string, notation: Notation): { register: number | string; table?: string } {
  if (isBlank(typed) || (isVariable(typed) && notation === "0-based")) return { register: typed };
  const place = placeOf(halfWidth(typed).trim(), notation);
  return place && POINT_FIELDS.register.parse(place.register) !== undefined ? place : { register: REFUSED + typed };
}

export function shownRegister(row: unknown, notation: Notation): string {
  const stored = valueAt(row, "register");
  const register = POINT_FIELDS.register.parse(stored);
  if (register === undefined) return textOf(stored).slice(isRefused(stored) ? REFUSED.length : 0);
  return typedRegister(POINT_FIELDS.table.parse(valueAt(row, "table")), register, notation);
}
