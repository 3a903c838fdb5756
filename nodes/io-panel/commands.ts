// Whether a command from a page may be carried out. A browser can send anything, so nothing in it is trusted.
import { Fault } from "../../lib/base/fault";
import { quote } from "../../lib/base/text";
import { rangeText } from "../../lib/control/blocks/tag/settings";
import { typedNumber } from "../../lib/table/typed-number";
import type { Offer } from "./protocol";
import type { LiveRow } from "./rows/row";

/** Unless it stops something, a command counts only if the values that its page showed are no older when it arrives. */
export const FRESH_MS = 4000;

const notOffered = (): Fault =>
  new Fault("bad-command", {
    en: "The page does not offer this now, so nothing was done. Look at the present state, and try again.",
    zh: "页面当前不提供此操作，因此未执行。请查看当前状态后重试。",
  });

const tooLate = (): Fault =>
  new Fault("expired", {
    en: "The command took too long on its way, or the page showed old values, so nothing was done. Look at the present state, and try again.",
    zh: "命令在途中耗时过长，或页面显示的数值已过时，因此未执行。请查看当前状态后重试。",
  });

/** The plant judges the range, which tags may move. */
function valueFor({ choices, number }: Offer, given: unknown): number {
  if (choices) {
    const chosen = choices.find(({ value }) => value === given);
    if (!chosen) throw notOffered();
    return chosen.value;
  }
  if (!number) return 0;
  const value = typedNumber(given);
  if (value !== undefined) return value;
  const { min = -Infinity, max = Infinity } = number;
  const { en, zh } = rangeText({ kind: "number", min, max });
  throw new Fault("bad-command", {
    en: `${quote(given)} was refused. Enter ${en}.`,
    zh: `${quote(given)} 已被拒绝。请输入${zh}。`,
  });
}

/**
 * @param row as it is at this moment, and not as the page last saw it
 * @param ageMs since the values were read on which the user has acted, or Infinity if that is not known
 * @throws Fault
 */
export async function carryOut(
  { action, value }: Readonly<Record<string, unknown>>,
  row: LiveRow | undefined,
  ageMs: number,
  by: string,
): Promise<void> {
  const offer = row?.offers.find((one) => one.action === action);
  if (!offer) throw notOffered();
  const isFresh = ageMs >= 0 && ageMs <= FRESH_MS;
  if (!isFresh && !offer.stops) throw tooLate();
  await offer.run(by, valueFor(offer, value));
}
