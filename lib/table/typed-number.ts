// One number as a person types it, on a keypad that may have a comma and no point.
import { Fault } from "../base/fault";
import { toNumber } from "../base/fields";
import { quote } from "../base/text";
import { numbersIn } from "./numbers";

/**
 * A point is a decimal point, as in every number that we show.
 * @returns undefined for what is no number
 * @throws Fault for `1,500`, which could be either of two
 */
export function typedNumber(typed: unknown): number | undefined {
  if (typeof typed !== "string") return toNumber(typed);
  const [number, other] = numbersIn(typed, ".");
  if (other === undefined) return number;
  throw new Fault("bad-request", {
    en: `The comma in ${quote(typed)} could mark decimals or thousands. Enter ${number} or ${other}. Without a point on the keypad, add a 0 to the decimals.`,
    zh: `${quote(typed)} 中的逗号可能是小数点，也可能是千位分隔符。请输入 ${number} 或 ${other}。键盘上没有小数点时，请在小数末尾加一个 0。`,
  });
}
