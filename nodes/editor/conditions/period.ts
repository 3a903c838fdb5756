// The days and times of a condition whose test is `during`.
import { isBlank } from "../../../lib/base/fields";
import { joinTexts, type Text } from "../../../lib/base/text";
import type { LocalClock } from "../../../lib/base/time-zone";
import { CONDITION_FIELDS } from "../../../lib/control/engine/condition-settings";
import { DAYS, type Day, type Schedule } from "../../../lib/control/engine/schedule";
import { textOf } from "../../../lib/flows/values";
import type { ClockReply } from "../../setup/clock-routes";
import { textBox } from "../controls";
import { el } from "../dom";
import type { Form } from "../form";
import { say } from "../language";
import { liveText, warning } from "../layout";
import { testAt } from "./rules";
import { clockWarning, clockWords, serverClock } from "./server-clock";

const { days, from, to } = CONDITION_FIELDS;

const DAY_WORDS: Readonly<Record<Day, Text>> = {
  mon: { en: "Mon", zh: "周一" },
  tue: { en: "Tue", zh: "周二" },
  wed: { en: "Wed", zh: "周三" },
  thu: { en: "Thu", zh: "周四" },
  fri: { en: "Fri", zh: "周五" },
  sat: { en: "Sat", zh: "周六" },
  sun: { en: "Sun", zh: "周日" },
};

/** Left out, the days are all seven. */
const daysOf = (stored: unknown): readonly Day[] | undefined => (isBlank(stored) ? DAYS : days.parse(stored));

/** A value that is no list of days, such as a `${VAR}`, shows as half ticked. */
function dayBoxes(form: Form, path: string): HTMLElement {
  const boxes = DAYS.map((day) => ({ day, box: Object.assign(el("input"), { type: "checkbox" }) }));
  const group = el(
    "div",
    "rs485-days",
    ...boxes.map(({ day, box }) => el("label", "rs485-check", box, DAY_WORDS[day])),
  );
  Object.assign(group, { role: "group", ariaLabel: say(days.label) }).dataset.path = path;
  group.addEventListener("change", () => {
    const ticked = boxes.filter(({ box }) => box.checked).map(({ day }) => day);
    form.set(path, ticked);
  });
  return form.watch(group, () => {
    const stored = form.get(path);
    const chosen = daysOf(stored);
    const unreadable = !chosen && textOf(stored) !== "[]";
    for (const { day, box } of boxes) {
      box.checked = chosen?.includes(day) ?? false;
      box.indeterminate = unreadable;
    }
    group.title = unreadable ? textOf(stored) : "";
  });
}

function scheduleAt(form: Form, row: string): Schedule | undefined {
  const chosen = daysOf(form.get(`${row}.days`));
  const start = from.parse(form.get(`${row}.from`));
  const end = to.parse(form.get(`${row}.to`));
  return chosen && start && end ? { days: chosen, from: start, to: end } : undefined;
}

const OVERNIGHT = { en: "It ends on the next day.", zh: "该时段在次日结束。" };
const WHOSE_TIME = {
  en: "Times are those of the computer that runs Node-RED.",
  zh: "时刻以运行 Node-RED 的计算机为准。",
};

function periodHint(schedule: Schedule | undefined, clock: LocalClock | undefined): Text {
  const overnight = schedule && schedule.to <= schedule.from;
  return joinTexts([...(overnight ? [OVERNIGHT] : []), WHOSE_TIME, ...(clock ? [clockWords(clock)] : [])]);
}

export function periodControls(form: Form, row: string): HTMLElement {
  const times = el(
    "div",
    "rs485-controls",
    el("span", "", from.label),
    textBox(form, `${row}.from`, from, { en: "such as 08:00", zh: "例如 08:00" }),
    el("span", "", to.label),
    textBox(form, `${row}.to`, to, { en: "such as 17:30", zh: "例如 17:30" }),
  );
  // Every row has these controls, and only a period shows them.
  const clock = (): ClockReply | undefined => (testAt(form.values, row) === "during" ? serverClock(form) : undefined);
  const hint = liveText(form, "rs485-hint", () => periodHint(scheduleAt(form, row), clock()));
  const doubts = warning(form, () => {
    const server = clock();
    return server && clockWarning(server, scheduleAt(form, row));
  });
  return el("div", "", times, dayBoxes(form, `${row}.days`), hint, doubts);
}
