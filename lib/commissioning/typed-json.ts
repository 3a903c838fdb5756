// JSON as editors save it and as people retype it. What has one meaning is taken, and the rest is refused by its line.
// No library will do: JSON5 refuses bare words, and jsonrepair completes a file that was cut short.
import { unicodeText } from "../base/encoding";
import { Fault } from "../base/fault";
import { quote, type Text } from "../base/text";

const MOST_DEPTH = 8;
/** A text in straight quotes, or what stands between two. The bound keeps a file of unclosed quotes quick. */
const STRETCH = /("(?:[^"\\\n]|\\.){0,400}")|[^"]+/g;
/** Blanks and comments, then a quoted text, a mark or a bare word. */
const TOKEN = /\s+|\/\/.*|\/\*[^]*?(?:\*\/|$)|("(?:[^"\\\n]|\\.){0,400}"|'[^'\n]*'|[^\s"'{}[\]:,/]+|[^])/g;
const CONTROLS: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

interface Token {
  readonly text: string;
  readonly line: number;
}

/** Word processors curl quotes and lengthen dashes, and a Chinese keyboard gives full-width marks and digits. */
function plain(text: string): string {
  const narrow = (wide: string): string => String.fromCharCode(wide.charCodeAt(0) - 0xfee0);
  return text
    .replace(/[\uff01-\uff5e]/g, narrow)
    .replace(/[“”„]/g, '"')
    .replace(/[‘’]/g, "'")
    .replace(/[\u2010-\u2015\u2212]/g, "-");
}

function textOf(bytes: Uint8Array, hasNames: boolean): string {
  const text = unicodeText(bytes).replace(/\r+\n?/g, "\n");
  return hasNames ? text.replace(STRETCH, (stretch, quoted?: string) => quoted ?? plain(stretch)) : plain(text);
}

function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  for (const [whole, token] of text.matchAll(TOKEN)) {
    if (token !== undefined) tokens.push({ text: token, line });
    line += whole.split("\n").length - 1;
  }
  return tokens;
}

function refusal({ line }: Token, { en, zh }: Text): Fault {
  return new Fault("bad-file", { en: `Line ${line}: ${en}`, zh: `第 ${line} 行：${zh}` });
}

function unexpected(token: Token, wanted: Text): Fault {
  const found = quote(token.text.replace(/^"(.*)"$/, "$1"));
  return refusal(token, {
    en: `${found} stands where ${wanted.en} should. Correct it, or save the file anew.`,
    zh: `此处应为${wanted.zh}，却是 ${found}。请改正，或重新保存文件。`,
  });
}

function wordOf(token: Token, wanted: Text): string {
  if (/^["'{}[\]:,/]$/.test(token.text)) throw unexpected(token, wanted);
  if (token.text.includes("\ufffd"))
    throw refusal(token, {
      en: "a character cannot be read. Save the file as UTF-8.",
      zh: "有字符无法识别。请将文件另存为 UTF-8 编码。",
    });
  const unquoted = /^["']/.test(token.text) ? token.text.slice(1, -1) : token.text;
  const unescaped = (_: string, code?: string, mark = ""): string =>
    code ? String.fromCharCode(parseInt(code, 16)) : (CONTROLS[mark] ?? mark);
  return unquoted.replace(/\\(?:u([\da-f]{4})|(["\\/bfnrt]))/gi, unescaped).trim();
}

/**
 * Reads nested objects and lists. Every value is text, or null.
 * @param spellings keys that are given back as they are spelt here, whatever their case in the file
 * @param hasNames the file holds the user's own words, so text in straight quotes keeps its dashes and full-width marks
 * @throws Fault `bad-file`
 */
export function readTypedJson(
  bytes: Uint8Array,
  spellings: readonly string[],
  hasNames = false,
): Record<string, unknown> {
  const tokens = tokensOf(textOf(bytes, hasNames));
  let index = 0;
  const next = (): Token => {
    const token = tokens[index++];
    if (token) return token;
    throw new Fault("bad-file", {
      en: "The file is empty or cut short. Save it anew.",
      zh: "文件为空或不完整。请重新保存。",
    });
  };
  const expect = (mark: string): void => {
    const token = next();
    if (token.text !== mark) throw unexpected(token, { en: `a ${quote(mark)}`, zh: ` ${quote(mark)}` });
  };
  const value = (depth: number): unknown => {
    if (tokens[index]?.text === "{" && depth < MOST_DEPTH) return object(depth + 1);
    if (tokens[index]?.text === "[" && depth < MOST_DEPTH) return list(depth + 1);
    const token = next();
    // A decimal comma would otherwise show as a stray name.
    if (/^-?\d+$/.test(token.text) && tokens[index]?.text === "," && /^\d/.test(tokens[index + 1]?.text ?? "")) {
      throw refusal(token, {
        en: "a number has a comma in it. Write it like 0.2 or 2000.",
        zh: "数字中含有逗号。请写成 0.2 或 2000 的形式。",
      });
    }
    return token.text === "null" ? null : wordOf(token, { en: "a value", zh: "数值" });
  };
  const list = (depth: number): unknown[] => {
    const items: unknown[] = [];
    expect("[");
    while (tokens[index]?.text !== "]") {
      items.push(value(depth));
      if (tokens[index]?.text !== "]") expect(",");
    }
    index++;
    return items;
  };
  const object = (depth: number): Record<string, unknown> => {
    const entries = new Map<string, unknown>();
    expect("{");
    while (tokens[index]?.text !== "}") {
      const token = next();
      const typed = wordOf(token, { en: "a name", zh: "名称" });
      const name = spellings.find((spelling) => spelling.toLowerCase() === typed.toLowerCase()) ?? typed;
      if (entries.has(name))
        throw refusal(token, {
          en: `${quote(name)} is given twice. Remove one.`,
          zh: `${quote(name)} 重复出现。请删除其中一个。`,
        });
      expect(":");
      entries.set(name, value(depth));
      if (tokens[index]?.text !== "}") expect(",");
    }
    index++;
    return Object.fromEntries(entries);
  };
  const top = object(0);
  const rest = tokens[index];
  if (rest) throw unexpected(rest, { en: "the end of the file", zh: "文件结尾" });
  return top;
}
