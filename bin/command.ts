// The command `rs485-io`: what the editor does with an I/O list, without a browser.
import { parseArgs } from "node:util";
import { asFault } from "../lib/base/fault";
import { languageOf, type Language, type Text } from "../lib/base/text";
import { sheetOf, sheetPage } from "../lib/cause-and-effect";
import { applyPlan } from "../lib/io-list/apply";
import { listCsv, listOf } from "../lib/io-list/export";
import { planImport } from "../lib/io-list/plan";
import type { Change } from "../lib/io-list/plan-types";
import { problemLine, readList } from "../lib/io-list/read";
import { checkSize, readTable } from "../lib/table";
import { readBytes, readFlows, type Input } from "./files";

const HELP: Text = {
  en: `Usage:
  rs485-io flow LIST.csv      a flow on a simulator bus, from an I/O list
  rs485-io list FLOWS.json    the I/O list of the flows, as CSV
  rs485-io sheet FLOWS.json   their cause-and-effect sheet, as HTML

The result goes to standard output. A file named - is standard input.

  --page              with flow: add an operator's page for each station
  --into FLOWS.json   with flow: give these flows, updated by the list
  --lang en|zh        the language; left out, that of the computer
  --help
`,
  zh: `用法：
  rs485-io flow LIST.csv      由 I/O 点表生成流程（使用仿真器总线）
  rs485-io list FLOWS.json    导出流程的 I/O 点表（CSV）
  rs485-io sheet FLOWS.json   导出流程的因果表（HTML）

结果写到标准输出。文件名为 - 时读取标准输入。

  --page              用于 flow：为每个站点添加操作员页面
  --into FLOWS.json   用于 flow：输出按点表更新后的这些流程
  --lang en|zh        语言；省略时使用计算机的语言
  --help
`,
};

const OPTIONS = {
  page: { type: "boolean" },
  into: { type: "string" },
  lang: { type: "string" },
  help: { type: "boolean", short: "h" },
} as const;

interface Job {
  readonly path: string;
  readonly stdin: Input;
  readonly language: Language;
  readonly page?: boolean;
  readonly into?: string;
}

/** With no output, it failed. */
interface Result {
  readonly output?: string;
  readonly messages: readonly Text[];
}

const lineOf = ({ row, text }: Pick<Change, "row" | "text">): Text =>
  row === undefined ? text : problemLine({ row, text, column: "" });

async function flow({ path, stdin, language, page, into }: Job): Promise<Result> {
  const list = readList(readTable(await readBytes(path, stdin, checkSize)));
  if (list.problems.length > 0) return { messages: [...list.problems.map(lineOf), ...list.notes] };
  const flows = into === undefined ? [] : await readFlows(into, stdin);
  const plan = planImport(list.points, flows, { language, page });
  if (plan.problems.length > 0) return { messages: plan.problems.map(lineOf) };
  const missing = plan.missing.map(({ en, zh }) => ({
    en: `Not in the list, and kept: ${en}`,
    zh: `点表中没有，已保留：${zh}`,
  }));
  const told = plan.changes.filter(({ kind }) => into !== undefined || kind !== "add");
  return {
    output: `${JSON.stringify(applyPlan(flows, plan), null, 4)}\n`,
    messages: [...list.notes, ...told.map(lineOf), ...missing],
  };
}

async function list({ path, stdin, language }: Job): Promise<Result> {
  const { rows, notes } = listOf(await readFlows(path, stdin), language);
  return { output: listCsv(rows), messages: notes };
}

async function sheet({ path, stdin, language }: Job): Promise<Result> {
  return { output: sheetPage(sheetOf(await readFlows(path, stdin)), language), messages: [] };
}

const COMMANDS = new Map([
  ["flow", flow],
  ["list", list],
  ["sheet", sheet],
]);

export interface Outcome {
  readonly output: string;
  /** For standard error. */
  readonly messages: readonly string[];
  /** 1 for a file that is refused, and 2 for wrong arguments. */
  readonly code: 0 | 1 | 2;
}

export async function run(args: readonly string[], locale: string, stdin: Input): Promise<Outcome> {
  const { values, positionals } = parseArgs({ args: [...args], options: OPTIONS, strict: false });
  const { page, into, lang = languageOf(locale), help } = values;
  const language = languageOf(String(lang));
  if (help) return { output: HELP[language], messages: [], code: 0 };
  const misused = (en: string, zh: string): Outcome => ({
    output: "",
    messages: [{ en, zh }[language], "", HELP[language].trimEnd()],
    code: 2,
  });
  const [name = "", path, extra] = positionals;
  const command = COMMANDS.get(name);
  const known = name === "flow" ? Object.keys(OPTIONS) : ["lang"];
  const stray = Object.keys(values).find((option) => !known.includes(option));
  if (!command) return misused("Begin with flow, list or sheet.", "请以 flow、list 或 sheet 开头。");
  if (stray) return misused(`${name} has no option --${stray}.`, `${name} 没有选项 --${stray}。`);
  if (!/^(en|zh)([-_]|$)/i.test(String(lang))) return misused("--lang takes en or zh.", "--lang 只能是 en 或 zh。");
  if (typeof into === "boolean") return misused("--into takes a file.", "--into 需要一个文件。");
  if (typeof page === "string") return misused("--page takes no value.", "--page 不带值。");
  if (path === undefined || extra !== undefined) return misused(`${name} takes one file.`, `${name} 需要一个文件。`);
  const { output, messages } = await command({ path, stdin, language, page, into }).catch((error: unknown): Result => ({
    messages: [asFault(error).text],
  }));
  return { output: output ?? "", messages: messages.map((text) => text[language]), code: output === undefined ? 1 : 0 };
}
