// How a row of the journal reads, on the screen and in a file.
import { csvLines, type Cell } from "../../../../lib/base/csv";
import { localTime } from "../../../../lib/base/local-time";
import { joinTexts, verbatim, type Language, type Text } from "../../../../lib/base/text";
import { isCommand, type AnyEventKind, type EventKind, type EventValue } from "../../../../lib/events/event";
import { isRaise, type JournalRow } from "../../../../lib/events/query";
import { PRIORITIES, STATES, type LampTone } from "../block-entries";

export const KINDS: Readonly<Record<EventKind, Text>> = {
  alarm: { en: "Alarm", zh: "报警" },
  interlock: { en: "Interlock", zh: "联锁" },
  relay: { en: "Relay", zh: "继电器" },
  setting: { en: "Setting", zh: "设定" },
  device: { en: "Device", zh: "设备" },
  system: { en: "System", zh: "系统" },
};

const kindText = (kind: AnyEventKind): Text => (kind === "value" ? verbatim(kind) : KINDS[kind]);

const ALARM_STATES = new Map<EventValue, Text & { lamp?: LampTone }>(Object.entries(STATES));

const alarmState = ({ kind }: JournalRow, state: EventValue): (Text & { lamp?: LampTone }) | undefined =>
  kind === "alarm" ? ALARM_STATES.get(state) : undefined;

export interface RowWords {
  readonly title: Text;
  readonly text: Text;
  readonly details: Text;
  readonly lamp?: LampTone;
}

/** @param withStation whether there are stations to tell apart */
export function rowWords(row: JournalRow, withStation: boolean): RowWords {
  const { kind, name, station, text, by, priority, count = 1, since = row.time } = row;
  const state = alarmState(row, row.to);
  const start = localTime(since);
  // Only a block's text leaves out what it is about.
  const isOfBlock = row.id !== undefined;
  const details = [
    isOfBlock && kindText(kind),
    isRaise(row) ? { en: "raised", zh: "发生" } : state,
    priority && PRIORITIES[priority],
    withStation && station !== "" && verbatim(station),
    isCommand(row) && by !== "" && { en: `by ${by}`, zh: `操作者：${by}` },
    count > 1 && { en: `the last of ${count} since ${start}`, zh: `自 ${start} 起共 ${count} 次，此为最后一次` },
  ].filter((part) => typeof part === "object");
  const title = isOfBlock ? verbatim(name) : kindText(kind);
  return { title, text, details: joinTexts(details, " · "), lamp: state?.lamp };
}

const COLUMNS: readonly (readonly [Text, (row: JournalRow, language: Language) => Cell])[] = [
  [{ en: "Time", zh: "时间" }, ({ time }) => localTime(time)],
  [{ en: "Kind", zh: "类别" }, ({ kind }, language) => kindText(kind)[language]],
  [{ en: "Station", zh: "站点" }, ({ station }) => station],
  [{ en: "Name", zh: "名称" }, ({ name }) => name],
  [{ en: "Text", zh: "内容" }, ({ text }, language) => text[language]],
  [{ en: "From", zh: "原状态" }, (row, language) => alarmState(row, row.from)?.[language] ?? row.from],
  [{ en: "To", zh: "新状态" }, (row, language) => alarmState(row, row.to)?.[language] ?? row.to],
  [{ en: "Value", zh: "数值" }, ({ value }) => value],
  [{ en: "Priority", zh: "优先级" }, ({ priority }, language) => priority && PRIORITIES[priority][language]],
  [{ en: "By", zh: "操作者" }, ({ by }) => by],
  [{ en: "Count", zh: "次数" }, ({ count = 1 }) => count],
  [{ en: "Since", zh: "起始时间" }, ({ since }) => (since === undefined ? "" : localTime(since))],
  [verbatim("UTC"), ({ time }) => new Date(time).toISOString()],
];

export const csvHeading = (language: Language): string => csvLines([COLUMNS.map(([heading]) => heading[language])]);

export const csvRows = (rows: readonly JournalRow[], language: Language): string =>
  csvLines(rows.map((row) => COLUMNS.map(([, cell]) => cell(row, language))));
