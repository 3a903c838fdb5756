// CSV that a spreadsheet opens as it is meant. Papa Parse is only bundled, so the runtime must not import this file.
import Papa from "papaparse";

export type Cell = string | number | boolean | null | undefined;

/** Begins a file. Without it, Excel reads UTF-8 in the computer's own code page. */
export const BYTE_ORDER_MARK = "\ufeff";

/** Papa Parse's own pattern misses text of several lines, and the signs of a Chinese input method. */
const FORMULA = /^'*(\s*[=+\-@＝＋－＠]|[\t\r])/;

/** Where lists are separated by semicolons, Excel begins a cell after these even inside our quotes. */
const INNER_FORMULA = /(?<=[;\r\n]"*)(?='*[=+\-@＝＋－＠])/g;

const INNER_GUARD = /([;\r\n]"*)'(?='*[=+\-@＝＋－＠])/g;

/** Whole lines, so that a file can be made in pieces. Text that would be a formula gets a `'` before it. */
export function csvLines(rows: readonly (readonly Cell[])[]): string {
  const safe = rows.map((row) =>
    row.map((cell) => (typeof cell === "string" ? cell.replace(INNER_FORMULA, "'") : cell)),
  );
  return rows.length === 0 ? "" : `${Papa.unparse(safe, { escapeFormulae: FORMULA, newline: "\r\n" })}\r\n`;
}

/** The text that `csvLines` was given for this cell. */
export function unguarded(cell: string): string {
  return (cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell).replace(INNER_GUARD, "$1");
}
