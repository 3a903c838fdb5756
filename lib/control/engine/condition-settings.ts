// A condition is the same row in every block. The editor's table uses the same rules.
import { isVariable, required, toNumber } from "../../base/fields";
import type { Text } from "../../base/text";
import { setting, type Config, type Effect, type Role, type Rows } from "../../tags/settings";
import type { Setting, Settings, SettingsOf } from "../../tags/settings";
import { ANY_TAG, NUMBERS, type TagNeed } from "../../tags/tag";
import { needOf, needsLimit, tagField, testField } from "./fields";
import { DAYS, DAYS_FIELD, scheduleWords, timeField, type Schedule } from "./schedule";

export const MOST_CONDITIONS = 64;

/** A number, or the name of a tag that gives one. */
export type Limit = number | string;

export function limitField(label: Text, effect?: Effect): Setting<Limit> {
  const { parse, tag } = tagField(label, { role: "limit", accepts: NUMBERS, effect });
  return {
    label,
    expects: { en: "a number, such as 1.5, or the name of a tag", zh: "数字（例如 1.5）或标签名称" },
    parse: (value) => toNumber(value) ?? (typeof value === "string" ? parse(value) : undefined),
    tag,
  };
}

const COMPARISONS = ["above", "below", "equals", "notEquals"] as const;

const TEST = setting(testField({ en: "Test", zh: "判断" }, ["true", "false", ...COMPARISONS, "during"]), {
  leftOut: "true",
});

const WITH_TAG = ["test", ["true", "false", ...COMPARISONS]] as const;
const WITH_LIMIT = ["test", COMPARISONS] as const;
const WITH_UNTIL = ["test", ["above", "below"]] as const;
const WITH_PERIOD = ["test", ["during"]] as const;

const tagsFor = ({ test }: Config): TagNeed => (isVariable(test) ? ANY_TAG : needOf(TEST.parse(test)));

/** Each block gives these its own role and effect, in `conditionRows`. */
export const CONDITION_FIELDS = {
  tag: { ...required(tagField({ en: "Tag", zh: "标签" })), only: WITH_TAG },
  test: TEST,
  limit: { ...required(limitField({ en: "Limit", zh: "限值" })), leftOut: 0, only: WITH_LIMIT, limitOn: "tag" },
  until: { ...limitField({ en: "Until back at", zh: "保持至" }), only: WITH_UNTIL, limitOn: "tag" },
  days: { ...DAYS_FIELD, leftOut: [...DAYS], only: WITH_PERIOD },
  from: { ...required(timeField({ en: "From", zh: "开始时刻" })), leftOut: "00:00", only: WITH_PERIOD },
  to: { ...required(timeField({ en: "To", zh: "结束时刻" })), leftOut: "00:00", only: WITH_PERIOD },
};

export interface Condition {
  /** For `during`, which has no tag, the period in words. */
  readonly tag: string;
  readonly test: SettingsOf<typeof CONDITION_FIELDS>["test"];
  readonly limit: Limit;
  /** Once it has come true, it holds until the value is back here. */
  readonly until?: Limit;
  readonly schedule?: Schedule;
}

export function conditionOf({ days, from, to, ...row }: SettingsOf<typeof CONDITION_FIELDS>): Condition {
  if (row.test !== "during") return row;
  const schedule = { days, from, to };
  return { ...row, tag: scheduleWords(schedule), schedule };
}

/** For a block that has nothing to do without a row. */
export const NO_CONDITION = { en: "It has no condition. Add one.", zh: "尚无条件。请添加一个。" };

interface ConditionsUse<More extends Settings> extends Pick<Rows, "ifEmpty"> {
  /** That of each row's tag. */
  readonly role: Role;
  /** What a change of the row does. Its test gives the sense. */
  effect(row: Config): Omit<Effect, "sense"> | undefined;
  /** The settings that this block's rows have besides. */
  readonly more?: More;
}

export function conditionRows<More extends Settings = Record<never, never>>({
  role,
  effect,
  more,
  ifEmpty,
}: ConditionsUse<More>): Rows<Condition & SettingsOf<More>> {
  const { tag, limit, until } = CONDITION_FIELDS;
  const withSense = (row: Config): Effect | undefined => {
    const test = TEST.parse(row.test);
    const ofRow = effect(row);
    return ofRow && { ...ofRow, sense: needsLimit(test) ? undefined : test !== "false" };
  };
  const asLimit = { role: "limit", accepts: NUMBERS, effect } as const;
  return {
    label: { en: "conditions", zh: "条件" },
    row: {
      ...CONDITION_FIELDS,
      tag: { ...tag, tag: { role, accepts: tagsFor, effect: withSense } },
      limit: { ...limit, tag: asLimit },
      until: { ...until, tag: asLimit },
      ...more,
    },
    most: MOST_CONDITIONS,
    ifEmpty,
    make: (row) => conditionOf(row as SettingsOf<typeof CONDITION_FIELDS>) as Condition & SettingsOf<More>,
  };
}
