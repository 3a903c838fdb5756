// Tests of a station. They run on the built package, as a user's do.
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import type { FlowNode } from "../../lib/flows";
import type * as Jobs from "../../lib/test-run/job";
import type { Job, TestResult } from "../../lib/testing/result";
import type * as Host from "../../nodes/io-test/run/host";
import type * as OwnProcess from "../../nodes/io-test/run/own-process";
import { percentile, sum, table, type Row } from "../report";
import { MISTAKES, planted, readExample } from "../station-tests/mistakes";
import { now } from "../time";

const ROOT = join(__dirname, "..", "..");
const HOUR_MS = 3_600_000;
const TRIALS = 3;
const SEEDS = 5;
const SEARCH_SECONDS = 10;

const built = (path: string): unknown => module.require(join(ROOT, "dist", path));
const seconds = (ms: number): string => `${(ms / 1000).toFixed(2)} s`;
const isTest = ({ type }: FlowNode): boolean => type === "io-test";

const examplesWithTests = (): string[] =>
  readdirSync(join(ROOT, "examples"))
    .map((file) => basename(file, ".json"))
    .filter((name) => readExample(name).some(isTest));

interface Timed {
  readonly results: readonly TestResult[];
  readonly ms: number;
}

/** From the start of its process to its last result. */
async function inOwnProcess(job: Job): Promise<Timed> {
  const { startJob } = built("nodes/io-test/run/own-process") as typeof OwnProcess;
  const start = now();
  const { results, fault } = await startJob(job).ended;
  if (fault) throw new Error(fault.text.en);
  return { results, ms: now() - start };
}

/** With no limit on its real time. */
async function inThisProcess(flows: readonly FlowNode[], timed: boolean): Promise<Timed> {
  const { runJob } = built("lib/test-run/job") as typeof Jobs;
  const { nodeHost } = built("nodes/io-test/run/host") as typeof Host;
  const results: TestResult[] = [];
  const start = now();
  const listener = { counted: (): void => undefined, ended: (result: TestResult): void => void results.push(result) };
  await runJob({ flows }, { host: nodeHost("en"), now: () => 0, timed }, listener);
  return { results, ms: now() - start };
}

/** The lift station with no inflow, so that its pumps wait in Auto. */
function quietHours(): Job {
  const flows = readExample("lift-station").filter((node) => !isTest(node) && node.action !== "ramp");
  const z = flows.find(({ type }) => type === "tab")?.id;
  const steps = [
    { do: "set", tag: "wellLevel", value: 2 },
    ...["Pump 1", "Pump 2"].map((tag) => ({ do: "send", tag, msg: { mode: "auto" } })),
    { do: "expect", tag: "Pump 1", test: "false", forMs: 6 * HOUR_MS },
  ];
  return { flows: [...flows, { id: "quiet", type: "io-test", z, steps }] };
}

function day(): Job {
  const flows = readExample("lift-station");
  return { flows, only: flows.filter(({ name }) => name === "A day in Auto").map(({ id }) => id) };
}

export const testRuns: Row = {
  title: "Tests of a station",
  target: "six quiet hours in under 1 s, and a day of the lift station in under 20 s",
  async run({ length }) {
    const print = table("the lift station", "verdict", "median", "longest");
    for (const [name, job] of Object.entries({ "six quiet hours": quietHours(), "a day in Auto": day() })) {
      const trials: Timed[] = [];
      while (trials.length < TRIALS * length) trials.push(await inOwnProcess(job));
      const times = trials.map(({ ms }) => ms);
      const said = new Set(trials.flatMap(({ results }) => results.map(({ verdict }) => verdict)));
      print(name, [...said].join(), seconds(percentile(times, 0.5)), seconds(percentile(times, 1)));
    }
  },
};

export const verdicts: Row = {
  title: "Skipped time beside the timed wire",
  target: "the same verdict for every test of every example",
  async run() {
    const print = table("example", "tests", "simulated", "same verdict", "skipping", "timed wire");
    for (const name of examplesWithTests()) {
      const skipping = await inThisProcess(readExample(name), false);
      const timed = await inThisProcess(readExample(name), true);
      const { results } = skipping;
      const same = results.filter(({ verdict }, index) => verdict === timed.results[index]?.verdict);
      const hours = sum(results.map(({ simulatedMs }) => simulatedMs)) / HOUR_MS;
      print(name, results.length, `${hours.toFixed(2)} h`, same.length, seconds(skipping.ms), seconds(timed.ms));
    }
  },
};

export const search: Row = {
  title: "The search",
  target: "each planted mistake found within 10 s and cut to six steps at most, and nothing in a sound example",
  async run({ length }) {
    const seeds = Array.from({ length: Math.ceil(SEEDS * length) }, (_, index) => index + 1);
    const print = table("mistake", "found", "median, with cutting down", "longest", "most steps");
    for (const mistake of MISTAKES) {
      const trials: Timed[] = [];
      for (const seed of seeds)
        trials.push(await inOwnProcess({ flows: planted(mistake), search: { seconds: SEARCH_SECONDS, seed } }));
      const counts = trials.flatMap(({ results }) =>
        results.flatMap((result) => result.search?.found?.steps.length ?? []),
      );
      const times = trials.map(({ ms }) => ms);
      const spans = [0.5, 1].map((share) => seconds(percentile(times, share)));
      print(
        `${mistake.example}: ${mistake.what}`,
        `${counts.length} of ${seeds.length}`,
        ...spans,
        Math.max(...counts),
      );
    }
    console.log();
    const printSound = table("sound example", "runs", "found");
    for (const name of examplesWithTests()) {
      const { results } = await inOwnProcess({
        flows: readExample(name),
        search: { seconds: SEARCH_SECONDS, seed: 1 },
      });
      const searches = results.flatMap((result) => result.search ?? []);
      if (searches.length > 0)
        printSound(name, sum(searches.map(({ runs }) => runs)), searches.filter(({ found }) => found).length);
    }
  },
};
