// The properties of an `io-alarm` node. Its panel uses the same rules.
import {
  choice,
  flag,
  numberField,
  readFields,
  required,
  words,
  type Problem,
  type ValuesOf,
} from "../../../base/fields";
import { PRIORITIES } from "../../../events/event";
import { limitField } from "../../engine/condition-settings";
import { duration, needsLimit, RESET_TAG, tagField, testField, type Read } from "../../engine/fields";

export const ALARM_FIELDS = {
  text: words({ en: "Text", zh: "报警文字" }, 200),
  source: tagField({ en: "Source", zh: "信号源" }),
  when: testField({ en: "Alarm when", zh: "报警条件" }, ["above", "below", "true", "false", "lost", "differs"]),
  feedback: tagField({ en: "Feedback", zh: "反馈" }),
  limit: limitField({ en: "Limit", zh: "限值" }),
  hysteresis: numberField(
    { en: "Hysteresis", zh: "回差" },
    { en: "a number, 0 or more", zh: "不小于 0 的数" },
    (value) => value >= 0,
  ),
  onDelayMs: duration({ en: "Delay to raise", zh: "报警延时" }),
  offDelayMs: duration({ en: "Delay to clear", zh: "恢复延时" }),
  latch: flag({ en: "Latch", zh: "锁存" }),
  priority: choice({ en: "Priority", zh: "优先级" }, PRIORITIES),
  horn: tagField({ en: "Horn", zh: "警笛" }),
  ackTag: tagField({ en: "Acknowledge by", zh: "确认标签" }),
  ackAll: flag({ en: "Acknowledge all", zh: "确认全部" }),
  resetTag: RESET_TAG,
  suppressTag: tagField({ en: "Suppress by", zh: "抑制标签" }),
};

export type AlarmSettings = Readonly<Required<ValuesOf<typeof ALARM_FIELDS>>>;

export const ALARM_DEFAULTS: AlarmSettings = {
  text: "",
  source: "",
  when: "above",
  feedback: "",
  limit: 0,
  hysteresis: 0,
  onDelayMs: 0,
  offDelayMs: 0,
  latch: false,
  priority: "medium",
  horn: "",
  ackTag: "",
  ackAll: false,
  resetTag: "",
  suppressTag: "",
};

export function readAlarmSettings(config: Readonly<Record<string, unknown>>): Read<AlarmSettings> {
  const problems: Problem[] = [];
  const { limit, feedback, ...always } = ALARM_FIELDS;
  const settings = { ...ALARM_DEFAULTS, ...readFields(always, config, problems) };
  const whenIsKnown = !problems.some(({ path }) => path === "when");
  if (whenIsKnown && needsLimit(settings.when))
    Object.assign(settings, readFields({ limit: required(limit) }, config, problems));
  if (settings.when === "differs")
    Object.assign(settings, readFields({ feedback: required(feedback) }, config, problems));
  return { settings, problems };
}
