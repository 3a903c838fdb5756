// `msg.query` and `msg.history`, read into questions for the journal and the history.
import { Fault } from "../../lib/base/fault";
import { DAY_MS, readFields, readGroup, required, toNumber, trimmed, wholeNumber, words } from "../../lib/base/fields";
import type { Field, Fields, Problem, ValuesOf } from "../../lib/base/fields";
import { joinTexts, verbatim, type Text } from "../../lib/base/text";
import { EVENT_KINDS } from "../../lib/events/event";
import { kindsField } from "../../lib/events/filter";
import { ROW_LIMIT, type JournalQuery } from "../../lib/events/query";
import { HISTORY_LIMITS, type HistoryQuery } from "../../lib/history/query";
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

const PERIOD_FIELDS = { from: timeField(verbatim("from"), "00:00"), to: timeField(verbatim("to"), "23:59:59.999") };

const QUERY_FIELDS = {
  ...PERIOD_FIELDS,
  kinds: { ...kindsField(EVENT_KINDS), label: verbatim("kinds") },
  minPriority: { ...EVENTS_FIELDS.minPriority, label: verbatim("minPriority") },
  name: words(verbatim("name"), 300),
  search: words(verbatim("search"), 300),
  limit: { ...ROW_LIMIT, label: verbatim("limit") },
};

const TAG_NAME = words(verbatim("tag"), 300);

const TAG_NAMES: Field<string[]> = {
  label: verbatim("tags"),
  expects: {
    en: `a tag's name, or an array of 1 to ${HISTORY_LIMITS.tags} names`,
    zh: `一个标签名，或含 1 至 ${HISTORY_LIMITS.tags} 个标签名的数组`,
  },
  parse(value): string[] | undefined {
    const given: unknown[] = Array.isArray(value) ? value : [value];
    if (given.length === 0 || given.length > HISTORY_LIMITS.tags) return undefined;
    const names = given.flatMap((name) => TAG_NAME.parse(name) || []);
    return names.length === given.length ? names : undefined;
  },
};

const HISTORY_FIELDS = {
  tags: required(TAG_NAMES),
  ...PERIOD_FIELDS,
  points: wholeNumber(verbatim("points"), 1, HISTORY_LIMITS.points),
};

const DEFAULT_POINTS = 1000;

/** @param property of the message @throws Fault */
function parse<F extends Fields>(fields: F, property: string, given: unknown): ValuesOf<F> {
  const place = { path: `${property}.`, name: `msg.${property}` };
  const problems: Problem[] = [];
  const group = readGroup(given, Object.keys(fields), problems, place);
  const values = readFields(fields, group, problems, place);
  if (problems.length > 0) throw new Fault("bad-command", joinTexts(problems.slice(0, 3).map(({ text }) => text)));
  return values;
}

/** @throws Fault */
export const parseQuery = (given: unknown): JournalQuery => parse(QUERY_FIELDS, "query", given);

/** Left out, the time is the day until `now`. @throws Fault */
export function parseHistory(given: unknown, now: number): Omit<HistoryQuery, "keys"> & { readonly tags: string[] } {
  const { tags = [], to = now, from = to - DAY_MS, points = DEFAULT_POINTS } = parse(HISTORY_FIELDS, "history", given);
  return { tags, from, to, points };
}
