// The settings of an `io-interlock` node.
import {
  anyNumber,
  choice,
  DAY_MS,
  flag,
  isBlank,
  readFields,
  required,
  words,
  type Problem,
} from "../../../base/fields";
import type { Text } from "../../../base/text";
import { fixedTime } from "../../../base/time-field";
import { readSettings, setting, type Config, type SettingsOf, type TagSetting } from "../../../tags/settings";
import { DEMANDS, NUMBERS, RELAYS, SWITCHES } from "../../../tags/tag";
import { CONDITION_MODE, type ConditionMode } from "../../engine/check";
import { conditionRows, type Condition } from "../../engine/condition-settings";
import { BUTTON, RESET_BY, START_BUTTON, STOP_BUTTON, tagField, type Read } from "../../engine/fields";
import { duration, timeField, type Time } from "../../engine/time-settings";

/** What an interlock's conditions have besides the fields of every condition. */
export const MORE_CONDITION_FIELDS = {
  mode: CONDITION_MODE,
  afterMs: timeField({ en: "Counts from", zh: "启动后生效时间" }),
  bypass: flag({ en: "Can be bypassed", zh: "允许旁路" }),
};

/** A condition that counts from some time after each start latches, whatever its mode. */
export function modeOfRow({ mode, afterMs }: Config): InterlockCondition["mode"] {
  const field = MORE_CONDITION_FIELDS.mode;
  return isBlank(afterMs) ? (field.parse(mode) ?? field.leftOut) : "latch";
}

export const hasThresholds = ({ startAt, stopAt }: Config): boolean => !isBlank(startAt) || !isBlank(stopAt);

const OUTPUT: TagSetting = { role: "output", accepts: RELAYS, effect: { sense: true, unknown: "passes" } };

const DEMAND: TagSetting = {
  role: "demand",
  accepts: (config) => (hasThresholds(config) ? NUMBERS : DEMANDS),
  effect: { sense: true, unknown: "acts" },
};

const SELECTOR: TagSetting = { role: "selector", accepts: SWITCHES, effect: { unknown: "acts" } };

export const INTERLOCK_FIELDS = {
  output: required(tagField({ en: "Relay", zh: "继电器" }, OUTPUT)),
  /** Empty for a demand by message. */
  demandTag: tagField({ en: "Demand", zh: "启动请求" }, DEMAND),
  startAt: setting(anyNumber({ en: "Start at", zh: "启动阈值" }), { limitOn: "demandTag" }),
  stopAt: setting(anyNumber({ en: "Stop at", zh: "停止阈值" }), { limitOn: "demandTag" }),
  conditions: conditionRows({
    role: "permissive",
    effect: (row) => (modeOfRow(row) === "start" ? undefined : { unknown: "acts" }),
    more: MORE_CONDITION_FIELDS,
  }),
  resetTag: tagField(RESET_BY, BUTTON),
  minOnMs: duration({ en: "Shortest time on", zh: "最短接通时间" }),
  minOffMs: duration({ en: "Shortest time off", zh: "最短断开时间" }),
  group: setting(words({ en: "Group", zh: "互锁组" }, 64), { leftOut: "" }),
  groupDelayMs: duration({ en: "Changeover delay", zh: "切换延时" }),
  /** The longest poll period for the modules that it rests on. */
  reactMs: setting(fixedTime({ en: "Read at least every", zh: "最长读取间隔" }, { leastMs: 10, mostMs: DAY_MS }), {
    leftOut: 1000,
    newNode: 200,
  }),
  startTag: START_BUTTON,
  stopTag: STOP_BUTTON,
  /** With 0 it runs until it is stopped. */
  runForMs: duration({ en: "Run for", zh: "运行时间" }, { leastMs: 1, mostMs: DAY_MS }),
  modes: setting(flag({ en: "Hand-Off-Auto by message", zh: "由消息选择手动-停止-自动" }), { leftOut: false }),
  handTag: tagField({ en: "Switch at Hand", zh: "开关在手动位" }, SELECTOR),
  autoTag: tagField({ en: "Switch at Auto", zh: "开关在自动位" }, SELECTOR),
};

export const MODE = choice({ en: "Mode", zh: "模式" }, ["hand", "off", "auto"]);

export const LONGEST_BYPASS_MS = 8 * 3_600_000;

export type Mode = "hand" | "off" | "auto";

export interface InterlockCondition extends Condition {
  readonly mode: ConditionMode;
  /** It counts only from so long after each start, and always latches. */
  readonly afterMs?: Time;
  readonly bypass?: boolean;
}

export interface Thresholds {
  readonly startAt: number;
  readonly stopAt: number;
}

export interface InterlockSettings extends Omit<SettingsOf<typeof INTERLOCK_FIELDS>, "conditions"> {
  readonly thresholds?: Thresholds;
  readonly conditions: readonly InterlockCondition[];
  /** It has no `reach`, as in a flow of release 0.1.0. */
  readonly reachLeftOut: boolean;
}

/** Whether it starts on a press, of its button or by `msg.start`. */
export const isMomentary = ({ startTag, stopTag, runForMs }: InterlockSettings): boolean =>
  Boolean(startTag || stopTag || runForMs);

function readThresholds(config: Config, problems: Problem[]): Thresholds | undefined {
  if (!hasThresholds(config)) return undefined;
  const fields = {
    demandTag: required(INTERLOCK_FIELDS.demandTag),
    startAt: required(INTERLOCK_FIELDS.startAt),
    stopAt: required(INTERLOCK_FIELDS.stopAt),
  };
  const found: Problem[] = [];
  const { startAt, stopAt } = readFields(fields, config, found);
  problems.push(...found.filter(({ path }) => !problems.some((known) => known.path === path)));
  if (startAt === undefined || stopAt === undefined) return undefined;
  if (startAt === stopAt) {
    problems.push({
      path: "stopAt",
      text: {
        en: "Start and stop are the same value, so the relay would chatter. Move them apart.",
        zh: "启动阈值与停止阈值相同，继电器会反复动作。请拉开两者的差距。",
      },
    });
  }
  return { startAt, stopAt };
}

function combinationProblems(settings: InterlockSettings): Problem[] {
  const { demandTag, modes, handTag, autoTag } = settings;
  const rules: [broken: unknown, path: string, text: Text][] = [
    [
      demandTag && isMomentary(settings),
      "demandTag",
      {
        en: "A demand cannot be combined with start and stop buttons or a run time. Clear one or the other.",
        zh: "启动请求不能与启动、停止按钮或运行时间同时使用。请清除其中一种。",
      },
    ],
    [
      modes && (handTag || autoTag),
      "modes",
      {
        en: "The mode can come from messages or from a switch, and not from both. Clear one or the other.",
        zh: "模式只能来自消息或来自开关，不能两者兼有。请清除其中一种。",
      },
    ],
    [
      Boolean(handTag) !== Boolean(autoTag),
      handTag ? "autoTag" : "handTag",
      {
        en: "A Hand-Off-Auto switch needs a tag for Hand and one for Auto. Give both, or neither.",
        zh: "手动-停止-自动开关需要手动和自动两个标签。请都填写，或都留空。",
      },
    ],
  ];
  return rules.flatMap(([broken, path, text]) => (broken ? { path, text } : []));
}

export function readInterlockSettings(config: Config): Read<InterlockSettings> {
  const problems: Problem[] = [];
  const given = readSettings(INTERLOCK_FIELDS, config, problems);
  const thresholds = readThresholds(config, problems);
  const conditions = given.conditions.map((row) => ({ ...row, mode: modeOfRow({ ...row }) }));
  const settings = { ...given, thresholds, conditions, reachLeftOut: isBlank(config.reach) };
  return { settings, problems: problems.length > 0 ? problems : combinationProblems(settings) };
}
