import { joinTexts, verbatim, type Text } from "../../lib/base/text";
import { ALARM_STATES } from "../../lib/control/blocks/alarm/report";
import { EVENT_KINDS, isCommand } from "../../lib/events/event";
import { isRaise, type JournalQuery, type JournalRow } from "../../lib/events/query";
import { JOURNAL_LINES, type JournalLine, type Tone } from "./protocol";

const numberIn = (given: unknown): number | undefined => (Number.isFinite(given) ? Number(given) : undefined);

/** What a browser may ask. Its station and the number of lines are not its to choose. */
export function journalQuery({ kind, search, from, to, before }: Readonly<Record<string, unknown>>): JournalQuery {
  return {
    kinds: EVENT_KINDS.filter((each) => !kind || each === kind),
    search: typeof search === "string" ? search : undefined,
    from: numberIn(from),
    to: numberIn(to),
    before: numberIn(before),
    limit: JOURNAL_LINES,
  };
}

function toneOf(row: JournalRow): Tone {
  const { to, priority } = row;
  if (priority) return isRaise(row) ? priority : "quiet";
  return to === "latched" || to === "offline" ? "trouble" : "quiet";
}

/** An alarm's row holds its own text, so its new state is added. */
function wordsOf(row: JournalRow): Pick<JournalLine, "title" | "text"> {
  const { kind, id, name, text, to } = row;
  const state = Object.entries(ALARM_STATES).find(([key]) => key === to)?.[1];
  const news = isRaise(row) ? { en: "raised", zh: "发生" } : state;
  const isNamed = kind === "system" || name === id || text.en.includes(name);
  return {
    title: verbatim(isNamed ? "" : name),
    text: kind === "alarm" && news ? joinTexts([text, news], " · ") : text,
  };
}

export function journalLine(row: JournalRow): JournalLine {
  const { seq, time, station, by, count } = row;
  const { title, text } = wordsOf(row);
  const times: Text[] = count ? [{ en: `(${count} changes)`, zh: `（${count} 次变化）` }] : [];
  return {
    seq,
    time,
    tone: toneOf(row),
    station,
    title,
    text: joinTexts([text, ...times]),
    by: isCommand(row) ? by : "",
  };
}
