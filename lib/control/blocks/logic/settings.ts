// The properties of an `io-logic` node. Its panel uses the same rules.
import { choice, readFields, wholeNumber, type Field, type Problem } from "../../../base/fields";
import { MOST_CONDITIONS, needConditions, type Condition } from "../../engine/condition-settings";
import { duration, type Read } from "../../engine/fields";

/** A number means "at least so many". */
export type Rule = "all" | "any" | number;

const LABEL = { en: "True when", zh: "为真条件" };
const WORD = choice(LABEL, ["all", "any"]);
const COUNT = wholeNumber(LABEL, 1, MOST_CONDITIONS);

const RULE: Field<Rule> = {
  label: LABEL,
  expects: { en: "all, any, or how many conditions must hold at least", zh: "all、any，或至少需要满足的条件个数" },
  parse: (value) => WORD.parse(value) ?? COUNT.parse(value),
};

export const LOGIC_FIELDS = {
  rule: RULE,
  onDelayMs: duration({ en: "Delay to true", zh: "变为真的延时" }),
  offDelayMs: duration({ en: "Delay to false", zh: "变为假的延时" }),
};

export const LOOP_TEXT = {
  en: "It rests on itself, through logic blocks alone. Take one condition out of the loop; to hold a relay on, give its interlock a start button.",
  zh: "它仅经由逻辑块依赖于自身，形成回路。请从回路中去掉一个条件；如需继电器自保持，请为其联锁设置启动按钮。",
};

export interface LogicSettings {
  readonly rule: Rule;
  readonly conditions: readonly Condition[];
  readonly onDelayMs: number;
  readonly offDelayMs: number;
}

export function readLogicSettings(config: Readonly<Record<string, unknown>>): Read<LogicSettings> {
  const problems: Problem[] = [];
  const { rule = "all", onDelayMs = 0, offDelayMs = 0 } = readFields(LOGIC_FIELDS, config, problems);
  const conditions = needConditions(config, "conditions", problems);
  if (typeof rule === "number" && rule > conditions.length && conditions.length > 0) {
    const text = {
      en: `At least ${rule} of ${conditions.length} conditions can never hold. Lower the number, or add conditions.`,
      zh: `${conditions.length} 个条件中不可能有 ${rule} 个同时满足。请减小该数，或添加条件。`,
    };
    problems.push({ path: "rule", text });
  }
  return { settings: { rule, conditions, onDelayMs, offDelayMs }, problems };
}
