import { joinTexts, verbatim, type Text } from "../../../lib/base/text";
import type { AlarmCommand } from "../../../lib/control/blocks/alarm/alarm";
import { ALARM_STATES, awaitsAck, isStanding, type AlarmReport } from "../../../lib/control/blocks/alarm/report";
import { PRIORITY_WORDS } from "../../../lib/events/event";
import type { PlantClient } from "../../../lib/link/client";
import { alarmTimer } from "../../io-alarm/timer";
import type { Tone } from "../protocol";
import { ACKNOWLEDGE, durations, RESET, timerOf, type LiveOffer, type LiveRow } from "./row";

const SHELVE_FOR = durations(15, 60, 8 * 60, 24 * 60);

/** Whether it calls for attention, and is not hidden in one of the three ways. */
const isLoud = ({ state }: AlarmReport): boolean => ["unacked", "acked", "returned"].includes(state);

function offersOf(alarm: AlarmReport, { en, zh }: Text, plant: PlantClient): LiveOffer[] {
  const { id, state, resetDue } = alarm;
  const send = (by: string, command: AlarmCommand): Promise<unknown> =>
    plant.command("block.command", id, command, { by });
  const offers: (LiveOffer | false)[] = [
    awaitsAck(state) && { action: "ack", label: ACKNOWLEDGE, run: (by) => send(by, { ack: true }) },
    resetDue && {
      action: "reset",
      label: RESET,
      question: {
        en: `Reset "${en}"? Whatever it holds off may start at once.`,
        zh: `要复位“${zh}”吗？被它阻止的设备可能立即启动。`,
      },
      run: (by) => send(by, { reset: true }),
    },
    isLoud(alarm) && {
      action: "shelve",
      label: { en: "Shelve", zh: "搁置" },
      question: {
        en: `Shelve "${en}"? It sounds no horn for this long, and still trips what it guards.`,
        zh: `要搁置“${zh}”吗？在此期间它不会鸣笛，但仍会触发联锁。`,
      },
      choices: SHELVE_FOR,
      run: (by, shelveMs) => send(by, { shelveMs }),
    },
    (state === "shelved" || state === "out-of-service") && {
      action: "unshelve",
      label: { en: "Unshelve", zh: "取消搁置" },
      question: { en: `Bring "${en}" back? Its horn may sound.`, zh: `要恢复“${zh}”吗？警笛可能会响。` },
      answer: { en: "Bring back", zh: "恢复" },
      run: (by) => send(by, { shelveMs: 0 }),
    },
  ];
  return offers.filter((offer) => offer !== false);
}

/** An alarm's text is in the present tense, so the headline must not give it bare once its cause has gone. */
function concernOf(alarm: AlarmReport, title: Text): Text | undefined {
  const { state, fault, resetDue } = alarm;
  const was = ({ en, zh }: Text): Text => ({ en: `Was: ${title.en} (${en})`, zh: `曾发生：${title.zh}（${zh}）` });
  if (state === "returned") return was(ALARM_STATES.returned);
  if (isLoud(alarm)) return resetDue ? was({ en: "not yet reset", zh: "尚未复位" }) : title;
  if (state === "suppressed" && !fault) return undefined;
  return joinTexts([title, isStanding(alarm) ? ALARM_STATES[state] : { en: "does not work", zh: "无法工作" }], ": ");
}

/** One that has returned gives up its colour, and so comes after those that are active. */
function toneOf(alarm: AlarmReport): Tone {
  if (isLoud(alarm) && alarm.state !== "returned") return alarm.priority;
  if (alarm.fault) return "trouble";
  return alarm.state === "suppressed" ? "quiet" : "notice";
}

/** An alarm that stands, or is set up wrongly. Its time is when it was raised, whatever has been done about it since. */
export function alarmRow(alarm: AlarmReport, plant: PlantClient): LiveRow {
  const { id, name, station, text, cause, priority, state, raisedAt, fault, known, rising, code } = alarm;
  const title = text ? verbatim(text) : name === id ? cause : verbatim(code ? `${name}: ${code}` : name);
  const stands = isStanding(alarm);
  const status = joinTexts([PRIORITY_WORDS[priority], ALARM_STATES[state]], " · ");
  const notes = [
    stands && raisedAt !== null && (alarm.active || isLoud(alarm))
      ? { text: joinTexts([status, { en: "raised", zh: "发生于" }], " · "), time: raisedAt }
      : { text: stands ? status : { en: "set up wrongly", zh: "设置有误" } },
    ...(fault ? [{ text: fault.text }] : []),
    ...(!fault && !known && !rising
      ? [{ text: { en: "What it watches is unknown now.", zh: "其监视的数值当前未知。" } }]
      : []),
  ];
  return {
    key: id,
    section: "alarms",
    name,
    title,
    tag: name !== id && text && text !== name ? name : undefined,
    station,
    notes,
    timer: timerOf(alarmTimer(alarm)),
    tone: toneOf(alarm),
    unacked: awaitsAck(state),
    concern: concernOf(alarm, title),
    offers: offersOf(alarm, title, plant),
  };
}
