// A condition's `until` on the wrong side of its limit, as when a stop level is set above the start level.
import type { Text } from "../../base/text";
import { tidy } from "../../base/decimals";
import type { Condition, Limit } from "./condition-settings";

export interface CrossedLevels {
  /** Such as "Stop level (3) is above Start level (2.5)". */
  readonly text: Text;
  readonly remedy: Text;
}

function levelText(level: Limit, value: number): Text {
  if (typeof level === "number") return { en: `${level}`, zh: `${level} ` };
  return { en: `${level} (${tidy(value)})`, zh: `${level}（${tidy(value)}）` };
}

function remedyFor(tooHigh: Limit, tooLow: Limit): Text {
  if (typeof tooLow === "number") return { en: `Lower ${tooHigh}.`, zh: `请调低 ${tooHigh}。` };
  if (typeof tooHigh === "number") return { en: `Raise ${tooLow}.`, zh: `请调高 ${tooLow}。` };
  return { en: `Lower ${tooHigh}, or raise ${tooLow}.`, zh: `请调低 ${tooHigh}，或调高 ${tooLow}。` };
}

/** Two fixed numbers never count as crossed: nobody can change them while the flow runs, and the editor marks them. */
export function crossedLevels(
  { test, limit, until }: Condition,
  limitValue: number | undefined,
  untilValue: number | undefined,
): CrossedLevels | undefined {
  if (until === undefined || limitValue === undefined || untilValue === undefined) return undefined;
  if (typeof limit === "number" && typeof until === "number") return undefined;
  const above = test === "above";
  if (above ? untilValue <= limitValue : untilValue >= limitValue) return undefined;
  const stop = levelText(until, untilValue);
  const start = levelText(limit, limitValue);
  const side = above ? { en: "above", zh: "高于" } : { en: "below", zh: "低于" };
  return {
    text: { en: `${stop.en} is ${side.en} ${start.en}`, zh: `${stop.zh}${side.zh} ${start.zh}`.trim() },
    remedy: above ? remedyFor(until, limit) : remedyFor(limit, until),
  };
}
