// The settings of an `io-alarm` node.
import { choice, flag, isVariable, required, words, type Problem } from "../../../base/fields";
import { PRIORITIES } from "../../../events/event";
import {
  readSettings,
  setting,
  type Config,
  type Effect,
  type Setting,
  type SettingsOf,
  type TagSetting,
} from "../../../tags/settings";
import { ANY_TAG, RELAYS, SWITCHES } from "../../../tags/tag";
import { limitField, type Limit } from "../../engine/condition-settings";
import { BUTTON, needOf, RESET_BY, tagField, testField, type Read } from "../../engine/fields";
import { duration } from "../../engine/time-settings";

const WHEN = setting(
  testField({ en: "Alarm when", zh: "报警条件" }, ["above", "below", "true", "false", "lost", "differs", "code"]),
  { leftOut: "above" },
);

type When = NonNullable<ReturnType<typeof WHEN.parse>>;

export const whenOf = ({ when }: Config): When => WHEN.parse(when) ?? WHEN.leftOut;

const RAISES: Effect = { delays: { on: "onDelayMs", off: "offDelayMs" }, unknown: "passes" };

const SOURCE: TagSetting = {
  role: "source",
  accepts: (config) => (isVariable(config.when) ? ANY_TAG : needOf(whenOf(config))),
  effect: (config) => (whenOf(config) === "lost" ? { ...RAISES, unknown: "acts" } : RAISES),
};

const FEEDBACK = tagField({ en: "Feedback", zh: "反馈" }, { role: "source", accepts: SWITCHES, effect: RAISES });

const ANY_HYSTERESIS = limitField({ en: "Hysteresis", zh: "回差" });

const HYSTERESIS: Setting<Limit> = {
  ...ANY_HYSTERESIS,
  expects: { en: "a number, 0 or more, or the name of a tag", zh: "不小于 0 的数或标签名称" },
  parse(value) {
    const hysteresis = ANY_HYSTERESIS.parse(value);
    return typeof hysteresis === "number" && hysteresis < 0 ? undefined : hysteresis;
  },
};

export const ALARM_FIELDS = {
  text: setting(words({ en: "Text", zh: "报警文字" }, 200), { leftOut: "" }),
  source: tagField({ en: "Source", zh: "信号源" }, SOURCE),
  when: WHEN,
  feedback: setting(required(FEEDBACK), { only: ["when", ["differs"]] }),
  limit: setting(required(limitField({ en: "Limit", zh: "限值" }, RAISES)), {
    limitOn: "source",
    leftOut: 0,
    only: ["when", ["above", "below"]],
  }),
  hysteresis: setting(HYSTERESIS, { leftOut: 0, only: ["when", ["above", "below"]] }),
  onDelayMs: duration({ en: "Delay to raise", zh: "报警延时" }),
  offDelayMs: duration({ en: "Delay to clear", zh: "恢复延时" }),
  latch: setting(flag({ en: "Latch", zh: "锁存" }), { leftOut: false }),
  priority: setting(choice({ en: "Priority", zh: "优先级" }, PRIORITIES), { leftOut: "medium" }),
  horn: tagField({ en: "Horn", zh: "警笛" }, { role: "horn", accepts: RELAYS }),
  ackTag: tagField({ en: "Acknowledge by", zh: "确认标签" }, BUTTON),
  ackAll: setting(flag({ en: "Acknowledge all", zh: "确认全部" }), { leftOut: false }),
  resetTag: tagField(RESET_BY, BUTTON),
  suppressTag: tagField({ en: "Suppress by", zh: "抑制标签" }, { role: "selector", accepts: SWITCHES }),
};

export type AlarmSettings = SettingsOf<typeof ALARM_FIELDS>;

export function readAlarmSettings(config: Config): Read<AlarmSettings> {
  const problems: Problem[] = [];
  return { settings: readSettings(ALARM_FIELDS, config, problems), problems };
}

export const ALARM_DEFAULTS = readAlarmSettings({}).settings;
