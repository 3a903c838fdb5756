// The row `import`. The time runs from a file's bytes to the finished plan.
import { asFault } from "../../lib/base/fault";
import type { FlowNode } from "../../lib/flows";
import { applyPlan } from "../../lib/io-list/apply";
import { planImport } from "../../lib/io-list/plan";
import type { Plan } from "../../lib/io-list/plan-types";
import { readList } from "../../lib/io-list/read";
import { MOST_BYTES, MOST_ROWS, readTable } from "../../lib/table";
import { tableInFile } from "../../lib/table/file";
import { sheetOf, workbookOf } from "../../test/support/workbook";
import { ms, percentile, table, times, type Row } from "../report";
import { now } from "../time";

const COUNTS = [500, 5000];
const TRIALS = 15;

/** Contacts with an alarm each: 16 on a module, 4 modules in a station, 32 on a bus. A revision changes every row. */
export function list(rows: number, revised: boolean): Uint8Array {
  const lines = Array.from({ length: rows }, (_, index) => {
    const module = Math.floor(index / 16);
    const place = ["M7116", (module % 32) + 1, `DI${(index % 16) + 1}`];
    const name = revised && index % 10 === 0 ? `renamed ${index}` : `contact ${index}`;
    const where = [`Room ${Math.floor(module / 4)}`, `Bus ${Math.floor(module / 32)}`];
    return [...place, name, `触点 ${index}`, "true", revised ? 2 : 1, ...where].join();
  });
  return new TextEncoder().encode(
    ["model,address,terminal,name,text,alarm,delay s,station,bus", ...lines].join("\r\n"),
  );
}

export function imported(file: Uint8Array, flows: readonly FlowNode[]): Plan {
  const { points, problems } = readList(readTable(file));
  const plan = planImport(points, flows, { language: "en" });
  const [problem] = [...problems, ...plan.problems];
  if (problem) throw new Error(`Row ${problem.row}: ${problem.text.en}`);
  return plan;
}

/** The median time of each job. They take turns, so that a busy spell of the machine falls on all alike. */
function medians(jobs: readonly (() => unknown)[], length: number): number[] {
  for (const job of jobs) job();
  const trials = Array.from({ length: Math.ceil(TRIALS * length) }, () =>
    jobs.map((job) => {
      const start = now();
      job();
      return now() - start;
    }),
  );
  return jobs.map((_, index) =>
    percentile(
      trials.flatMap((trial) => trial[index] ?? []),
      0.5,
    ),
  );
}

/** The answer to a file, and its median time. */
async function answerTo(file: Uint8Array, length: number): Promise<[answer: string, time: string]> {
  let answer = "";
  const trials: number[] = [];
  while (trials.length < TRIALS * length) {
    const start = now();
    answer = await tableInFile(file).then(
      ({ rows }) => `${rows.length - 1} rows`,
      (error: unknown) => asFault(error).code,
    );
    trials.push(now() - start);
  }
  return [answer, ms(percentile(trials, 0.5))];
}

function asWorkbook(csv: Uint8Array): Uint8Array {
  const lines = new TextDecoder().decode(csv).split("\r\n");
  return workbookOf({ list: sheetOf(lines.map((line) => line.split(","))) });
}

function filledWith(number: number, rows: number, columns: number): Uint8Array {
  const row = `<row>${`<c><v>${number}</v></c>`.repeat(columns)}</row>`;
  return workbookOf({ list: `<sheetData>${row.repeat(rows)}</sheetData>` });
}

export const listImport: Row = {
  title: "Importing an I/O list",
  target: "5,000 rows take at most 12 times as long as 500, and a list past the limits is refused at once",
  async run({ length }) {
    const print = table("reading and planning", "500 rows", "5,000 rows", "ratio", "nodes added or changed");
    for (const revised of [false, true]) {
      const jobs = COUNTS.map((count) => {
        const flows = revised ? applyPlan([], imported(list(count, false), [])) : [];
        const file = list(count, revised);
        return () => imported(file, flows);
      });
      const [few = NaN, many = NaN] = medians(jobs, length);
      const nodes = jobs.map((job) => job()).map(({ add, edit }) => add.length + edit.length);
      print(revised ? "a revised list" : "a first import", ms(few), ms(many), times(many / few), nodes.join(" and "));
    }
    console.log();
    const printAnswer = table("file", "answer", "after");
    const tooLong = list(MOST_ROWS + 1, false);
    const files = {
      "CSV of 20,001 rows": tooLong,
      "5 MB and a byte": new Uint8Array(MOST_BYTES + 1),
      "workbook of 5,000 rows": asWorkbook(list(5000, false)),
      "workbook of 20,001 rows": asWorkbook(tooLong),
      "workbook of 20,000 rows of 40 cells": filledWith(1, MOST_ROWS + 1, 40),
      "workbook of 10,000 rows of 200 cells": filledWith(1234567, 10_000, 200),
      "workbook that unpacks to 200 MB": workbookOf({ list: " ".repeat(200e6) }),
    };
    for (const [name, file] of Object.entries(files)) printAnswer(name, ...(await answerTo(file, length)));
  },
};
