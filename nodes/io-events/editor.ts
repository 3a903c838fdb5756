import { isBlank } from "../../lib/base/fields";
import { joinTexts, type Text } from "../../lib/base/text";
import { PRIORITY_WORDS, type AnyEventKind } from "../../lib/events/event";
import { REACH_DEFAULTS } from "../../lib/tags/names";
import { checkbox, defineNode, el, nameRow, optionsOf, reachRow, row, select, textOf } from "../editor";
import type { Form, Values } from "../editor";
import { durationRow } from "../editor/control";
import { ALL_KINDS, EVENTS_DEFAULTS, EVENTS_FIELDS, readEventsSettings } from "./settings";

const { kinds, minPriority, unackedForMs, history } = EVENTS_FIELDS;

const KIND_WORDS: Readonly<Record<AnyEventKind, Text>> = {
  alarm: { en: "alarms", zh: "报警" },
  interlock: { en: "interlocks", zh: "联锁" },
  relay: { en: "relays", zh: "继电器" },
  setting: { en: "settings", zh: "设定" },
  device: { en: "devices", zh: "设备" },
  system: { en: "system", zh: "系统" },
  value: { en: "each change of a tag", zh: "标签的每次变化" },
};

const REACH_HINTS = {
  station: {
    en: "The events and tags of this tab or subflow instance, and the system's events.",
    zh: "本流程页或子流程实例的事件和标签，以及系统事件。",
  },
  plant: { en: "The events and tags of all stations.", zh: "所有站点的事件和标签。" },
};

/** Undefined for a variable or a mistake. */
const kindsOf = (values: Readonly<Values>): readonly AnyEventKind[] | undefined =>
  isBlank(values.kinds) ? EVENTS_DEFAULTS.kinds : kinds.parse(values.kinds);

const waitOf = (values: Readonly<Values>): number => unackedForMs.parse(values.unackedForMs) ?? 0;

function kindBox(form: Form, kind: AnyEventKind): HTMLElement {
  const box = el("input");
  box.type = "checkbox";
  box.value = kind;
  box.addEventListener("change", () => {
    const chosen = kindsOf(form.values) ?? [];
    form.set(
      "kinds",
      ALL_KINDS.filter((other) => (other === kind ? box.checked : chosen.includes(other))),
    );
  });
  form.watch(box, () => {
    const chosen = kindsOf(form.values);
    box.checked = chosen?.includes(kind) === true;
    box.indeterminate = !chosen;
    box.title = chosen ? "" : textOf(form.values.kinds);
  });
  return el("label", "rs485-check", box, KIND_WORDS[kind]);
}

function kindsRow(form: Form): HTMLElement {
  const boxes = el("div", "", ...ALL_KINDS.map((kind) => kindBox(form, kind)));
  boxes.dataset.path = "kinds";
  return row(form, { label: kinds.label, icon: "filter", when: () => waitOf(form.values) === 0 }, boxes);
}

function label(values: Readonly<Values>): Text {
  const seconds = waitOf(values) / 1000;
  const chosen = kindsOf(values);
  if (seconds >= 60 && seconds % 60 === 0)
    return { en: `unacknowledged for ${seconds / 60} min`, zh: `${seconds / 60} 分钟未确认` };
  if (seconds > 0) return { en: `unacknowledged for ${seconds} s`, zh: `${seconds} 秒未确认` };
  if (!chosen || chosen.length > 2) return { en: "events", zh: "事件" };
  if (chosen.length === 0 && history.parse(values.history)) return { en: "history", zh: "历史记录" };
  if (chosen.length === 0) return { en: "journal and tags", zh: "日志与标签" };
  return joinTexts(
    chosen.map((kind) => KIND_WORDS[kind]),
    " + ",
  );
}

defineNode({
  type: "io-events",
  paletteLabel: { en: "events", zh: "事件" },
  defaults: { ...EVENTS_DEFAULTS, unackedForMs: "", reach: REACH_DEFAULTS.newNode },
  input: { en: "msg.query, msg.history or msg.list", zh: "msg.query、msg.history 或 msg.list" },
  outputs: [{ en: "events and answers", zh: "事件与应答" }],
  label,
  check: (values) => readEventsSettings(values).problems,
  panel: (form) => [
    nameRow(form),
    durationRow(
      form,
      "unackedForMs",
      unackedForMs,
      {
        hint: () =>
          waitOf(form.values) > 0
            ? {
                en: "It sends only alarms that nobody has acknowledged in this time, once each.",
                zh: "仅发送在该时间内无人确认的报警，每个报警发送一次。",
              }
            : { en: "Left empty, it sends each event as it happens.", zh: "不填时，每个事件发生后立即发送。" },
      },
      "",
    ),
    kindsRow(form),
    row(
      form,
      {
        label: minPriority.label,
        icon: "exclamation",
        when: () => waitOf(form.values) > 0 || kindsOf(form.values)?.includes("alarm") !== false,
        hint: { en: "Alarms of a lower priority are left out.", zh: "不发送优先级更低的报警。" },
      },
      select(form, "minPriority", minPriority, optionsOf(minPriority, PRIORITY_WORDS), EVENTS_DEFAULTS.minPriority),
    ),
    row(
      form,
      { label: history.label, icon: "line-chart" },
      checkbox(form, "history", history, {
        en: "Record every tag within reach, for msg.history",
        zh: "记录作用范围内的所有标签，供 msg.history 查询",
      }),
    ),
    reachRow(form, REACH_HINTS),
  ],
});
