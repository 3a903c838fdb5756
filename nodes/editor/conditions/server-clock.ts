// What a period's panel says about the clock of the computer that runs Node-RED.
import { joinTexts, type Text } from "../../../lib/base/text";
import { localClock, timeOfDay, type ClockChange, type LocalClock } from "../../../lib/base/time-zone";
import { isUpsetBy, type Schedule } from "../../../lib/control/engine/schedule";
import type { ClockReply } from "../../setup/clock-routes";
import { call } from "../../setup/editor/api";
import type { Form } from "../form";

/** Undefined for a panel that has asked, and has no answer. */
const clocks = new WeakMap<Form, ClockReply | undefined>();

/** Asks once for each panel, and refreshes it with the answer. Without one, the panel names no time. */
export function serverClock(form: Form): ClockReply | undefined {
  if (clocks.has(form)) return clocks.get(form);
  clocks.set(form, undefined);
  call<ClockReply>("GET", "clock").then(
    (clock) => {
      clocks.set(form, clock);
      form.refresh();
    },
    () => undefined,
  );
  return undefined;
}

const reading = ({ time, zone }: LocalClock): string => (zone && zone !== "UTC" ? `${time} (${zone})` : time);

export const clockWords = (server: LocalClock): Text => ({
  en: `It read ${reading(server)} when this panel opened.`,
  zh: `打开本面板时，其时间为 ${reading(server)}。`,
});

/** Zones with other names may keep the same time, and zones that agree in winter may differ in summer. */
function zoneWarnings(server: ClockReply): Text[] {
  const browser = localClock(server.now);
  if (browser.time === server.time && JSON.stringify(browser.changes) === JSON.stringify(server.changes)) return [];
  const setting = `TZ=${browser.zone}`;
  return [
    {
      en: `Node-RED is in another time zone than this browser: its ${reading(server)} is ${reading(browser)} here. Enter Node-RED's times, or set its zone, in a container with ${setting}.`,
      zh: `Node-RED 与本浏览器的时区不同：它的 ${reading(server)} 是这里的 ${reading(browser)}。请按 Node-RED 的时间填写，或设置其时区（容器中使用 ${setting}）。`,
    },
  ];
}

function changeWarning({ kind, from, to }: ClockChange): Text {
  const date = new Date(from).toISOString().slice(0, 10);
  const hour = `${timeOfDay(from)}–${timeOfDay(to)}`;
  return kind === "skipped"
    ? {
        en: `On ${date} the clock skips ${hour}, so this period is cut short or left out.`,
        zh: `${date} 时钟将跳过 ${hour}，该时段会缩短或不出现。`,
      }
    : {
        en: `On ${date} the clock repeats ${hour}, so this period starts twice.`,
        zh: `${date} 时钟将重复 ${hour}，该时段会开始两次。`,
      };
}

const MOVE_IT = { en: "Begin and end it at other times to avoid that.", zh: "如需避免，请改用其他的开始和结束时刻。" };

/** @param schedule undefined while it is incomplete */
export function clockWarning(server: ClockReply, schedule: Schedule | undefined): Text {
  const upsets = server.changes.filter((change) => schedule && isUpsetBy(schedule, change)).map(changeWarning);
  return joinTexts([...zoneWarnings(server), ...upsets, ...(upsets.length > 0 ? [MOVE_IT] : [])]);
}
