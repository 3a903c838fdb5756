// Runs the tests of some flows, one after the other.
import { randomInt } from "node:crypto";
import { asFault } from "../base/fault";
import type { Text } from "../base/text";
import { timeText } from "../base/time-text";
import type { FlowNode, Placement } from "../flows";
import { isTest } from "../flows/tag-uses";
import { textOf } from "../flows/values";
import { LONGEST_RUN_MS, type Job, type TestResult } from "../testing/result";
import { Refused } from "./endings";
import type { NodeHost } from "./node-host";
import { notesOn } from "./notes";
import { Run, type RunOptions } from "./run";
import { search } from "./search";
import { Test } from "./test";
import { TestFlows } from "./test-flows";
import { failureOf, withChart } from "./verdict";

export interface JobOptions {
  readonly host: NodeHost;
  /** Real time, in ms. */
  now(): number;
  /** The process's variables, which Node-RED looks up last. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Plays every poll. */
  readonly timed?: boolean;
}

export interface JobListener {
  counted(total: number): void;
  ended(result: TestResult): void;
}

type Outcome = Omit<TestResult, "id" | "name" | "station">;

const TOOK_TOO_LONG = {
  en: `It was given up after ${timeText(LONGEST_RUN_MS).en} of real time. Shorten its waits, or look for nodes that send each other messages without end.`,
  zh: `运行 ${timeText(LONGEST_RUN_MS).zh}（真实时间）后已放弃。请缩短等待时间，或检查是否有节点在无休止地互发消息。`,
};

const WOULD_NOT_RUN = {
  en: "It is disabled, on a disabled tab, or in a subflow with no instance. Enable it, or add an instance.",
  zh: "该测试已禁用，或位于已禁用的流程中，或位于没有实例的子流程中。请启用它，或添加一个实例。",
};

const refused = (problems: readonly Text[]): Outcome => ({ verdict: "refused", simulatedMs: 0, problems, notes: [] });

function limited({ now, timed }: JobOptions): RunOptions {
  const endsAt = now() + LONGEST_RUN_MS;
  return {
    timed,
    played(): void {
      if (now() > endsAt) throw new Refused([TOOK_TOO_LONG]);
    },
  };
}

async function outcomeOf(test: Test, job: Job, options: JobOptions): Promise<Outcome> {
  const { steps, never } = test.settings;
  const run = new Run(test, steps, limited(options));
  const failed = await failureOf(test, run);
  const common = { simulatedMs: run.clock.now(), problems: [], notes: notesOn(test, run, job.search !== undefined) };
  if (failed) return { verdict: "failed", failure: await withChart(test, steps, failed, limited(options)), ...common };
  if (!job.search || never.length === 0) return { verdict: "passed", ...common };
  const { seconds, seed = randomInt(1_000_000) } = job.search;
  const result = await search(test, { seconds, seed, now: options.now });
  return { verdict: result.found ? "failed" : "passed", search: result, ...common };
}

async function resultOf(at: Placement, flows: TestFlows, job: Job, options: JobOptions): Promise<TestResult> {
  const { id, name, tab } = at.station;
  const heading = { id: at.source.id, name: textOf(at.node.name).trim(), station: { id, name, tab } };
  try {
    return { ...heading, ...(await outcomeOf(new Test(at, flows, options.host), job, options)) };
  } catch (error) {
    return { ...heading, ...refused(error instanceof Refused ? error.problems : [asFault(error).text]) };
  }
}

function withVariables(flows: readonly FlowNode[], env: JobOptions["env"] = {}): FlowNode[] {
  const entries = Object.entries(env).map(([name, value]) => ({ name, value }));
  return [...flows, { id: "the process", type: "global-config", env: entries }];
}

export async function runJob(job: Job, options: JobOptions, listener: JobListener): Promise<void> {
  const { only } = job;
  const flows = new TestFlows(withVariables(job.flows, options.env), options.host.types);
  const isWanted = (node: FlowNode): boolean => isTest(node) && (only?.includes(node.id) ?? true);
  const tests = flows.deployed.placements.filter(({ source }) => isWanted(source));
  const idle = only ? job.flows.filter((node) => isWanted(node) && !tests.some(({ source }) => source === node)) : [];
  listener.counted(tests.length + idle.length);
  for (const { id, name, z = "" } of idle)
    listener.ended({ id, name: textOf(name).trim(), station: { id: z, name: "" }, ...refused([WOULD_NOT_RUN]) });
  for (const at of tests) listener.ended(await resultOf(at, flows, job, options));
}
