// The properties of an `io-interlock` node. Its panel uses the same rules.
import {
  anyNumber,
  choice,
  DAY_MS,
  flag,
  isBlank,
  readFields,
  required,
  wholeNumber,
  words,
  type Problem,
} from "../../../base/fields";
import type { Text } from "../../../base/text";
import { readConditions, type Condition } from "../../engine/condition-settings";
import { duration, RESET_TAG, tagField, type Read } from "../../engine/fields";

/** `reactMs` where a flow leaves it out, and as the editor gives it to a new node. */
export const REACT_MS = { leftOut: 1000, newNode: 200 };

export const INTERLOCK_FIELDS = {
  output: required(tagField({ en: "Relay", zh: "继电器" })),
  demandTag: tagField({ en: "Demand", zh: "启动请求" }),
  startAt: anyNumber({ en: "Start at", zh: "启动阈值" }),
  stopAt: anyNumber({ en: "Stop at", zh: "停止阈值" }),
  resetTag: RESET_TAG,
  minOnMs: duration({ en: "Shortest time on", zh: "最短接通时间" }),
  minOffMs: duration({ en: "Shortest time off", zh: "最短断开时间" }),
  group: words({ en: "Group", zh: "互锁组" }, 64),
  groupDelayMs: duration({ en: "Changeover delay", zh: "切换延时" }),
  reactMs: wholeNumber({ en: "Read at least every", zh: "最长读取间隔" }, 10, DAY_MS),
  startTag: tagField({ en: "Start button", zh: "启动按钮" }),
  stopTag: tagField({ en: "Stop button", zh: "停止按钮" }),
  runForMs: duration({ en: "Run for", zh: "运行时间" }),
  modes: flag({ en: "Hand-Off-Auto by message", zh: "由消息选择手动-停止-自动" }),
  handTag: tagField({ en: "Switch at Hand", zh: "开关在手动位" }),
  autoTag: tagField({ en: "Switch at Auto", zh: "开关在自动位" }),
};

const LEFT_OUT = {
  output: "",
  demandTag: "",
  resetTag: "",
  group: "",
  startTag: "",
  stopTag: "",
  handTag: "",
  autoTag: "",
  minOnMs: 0,
  minOffMs: 0,
  groupDelayMs: 0,
  runForMs: 0,
  reactMs: REACT_MS.leftOut,
  modes: false,
};

/** What an interlock's conditions have besides the fields of every condition. */
export const MORE_CONDITION_FIELDS = {
  mode: choice({ en: "Mode", zh: "方式" }, ["start", "run", "latch"]),
  afterMs: duration({ en: "Counts from", zh: "启动后生效时间" }),
  bypass: flag({ en: "Can be bypassed", zh: "允许旁路" }),
};

export const CONDITION_DEFAULTS = { tag: "", test: "true", mode: "run" } as const;

export const MODE = choice({ en: "Mode", zh: "模式" }, ["hand", "off", "auto"]);

export const LONGEST_BYPASS_MS = 8 * 3_600_000;

export type Mode = "hand" | "off" | "auto";

export interface InterlockCondition extends Condition {
  readonly mode: "start" | "run" | "latch";
  /** It counts only from so long after each start, and always latches. */
  readonly afterMs?: number;
  readonly bypass?: boolean;
}

export interface Thresholds {
  readonly startAt: number;
  readonly stopAt: number;
}

export interface InterlockSettings {
  readonly output: string;
  /** Empty for a demand by message. */
  readonly demandTag: string;
  readonly thresholds?: Thresholds;
  readonly conditions: readonly InterlockCondition[];
  readonly startTag: string;
  readonly stopTag: string;
  /** 0 runs until it is stopped. */
  readonly runForMs: number;
  readonly modes: boolean;
  readonly handTag: string;
  readonly autoTag: string;
  readonly resetTag: string;
  readonly minOnMs: number;
  readonly minOffMs: number;
  readonly group: string;
  readonly groupDelayMs: number;
  /** The longest poll period for the modules that it rests on. */
  readonly reactMs: number;
  /** It has no `reach`, as in a flow of release 0.1.0. */
  readonly reachLeftOut: boolean;
}

/** Whether it starts on a press, of its button or by `msg.start`. */
export const isMomentary = ({ startTag, stopTag, runForMs }: InterlockSettings): boolean =>
  Boolean(startTag || stopTag || runForMs);

function readThresholds(config: Readonly<Record<string, unknown>>, problems: Problem[]): Thresholds | undefined {
  if (isBlank(config.startAt) && isBlank(config.stopAt)) return undefined;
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

export function readInterlockSettings(config: Readonly<Record<string, unknown>>): Read<InterlockSettings> {
  const problems: Problem[] = [];
  const given = { ...LEFT_OUT, ...readFields(INTERLOCK_FIELDS, config, problems) };
  const thresholds = readThresholds(config, problems);
  const conditions = readConditions(config, "conditions", MORE_CONDITION_FIELDS, problems).map(
    (row): InterlockCondition => ({ ...row, mode: row.afterMs === undefined ? (row.mode ?? "run") : "latch" }),
  );
  const settings = { ...given, thresholds, conditions, reachLeftOut: isBlank(config.reach) };
  return { settings, problems: problems.length > 0 ? problems : combinationProblems(settings) };
}
