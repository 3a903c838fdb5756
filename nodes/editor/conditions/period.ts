// The days and times of a condition whose test is `during`.
import { isBlank } from "../../../lib/base/fields";
import type { Text } from "../../../lib/base/text";
import { CONDITION_FIELDS } from "../../../lib/control/engine/condition-settings";
import { DAYS, type Day } from "../../../lib/control/engine/schedule";
import { textOf } from "../../../lib/flows/values";
import { textBox } from "../controls";
import { el } from "../dom";
import type { Form } from "../form";
import { say } from "../language";
import { liveText } from "../layout";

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

/** Left out, the days are all seven. A value that is no list of days, such as a `${VAR}`, shows as half ticked. */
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
    const chosen: readonly Day[] | undefined = isBlank(stored) ? DAYS : days.parse(stored);
    const unreadable = !chosen && textOf(stored) !== "[]";
    for (const { day, box } of boxes) {
      box.checked = chosen?.includes(day) ?? false;
      box.indeterminate = unreadable;
    }
    group.title = unreadable ? textOf(stored) : "";
  });
}

function periodHint(form: Form, row: string): Text {
  const start = from.parse(form.get(`${row}.from`));
  const end = to.parse(form.get(`${row}.to`));
  const overnight = start && end && end <= start;
  return {
    en: `${overnight ? "It ends on the next day. " : ""}Times are those of the computer that runs Node-RED.`,
    zh: `${overnight ? "该时段在次日结束。" : ""}时刻以运行 Node-RED 的计算机为准。`,
  };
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
  const hint = liveText(form, "rs485-hint", () => periodHint(form, row));
  return el("div", "", times, dayBoxes(form, `${row}.days`), hint);
}
