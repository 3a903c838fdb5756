import { isBlank, type Problem } from "../../lib/base/fields";
import { ruleText } from "../../lib/control/blocks/alarm/report";
import {
  ALARM_DEFAULTS,
  ALARM_FIELDS,
  readAlarmSettings,
  type AlarmSettings,
} from "../../lib/control/blocks/alarm/settings";
import { needOf, needsLimit } from "../../lib/control/engine/fields";
import { PRIORITY_WORDS } from "../../lib/events/event";
import { RELAYS, SWITCHES } from "../../lib/tags/tag";
import {
  checkbox,
  defineNode,
  isVariable,
  limitBox,
  limitTags,
  namedTag,
  optionsOf,
  reachRow,
  row,
  select,
  short,
  tabs,
  tagPicker,
  textBox,
  textOf,
  type Content,
  type Form,
  type Values,
} from "../editor";
import { limitMarks, resetMarks, takenRelayMarks } from "../editor/block-marks";
import { durationRow, notASafetySystem, tagNameRow } from "../editor/control";

const {
  text,
  source,
  when,
  feedback,
  limit,
  hysteresis,
  onDelayMs,
  offDelayMs,
  latch,
  priority,
  horn,
  ackTag,
  ackAll,
  resetTag,
  suppressTag,
} = ALARM_FIELDS;

const WHEN = optionsOf(when, {
  above: { en: "above a limit", zh: "高于限值" },
  below: { en: "below a limit", zh: "低于限值" },
  true: { en: "true", zh: "为真" },
  false: { en: "false", zh: "为假" },
  lost: { en: "lost (its value is unknown)", zh: "失联（数值未知）" },
  differs: { en: "not followed by its feedback", zh: "反馈与之不一致" },
});
const PRIORITY = optionsOf(priority, PRIORITY_WORDS);

const whenOf = (values: Readonly<Values>): AlarmSettings["when"] => when.parse(values.when) ?? ALARM_DEFAULTS.when;

function marks(values: Readonly<Values>): Problem[] {
  const test = isVariable(values.when) ? undefined : whenOf(values);
  return [
    ...(needsLimit(test) ? limitMarks(values, "source", test, "limit") : []),
    ...takenRelayMarks(values, "horn"),
    ...(latch.parse(values.latch) ? resetMarks(values) : []),
  ];
}

function causeTab(form: Form): Content[] {
  const hasLimit = (): boolean => needsLimit(whenOf(form.values));
  return [
    row(
      form,
      { label: source.label, icon: "crosshairs" },
      tagPicker(form, "source", source, { placeholder: "msg.payload" }),
    ),
    row(form, { label: when.label, icon: "bell-o" }, select(form, "when", when, WHEN, ALARM_DEFAULTS.when)),
    row(
      form,
      { label: feedback.label, icon: "reply", when: () => whenOf(form.values) === "differs" },
      tagPicker(form, "feedback", feedback, { kinds: SWITCHES }),
    ),
    row(form, { label: limit.label, icon: "minus", when: hasLimit }, limitBox(form, "limit", limit)),
    row(
      form,
      {
        label: hysteresis.label,
        icon: "arrows-v",
        when: hasLimit,
        hint: {
          en: "How far back past the limit the value must go to clear it.",
          zh: "数值回到限值以内达到该幅度，报警才会恢复。",
        },
      },
      short(textBox(form, "hysteresis", hysteresis, "0")),
    ),
    durationRow(form, "onDelayMs", onDelayMs),
    durationRow(form, "offDelayMs", offDelayMs),
    row(
      form,
      { label: latch.label, icon: "lock" },
      checkbox(form, "latch", latch, { en: "Stay active until it is reset", zh: "保持报警，直到复位" }),
    ),
    row(
      form,
      { label: priority.label, icon: "exclamation" },
      select(form, "priority", priority, PRIORITY, ALARM_DEFAULTS.priority),
    ),
  ];
}

function operatorTab(form: Form): Content[] {
  return [
    row(
      form,
      {
        label: horn.label,
        icon: "bullhorn",
        hint: {
          en: "A relay that is on until the alarm is acknowledged. Alarms can share one.",
          zh: "该继电器在报警被确认前保持接通。多个报警可以共用。",
        },
      },
      tagPicker(form, "horn", horn, { kinds: RELAYS }),
    ),
    row(
      form,
      { label: ackTag.label, icon: "check" },
      tagPicker(form, "ackTag", ackTag, { kinds: SWITCHES, placeholder: "msg.ack" }),
    ),
    row(
      form,
      { when: () => !isBlank(form.values.ackTag) },
      checkbox(form, "ackAll", ackAll, { en: "This tag acknowledges every alarm", zh: "该标签确认所有报警" }),
    ),
    row(
      form,
      {
        label: resetTag.label,
        icon: "undo",
        when: () => !isBlank(form.values.resetTag) || latch.parse(form.values.latch) === true,
      },
      tagPicker(form, "resetTag", resetTag, { kinds: SWITCHES, placeholder: "msg.reset" }),
    ),
    row(
      form,
      {
        label: suppressTag.label,
        icon: "bell-slash-o",
        hint: {
          en: "While it is true, nobody is alerted. Interlocks still see the alarm.",
          zh: "该标签为真期间不发出提示，但联锁仍能看到该报警。",
        },
      },
      tagPicker(form, "suppressTag", suppressTag, { kinds: SWITCHES }),
    ),
    reachRow(form),
  ];
}

defineNode({
  type: "io-alarm",
  paletteLabel: { en: "alarm", zh: "报警" },
  defaults: { ...ALARM_DEFAULTS, limit: "", hysteresis: "", onDelayMs: "", offDelayMs: "" },
  input: { en: "value or command", zh: "数值或命令" },
  outputs: [
    { en: "each transition", zh: "每次状态变化" },
    { en: "all standing alarms", zh: "所有当前报警" },
  ],
  label: (node) =>
    ruleText({
      source: textOf(node.source).trim(),
      when: whenOf(node),
      feedback: textOf(node.feedback) || "?",
      limit: textOf(node.limit) || "?",
    }),
  check: (values) => readAlarmSettings(values).problems,
  marks,
  tags: (values) => [
    { path: "source", kinds: isVariable(values.when) ? undefined : needOf(whenOf(values)) },
    ...(whenOf(values) === "differs" ? ["feedback"] : [])
      .concat("ackTag", "resetTag", "suppressTag")
      .map((path) => ({ path, kinds: SWITCHES })),
    ...(needsLimit(whenOf(values)) ? limitTags(values, "limit") : []),
    { path: "horn", kinds: RELAYS },
  ],
  provides: namedTag("alarm", { en: "alarm", zh: "报警" }),
  panel: (form) => [
    tagNameRow(form),
    row(
      form,
      { label: text.label, icon: "comment-o" },
      textBox(form, "text", text, { en: "what people read (optional)", zh: "给人看的说明（可不填）" }),
    ),
    tabs(form, [
      { id: "cause", label: { en: "Cause", zh: "报警条件" }, content: causeTab(form) },
      { id: "operator", label: { en: "Horn and buttons", zh: "警笛与按钮" }, content: operatorTab(form) },
    ]),
    notASafetySystem(),
  ],
});
