// What an `io-logic` works out. It knows no tag and no clock.
import type { Rule } from "./settings";

/** Undefined is unknown. Unknown spreads, except where the known part decides. */
export function combine(rule: Rule, values: readonly (boolean | undefined)[]): boolean | undefined {
  const needed = rule === "all" ? values.length : rule === "any" ? 1 : rule;
  if (values.filter((value) => value === true).length >= needed) return true;
  return values.filter((value) => value !== false).length < needed ? false : undefined;
}
