// One station's causes against its relays and alarms, in tables narrow enough to print.
import { joinTexts, type Language, type Text } from "../../base/text";
import { timeText } from "../../base/time-text";
import type { Column, Effect, Part, Row } from "../sheet";
import { isCertain } from "../trace/outcome";
import { element, type Content, type Html } from "./html";
import { EFFECT_WORDS, WORDS } from "./words";

/** As many as an A4 page has room for. */
const MOST_COLUMNS = 12;

function noteOf({ via, dependsOn, bypass }: Effect): Text {
  const on = { en: joinTexts(dependsOn, ", ").en, zh: joinTexts(dependsOn, "、").zh };
  return joinTexts([
    ...(via.length > 0 ? [{ en: `Through ${via.join(" → ")}.`, zh: `经由 ${via.join(" → ")}。` }] : []),
    ...(dependsOn.length > 0 ? [{ en: `Depends on ${on.en}.`, zh: `取决于 ${on.zh}。` }] : []),
    ...(bypass ? [WORDS.bypass] : []),
  ]);
}

function table(
  part: Part,
  columns: readonly Column[],
  rows: readonly Row[],
  caption: string,
  language: Language,
): Html[] {
  const notes = new Map<string, number>();
  const effectOf = (effect: Effect): Html => {
    const word = EFFECT_WORDS[effect.kind][0][language];
    const note = noteOf(effect)[language];
    if (note && !notes.has(note)) notes.set(note, notes.size + 1);
    return element(
      "div",
      isCertain(effect) && effect.kind !== "permit"
        ? element("span.certain", word)
        : isCertain(effect)
          ? word
          : `(${word})`,
      note && element("sup", notes.get(note)),
      effect.delayMs > 0 && element("small", timeText(effect.delayMs)[language]),
    );
  };
  const rowOf = ({ title, event, detail, stations, cells }: Row): Html => {
    const from = stations.includes(part.station) ? undefined : stations[0];
    const name = `${from ? `${from.name}/` : ""}${title[language]}`;
    return element(
      "tr",
      element("th", element("b", name), ` ${event[language]}`, element("small", detail[language])),
      columns.map((column) => element("td.cell", cells.get(column)?.map(effectOf))),
      element("td"),
    );
  };
  const head = element(
    "tr",
    element("th.cause", element("small", caption), WORDS.cause[language]),
    columns.map(({ title, detail }) => element("th.column", title, element("small", detail[language]))),
    element("th.test", WORDS.test[language]),
  );
  const whole = element("table", element("thead", head), element("tbody", rows.map(rowOf)));
  return notes.size > 0
    ? [
        whole,
        element(
          "ol.notes",
          [...notes.keys()].map((note) => element("li", note)),
        ),
      ]
    : [whole];
}

/** Each table has only the rows that act on its columns. */
export function matrix(part: Part, language: Language): Content {
  const affected = new Set(part.rows.flatMap(({ cells }) => [...cells.keys()]));
  const columns = part.columns.filter((column) => affected.has(column));
  const others = part.columns.filter((column) => !affected.has(column)).map(({ title }) => title);
  const count = Math.ceil(columns.length / MOST_COLUMNS);
  const width = Math.ceil(columns.length / count);
  const tables = Array.from({ length: count }, (_, index) => {
    const own = columns.slice(index * width, (index + 1) * width);
    const rows = part.rows.filter(({ cells }) => own.some((column) => cells.has(column)));
    return table(part, own, rows, `${part.station.name}${count > 1 ? ` ${index + 1}/${count}` : ""}`, language);
  });
  return [tables, others.length > 0 && element("p", `${WORDS.noCause[language]}: ${others.join(", ")}`)];
}
