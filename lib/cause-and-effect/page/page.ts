// The sheet as one HTML file, which has no script and loads nothing.
import { joinTexts, type Language } from "../../base/text";
import type { Part, Row, Sheet } from "../sheet";
import { EFFECT_KINDS } from "../trace/outcome";
import { element, type Content, type Html } from "./html";
import { matrix } from "./matrix";
import { STYLE } from "./style";
import { EFFECT_WORDS, WORDS } from "./words";

function legend({ rows }: Part, language: Language): Content {
  const used = new Set(rows.flatMap(({ cells }) => [...cells.values()].flat()).map(({ kind }) => kind));
  const entries = EFFECT_KINDS.filter((kind) => used.has(kind)).map((kind) => {
    const [word, meaning] = EFFECT_WORDS[kind];
    return element("li", element("b", word[language]), ` – ${meaning[language]}`);
  });
  const general = [WORDS.reading, WORDS.premises].map((text) => element("li", text[language]));
  return used.size > 0 && element("ul.legend", entries, general);
}

function relays({ columns }: Part, language: Language): Content {
  const rows = columns.flatMap(({ title, detail, remarks, fate }) => {
    const name = element("th", element("b", title), element("small", detail[language]));
    return fate
      ? element("tr", name, element("td", joinTexts(remarks)[language]), element("td", fate[language]), element("td"))
      : [];
  });
  const head = element(
    "tr",
    element("th.relay", WORDS.relay[language]),
    element("th", WORDS.settings[language]),
    element("th.fate", WORDS.fate[language]),
    element("th.test", WORDS.test[language]),
  );
  return rows.length > 0 && element("table", element("thead", head), element("tbody", rows));
}

/** A cause that only takes a hindrance away is the end of another row's cause. */
const isWorthPrinting = ({ cells }: Row): boolean => [...cells.values()].flat().some(({ kind }) => kind !== "permit");

function section(whole: Part, language: Language): Html {
  const part = { ...whole, rows: whole.rows.filter(isWorthPrinting) };
  const { station, notFollowed, idle } = part;
  return element(
    "section",
    element("h2", station.tab ? `${station.tab} / ${station.name}` : station.name),
    legend(part, language),
    matrix(part, language),
    relays(part, language),
    notFollowed.length > 0 && [
      element("h3", WORDS.notFollowed[language]),
      element(
        "ul",
        notFollowed.map((text) => element("li", text[language])),
      ),
    ],
    idle.length > 0 && [element("h3", WORDS.idle[language]), element("p", idle.join(", "))],
    element("p.signed", WORDS.signed[language]),
  );
}

export function sheetPage({ parts }: Sheet, language: Language): string {
  const body = element(
    "body",
    element("h1", WORDS.title[language]),
    parts.length > 0 ? parts.map((part) => section(part, language)) : element("p", WORDS.empty[language]),
  );
  return `<!doctype html>
<html lang="${language === "zh" ? "zh-CN" : "en"}">
<head>
<meta charset="utf-8">
${element("title", WORDS.title[language]).markup}
<style>${STYLE}</style>
</head>
${body.markup}
</html>
`;
}
