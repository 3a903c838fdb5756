// `rs485-io test`.
import { Fault } from "../lib/base/fault";
import type { Language, Text } from "../lib/base/text";
import type { FlowNode } from "../lib/flows";
import { isTest } from "../lib/flows/tag-uses";
import type { Job, TestResult } from "../lib/testing/result";
import { readSearch } from "../lib/testing/search-settings";
import { startJob } from "../nodes/io-test/run/own-process";
import { reportLines } from "./test-report";

export interface TestOptions {
  readonly language: Language;
  readonly search?: string;
  readonly seed?: string;
}

export interface TestOutcome {
  readonly output: string;
  readonly messages: readonly Text[];
  /** 1 if a test failed, and 2 if one was refused. */
  readonly code: 0 | 1 | 2;
}

const NO_TEST = {
  en: "These flows have no test that would run. Add an io-test node to a station, or enable one.",
  zh: "这些流程中没有可运行的测试。请向站点添加 io-test 节点，或启用一个。",
};

const NO_RULES = {
  en: "No test has a never rule, so there is nothing to search for. Add one, or leave out --search.",
  zh: "没有任何测试带有禁止规则，因此无从搜索。请添加规则，或去掉 --search。",
};

const SEED_ALONE = {
  en: "--seed is for a search. Add --search SECONDS.",
  zh: "--seed 用于搜索。请加上 --search 秒数。",
};

function searchOf({ search, seed }: TestOptions): Job["search"] {
  if (search === undefined && seed !== undefined) throw new Fault("bad-request", SEED_ALONE);
  return search === undefined ? undefined : readSearch({ seconds: search, seed });
}

/** No process is started for flows that have no test. @throws Fault if the run breaks off */
export async function resultsOf(job: Job): Promise<readonly TestResult[]> {
  if (!job.flows.some(isTest)) return [];
  const { results, fault } = await startJob(job).ended;
  if (fault) throw new Fault(fault.code, fault.text);
  return results;
}

/** A name may hold what a terminal would take as a command. */
const printable = (line: string): string => line.replace(/\p{Cc}/gu, " ");

/** @throws Fault for bad input */
export async function testFlows(flows: readonly FlowNode[], options: TestOptions): Promise<TestOutcome> {
  const { language } = options;
  const search = searchOf(options);
  const results = await resultsOf({ flows, search, language });
  if (results.length === 0) throw new Fault("bad-file", NO_TEST);
  const verdicts = results.map(({ verdict }) => verdict);
  const output = reportLines(results, flows).map((line) => `${printable(line[language])}\n`);
  const code = verdicts.includes("refused") ? 2 : verdicts.includes("failed") ? 1 : 0;
  const searchedNothing = search !== undefined && code === 0 && results.every((result) => !result.search);
  return { output: output.join(""), messages: searchedNothing ? [NO_RULES] : [], code: searchedNothing ? 2 : code };
}
