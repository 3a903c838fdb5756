// The settings of an `io-test` node. The editor, the command and a run all judge them by these rules.
import { choice, DAY_MS, flag, isRecord, isVariable, required, wholeNumber } from "../base/fields";
import type { Field, Problem } from "../base/fields";
import { shortJson } from "../base/short-json";
import { joinTexts, type Text } from "../base/text";
import { CONDITION_FIELDS, conditionOf, conditionRows, NO_CONDITION } from "../control/engine/condition-settings";
import type { Condition } from "../control/engine/condition-settings";
import { needOf, tagField, type Read } from "../control/engine/fields";
import { inputValue, type InputValue } from "../simulation/sim-value";
import { readSettings, setting, type Config, type NodeDeclaration, type Rows, type SettingsOf } from "../tags/settings";
import { ANY_TAG, NUMBERS, type TagNeed } from "../tags/tag";
import { START_AT } from "./start-at";

export const MOST_STEPS = 500;
export const MOST_RULES = 50;
/** For one wait, and for a whole test. */
export const LONGEST_TEST_MS = 62 * DAY_MS;
export const PRESS_MS = 500;
const LONGEST_MESSAGE = 2000;

export const ACTIONS = ["set", "press", "send", "wait", "expect", "lose", "restore", "restart"] as const;

export type Action = (typeof ACTIONS)[number];

const DO = required(choice({ en: "Action", zh: "动作" }, ACTIONS));

const CHANNELS: TagNeed = ["input", "analog", "relay"];

/** The tags that each action takes. An `expect` takes those that fit its test. */
const TAGS_OF: Readonly<Partial<Record<Action, TagNeed>>> = {
  set: ["input", "analog", "tag"],
  press: ["input"],
  send: ANY_TAG,
  lose: CHANNELS,
  restore: CHANNELS,
};

function tagsFor(step: Config): TagNeed {
  const action = DO.parse(step.do);
  if (action === "expect" && !isVariable(step.test)) return needOf(CONDITION_FIELDS.test.parse(step.test));
  return (action && TAGS_OF[action]) ?? ANY_TAG;
}

const time = (label: Text): Field<number> => wholeNumber(label, 0, LONGEST_TEST_MS);

function parsedJson(text: string): unknown {
  try {
    return text.length <= LONGEST_MESSAGE ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

const MESSAGE: Field<Config> = {
  label: { en: "Message", zh: "消息" },
  expects: {
    en: `an object of up to ${LONGEST_MESSAGE} characters, such as {"mode": "auto"}`,
    zh: `不超过 ${LONGEST_MESSAGE} 个字符的对象，例如 {"mode": "auto"}`,
  },
  parse(value): Config | undefined {
    const message = typeof value === "string" ? parsedJson(value) : value;
    const length = shortJson(message, LONGEST_MESSAGE)?.text.length ?? Infinity;
    return isRecord(message) && length <= LONGEST_MESSAGE ? message : undefined;
  },
};

const only = (...actions: Action[]): readonly ["do", Action[]] => ["do", actions];

const AS_LIMIT = { role: "limit", accepts: NUMBERS } as const;

export const STEP_FIELDS = {
  do: DO,
  ...CONDITION_FIELDS,
  tag: {
    ...tagField({ en: "Tag", zh: "标签" }, { role: "source", accepts: tagsFor }),
    only: only("set", "press", "send", "expect", "lose", "restore"),
  },
  test: { ...CONDITION_FIELDS.test, only: only("expect") },
  limit: { ...CONDITION_FIELDS.limit, tag: AS_LIMIT },
  until: { ...CONDITION_FIELDS.until, tag: AS_LIMIT },
  value: setting(required(inputValue({ en: "Value", zh: "数值" })), { only: only("set") }),
  msg: setting(required(MESSAGE), { only: only("send") }),
  ms: setting(required(time({ en: "Time", zh: "时长" })), { only: only("wait") }),
  pressMs: setting(wholeNumber({ en: "Press time", zh: "按下时长" }, 1, 3_600_000), {
    leftOut: PRESS_MS,
    only: only("press"),
  }),
  withinMs: setting(time({ en: "Within", zh: "时限" }), { leftOut: 2000, only: only("expect") }),
  forMs: setting(time({ en: "For", zh: "持续" }), { leftOut: 0, only: only("expect") }),
  crash: setting(flag({ en: "Crash", zh: "崩溃" }), { leftOut: false, only: only("restart") }),
};

export type Step =
  | { readonly do: "set"; readonly tag: string; readonly value: InputValue }
  | { readonly do: "press"; readonly tag: string; readonly pressMs?: number }
  | { readonly do: "send"; readonly tag: string; readonly msg: Config }
  | { readonly do: "wait"; readonly ms: number }
  | { readonly do: "expect"; readonly condition: Condition; readonly withinMs: number; readonly forMs: number }
  | { readonly do: "lose" | "restore"; readonly tag: string }
  | { readonly do: "restart"; readonly crash?: boolean };

/** A step that has a problem is never run, so what stands in for its bad value does not matter. */
function stepOf(row: SettingsOf<typeof STEP_FIELDS>): Step {
  const { do: action = "wait", tag, test, limit, until, days, from, to } = row;
  switch (action) {
    case "set":
      return { do: action, tag, value: row.value ?? false };
    case "press":
      return { do: action, tag, pressMs: row.pressMs };
    case "send":
      return { do: action, tag, msg: row.msg ?? {} };
    case "wait":
      return { do: action, ms: row.ms ?? 0 };
    case "expect": {
      const condition = conditionOf({ tag, test, limit, until, days, from, to });
      return { do: action, condition, withinMs: row.withinMs, forMs: row.forMs };
    }
    case "restart":
      return { do: action, crash: row.crash };
    default:
      return { do: action, tag };
  }
}

const STEPS: Rows<Step> = {
  label: { en: "steps", zh: "步骤" },
  row: STEP_FIELDS,
  most: MOST_STEPS,
  make: (row) => stepOf(row as SettingsOf<typeof STEP_FIELDS>),
};

export const RULE_FIELDS = {
  conditions: conditionRows({ role: "source", effect: () => undefined, ifEmpty: NO_CONDITION }),
  forMs: setting(time({ en: "For longer than", zh: "持续超过" }), { leftOut: 0 }),
};

export type Rule = SettingsOf<typeof RULE_FIELDS>;

const RULES: Rows<Rule> = {
  label: { en: "never rules", zh: "禁止规则" },
  row: RULE_FIELDS,
  most: MOST_RULES,
  make: (row) => row as Rule,
};

export const TEST_FIELDS = { startAt: START_AT, steps: STEPS, never: RULES };

export const TEST: NodeDeclaration = { nodeType: "io-test", settings: TEST_FIELDS };

export type TestSettings = SettingsOf<typeof TEST_FIELDS>;

/** The longest that a step can take. */
export function lengthOf(step: Step): number {
  if (step.do === "expect") return step.withinMs + step.forMs;
  return step.do === "wait" ? step.ms : 0;
}

/** They apply before the plant starts. */
export function leadingSetsOf(steps: readonly Step[]): Extract<Step, { do: "set" }>[] {
  const end = steps.findIndex((step) => step.do !== "set");
  return steps.slice(0, end < 0 ? undefined : end).filter((step) => step.do === "set");
}

export const tagOfStep = (step: Step): string | undefined =>
  step.do === "expect" ? step.condition.tag : "tag" in step ? step.tag : undefined;

const NO_TAG = { en: "Tag is missing. Pick one from the list.", zh: "缺少标签。请从列表中选择。" };

const TOO_LONG = {
  en: `With this step the test is longer than ${LONGEST_TEST_MS / DAY_MS} days. Shorten it, or split it in two.`,
  zh: `加上这一步，测试将超过 ${LONGEST_TEST_MS / DAY_MS} 天。请缩短测试，或将其一分为二。`,
};

const CHECKS_NOTHING = {
  en: "It checks nothing. Add an expect step or a never rule.",
  zh: "该测试没有任何检查。请添加“预期”步骤或禁止规则。",
};

export const stepLead = (step: number): Text => ({ en: `Step ${step}:`, zh: `第 ${step} 步：` });

/** Says which step or rule a problem is in, by its number as the panel shows it. */
export function numbered(problem: Problem): Problem {
  const [, list, index] = /^(steps|never)\.(\d+)/.exec(problem.path) ?? [];
  if (!list) return problem;
  const number = Number(index) + 1;
  const lead = list === "steps" ? stepLead(number) : { en: `Rule ${number}:`, zh: `规则 ${number}：` };
  // The table has put a row's own number in front. That of a rule's condition is still needed.
  const bare = (words: string): string => (problem.path.includes(".conditions.") ? words : words.replace(/#\d+ /, ""));
  return { ...problem, text: joinTexts([lead, { en: bare(problem.text.en), zh: bare(problem.text.zh) }]) };
}

export function readTestSettings(config: Config): Read<TestSettings> {
  const problems: Problem[] = [];
  const settings = readSettings(TEST_FIELDS, config, problems);
  const { steps, never } = settings;
  let totalMs = 0;
  for (const [index, step] of steps.entries()) {
    const path = `steps.${index}`;
    const isTold = problems.some((problem) => problem.path === `${path}.tag`);
    if (tagOfStep(step) === "" && !isTold) problems.push({ path: `${path}.tag`, text: NO_TAG });
    const wasShortEnough = totalMs <= LONGEST_TEST_MS;
    totalMs += lengthOf(step);
    if (wasShortEnough && totalMs > LONGEST_TEST_MS) problems.push({ path: `${path}.do`, text: TOO_LONG });
  }
  const checksSomething = never.length > 0 || steps.some((step) => step.do === "expect");
  if (!checksSomething && problems.length === 0) problems.push({ path: "steps", text: CHECKS_NOTHING });
  return { settings, problems: problems.map(numbered) };
}
