// What an `io-logic` works out. It knows no tag and no clock.
import type { LogicSettings, Rule } from "./settings";

/** Undefined is unknown. Unknown spreads, except where the known part decides. */
export function combine(rule: Rule, values: readonly (boolean | undefined)[]): boolean | undefined {
  const needed = rule === "all" ? values.length : rule === "any" ? 1 : rule;
  if (values.filter((value) => value === true).length >= needed) return true;
  return values.filter((value) => value !== false).length < needed ? false : undefined;
}

/** Lets a result through once it has lasted for its delay. An unknown one goes through at once. */
export class Delay {
  /** When the result that is being waited for is due. */
  dueAt = Infinity;
  /** The last result that came through, also while it is unknown. */
  private settled: boolean | undefined;
  /** It has been unknown since, so `settled` says nothing about the present. */
  private interrupted = false;
  private pending: { readonly value: boolean; readonly since: number } | undefined;

  step(
    value: boolean | undefined,
    { onDelayMs, offDelayMs }: Pick<LogicSettings, "onDelayMs" | "offDelayMs">,
    now: number,
  ): boolean | undefined {
    if (value === undefined || value === this.settled) this.pending = undefined;
    else if (this.pending?.value !== value) this.pending = { value, since: now };
    this.dueAt = this.pending ? this.pending.since + (value ? onDelayMs : offDelayMs) : Infinity;
    if (now >= this.dueAt) {
      this.settled = value;
      this.pending = undefined;
      this.dueAt = Infinity;
    }
    this.interrupted = value === undefined || (this.interrupted && value !== this.settled);
    return this.interrupted ? undefined : this.settled;
  }
}
