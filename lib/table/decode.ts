// A table's bytes as text. Besides Unicode, Excel saves CSV in the computer's own code page: GBK or Latin-1. They are
// told apart here, since chardet reads an English list with a few Chinese names as Latin-1.
import { markedEncoding } from "../base/encoding";
import { Fault } from "../base/fault";
import { quote } from "../base/text";

const refusal = (en: string, zh: string): Fault =>
  new Fault("bad-file", {
    en: `${en} Paste the cells from the spreadsheet, or save it as "CSV UTF-8".`,
    zh: `${zh}请从电子表格中复制单元格后粘贴，或另存为“CSV UTF-8”。`,
  });

function strictly(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

const isLetter = (byte = 0): boolean => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;

/**
 * GBK has two high bytes for each common character, and Western text has single ones. A pair beside a letter, as in
 * `größe` or `A相`, can be either.
 */
function evidence(bytes: Uint8Array): { chinese: number; western: number } {
  const found = { chinese: 0, western: 0 };
  for (let start = 0, end: number; start < bytes.length; start = end + 1) {
    for (end = start; (bytes[end] ?? 0) >= 0x80;) end++;
    const length = end - start;
    if (length % 2 === 1) found.western++;
    else if (length > 2 || (length === 2 && !isLetter(bytes[start - 1]) && !isLetter(bytes[end]))) found.chinese++;
  }
  return found;
}

/** The first cell that is not plain ASCII. */
const firstForeign = (text: string): string => quote(/[ !#-+\--:<-~]{0,20}[^\0-\x7f][^,;\t\r\n"]*/.exec(text)?.[0]);

function legacyText(bytes: Uint8Array): string {
  const lenient = new TextDecoder().decode(bytes);
  const broken = lenient.split("\ufffd").length - 1;
  if (lenient.replace(/[\0-\x7f\ufffd]+/g, "").length >= broken) throw damaged(lenient);
  const { chinese, western } = evidence(bytes);
  const asChinese = strictly("gb18030", bytes);
  // Without `stream`, some versions of Node.js give control characters for "€" and "–".
  const asWestern = new TextDecoder("windows-1252").decode(bytes, { stream: true });
  if (asChinese === undefined) {
    if (western > 4 * chinese) return asWestern;
    throw damaged(new TextDecoder("gb18030").decode(bytes));
  }
  if (chinese > western) return asChinese;
  if (chinese === 0 && western > 0) return asWestern;
  throw ambiguous(asChinese, asWestern, "Latin-1");
}

function ambiguous(asChinese: string, asOther: string, encoding: string): Fault {
  const one = firstForeign(asChinese);
  const other = firstForeign(asOther);
  return refusal(
    `The file does not say how its text is encoded: a cell reads ${one} in GBK and ${other} in ${encoding}.`,
    `文件未标明文字编码：同一单元格按 GBK 读作 ${one}，按 ${encoding} 读作 ${other}。`,
  );
}

/** Letters of one alphabet, with signs such as ° and ³. */
const ONE_ALPHABET = ["\\xc0-\\u024f", "\\u0386-\\u03ce", "\\p{sc=Cyrillic}", "\\u05d0-\\u05ea", "\\p{scx=Arabic}"].map(
  (letters) => new RegExp(`^[\\xa0-\\xbf${letters}]+$`, "u"),
);

/**
 * A few Chinese words in GBK are valid UTF-8 too: 液位 reads `Һλ`. So UTF-8 is doubted where all of it could be common
 * Chinese characters, and some of it is no word.
 */
function mayBeGbk(bytes: Uint8Array, asUtf8: string): boolean {
  if (bytes.some((byte) => byte >= 0xe0 || (byte >= 0x80 && byte <= 0xa0))) return false;
  const words = asUtf8.match(/[^\0-\x7f]+/g) ?? [];
  return words.some((word) => !ONE_ALPHABET.some((alphabet) => alphabet.test(word)));
}

function damaged(text: string): Fault {
  const line = text.slice(0, text.indexOf("\ufffd")).split("\n").length;
  return refusal(
    `Line ${line} cannot be read: the file is damaged, or its encoding is mixed or unknown.`,
    `第 ${line} 行无法读取：文件已损坏，或其编码混杂、无法识别。`,
  );
}

/** @throws Fault `bad-file` for what is not text, and rather than guess */
export function decode(bytes: Uint8Array): string {
  const marked = markedEncoding(bytes);
  const text = strictly(marked ?? "utf-8", bytes);
  const lenient = text ?? new TextDecoder(marked).decode(bytes);
  if (lenient.includes("\0") || lenient.startsWith("%PDF"))
    throw refusal("This file is not a table in plain text.", "该文件不是纯文本表格。");
  if (text === undefined && marked) throw damaged(lenient);
  if (text !== undefined && !marked && mayBeGbk(bytes, text))
    throw ambiguous(new TextDecoder("gb18030").decode(bytes), text, "UTF-8");
  // DOS programs end a file with Ctrl-Z.
  return (text ?? legacyText(bytes)).replaceAll("\x1a", "");
}
