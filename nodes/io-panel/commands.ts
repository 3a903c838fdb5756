// Whether a command from a page may be carried out. A browser can send anything, so nothing in it is trusted.
import { Fault } from "../../lib/base/fault";
import { toNumber } from "../../lib/base/fields";
import { quote } from "../../lib/base/text";
import { rangeText } from "../../lib/control/blocks/tag/settings";
import type { Offer } from "./protocol";
import type { LiveRow } from "./rows/row";

/** A command counts only if the page had heard from the node this shortly before it arrived. */
export const FRESH_MS = 4000;

export const notOffered = (): Fault =>
  new Fault("bad-command", {
    en: "The page does not offer this now, so nothing was done. Look at the present state, and try again.",
    zh: "页面当前不提供此操作，因此未执行。请查看当前状态后重试。",
  });

const tooLate = (): Fault =>
  new Fault("expired", {
    en: "The command took too long on its way, so nothing was done. Look at the present state, and try again.",
    zh: "命令在途中耗时过长，因此未执行。请查看当前状态后重试。",
  });

function valueFor({ choices, number }: Offer, given: unknown): number {
  if (choices) {
    const chosen = choices.find(({ value }) => value === given);
    if (!chosen) throw notOffered();
    return chosen.value;
  }
  if (!number) return 0;
  const [value, { min = -Infinity, max = Infinity }] = [toNumber(given), number];
  if (value !== undefined && value >= min && value <= max) return value;
  const { en, zh } = rangeText({ kind: "number", min, max });
  throw new Fault("bad-command", {
    en: `${quote(given)} was refused. Enter ${en}.`,
    zh: `${quote(given)} 已被拒绝。请输入${zh}。`,
  });
}

/**
 * @param rows as they are at this moment, and not as the page last saw them
 * @throws Fault
 */
export async function carryOut(
  { at, key, action, value }: Readonly<Record<string, unknown>>,
  rows: readonly LiveRow[],
  now: number,
  by: string,
): Promise<void> {
  if (typeof at !== "number" || !(at <= now && now - at <= FRESH_MS)) throw tooLate();
  const offer = rows.find((row) => row.key === key)?.offers.find((one) => one.action === action);
  if (!offer) throw notOffered();
  await offer.run(by, valueFor(offer, value));
}
