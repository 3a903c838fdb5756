// Numbers as a spreadsheet shows them, with either decimal mark and with thousands set apart.
import { halfWidth, toNumber } from "../base/fields";

/** What `1,234` and `1.234` mean in one table. Undefined where the table leaves that open. */
export type DecimalMark = "." | "," | undefined;

const EITHER = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const LONGEST = 40;

const plain = (cell: string): string => (cell.length > LONGEST ? "" : halfWidth(cell).trim());

function readWith(mark: "." | ",", text: string): number | undefined {
  const [whole = "", ...fraction] = text.split(mark);
  const grouped = /^[+-]?[1-9]\d{0,2}([.,\s'’])\d{3}(\1\d{3})*$/.test(whole);
  if (!grouped && /[.,]/.test(whole)) return undefined;
  return toNumber([grouped ? whole.replace(/[^\d+-]/g, "") : whole, ...fraction].join("."));
}

/** The mark that the table's other numbers use. With none, it is a point, except where semicolons suggest a comma. */
export function decimalMarkOf(cells: Iterable<string>, separator: string): DecimalMark {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    const text = /[.,．，。]/.test(cell) ? plain(cell) : "";
    if (text === "" || EITHER.test(text)) continue;
    for (const mark of [".", ","] as const) if (readWith(mark, text) !== undefined) marks.add(mark);
  }
  if (marks.size === 0) return separator === ";" ? undefined : ".";
  return marks.size === 1 ? [...marks][0] : undefined;
}

/** @returns both readings of a number that could be either, the smaller first; none for what is no number */
export function numbersIn(cell: string, mark: DecimalMark): number[] {
  const text = plain(cell);
  const either = EITHER.test(text);
  if (either && !(mark && text.includes(mark)))
    return [Number(text.replace(",", ".")), Number(text.replace(/[.,]/, ""))];
  const number = either && mark ? readWith(mark, text) : (readWith(".", text) ?? readWith(",", text));
  return number === undefined ? [] : [number];
}
