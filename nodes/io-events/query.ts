// `msg.query`, read into a question for the journal.
import { Fault } from "../../lib/base/fault";
import { readFields, readGroup, toNumber, trimmed, words, type Field, type Problem } from "../../lib/base/fields";
import { joinTexts, verbatim, type Text } from "../../lib/base/text";
import { EVENT_KINDS } from "../../lib/events/event";
import { kindsField } from "../../lib/events/filter";
import { ROW_LIMIT, type JournalQuery } from "../../lib/events/query";
import { EVENTS_FIELDS } from "./settings";

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?))?$/;

/** Without a zone it is local time. `Date.parse` alone would guess at "3", and take 30 February for 2 March. */
function parseIso(text: string, timeOfDay: string): number | undefined {
  const [, day, time = timeOfDay] = ISO_TIME.exec(text) ?? [];
  const exists = day !== undefined && new Date(day).getUTCDate() === Number(day.slice(-2));
  return exists ? toNumber(Date.parse(`${day}T${time}`)) : undefined;
}

/** @param timeOfDay what a date alone means */
const timeField = (label: Text, timeOfDay: string): Field<number> => ({
  label,
  expects: {
    en: "a time in ms since 1970, or one such as 2026-01-31 03:00",
    zh: "自 1970 年起的毫秒数，或形如 2026-01-31 03:00 的时间",
  },
  parse: (value) =>
    toNumber(value instanceof Date ? value.getTime() : value) ?? parseIso(trimmed(value) ?? "", timeOfDay),
});

const QUERY_FIELDS = {
  from: timeField(verbatim("from"), "00:00"),
  to: timeField(verbatim("to"), "23:59:59.999"),
  kinds: { ...kindsField(EVENT_KINDS), label: verbatim("kinds") },
  minPriority: { ...EVENTS_FIELDS.minPriority, label: verbatim("minPriority") },
  name: words(verbatim("name"), 300),
  search: words(verbatim("search"), 300),
  limit: { ...ROW_LIMIT, label: verbatim("limit") },
};

const PLACE = { path: "query.", name: "msg.query" };

/** @throws Fault */
export function parseQuery(given: unknown): JournalQuery {
  const problems: Problem[] = [];
  const group = readGroup(given, Object.keys(QUERY_FIELDS), problems, PLACE);
  const query = readFields(QUERY_FIELDS, group, problems, PLACE);
  if (problems.length > 0) throw new Fault("bad-command", joinTexts(problems.slice(0, 3).map(({ text }) => text)));
  return query;
}
