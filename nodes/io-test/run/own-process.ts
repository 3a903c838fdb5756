// Runs tests in a process of their own, which gives way to Node-RED and the plant. `main.ts` is the other end.
import { fork } from "node:child_process";
import { extname, join } from "node:path";
import { deferred } from "../../../lib/base/deferred";
import type { Trouble } from "../../../lib/base/fault";
import { sourceLoader } from "../../../lib/link/source-loader";
import { LONGEST_RUN_MS, type Job, type Progress, type TestResult } from "../../../lib/testing/result";

const MOST_HEAP_MB = 512;

/** From the process, in this order: the count, each result, and the end. */
export type Report =
  { readonly total: number } | { readonly result: TestResult } | { readonly done: true; readonly fault?: Trouble };

export interface RunningJob {
  readonly progress: Progress;
  /** It never rejects. */
  readonly ended: Promise<Progress>;
  cancel(): void;
}

const CANCELLED: Trouble = { code: "cancelled", text: { en: "The tests were cancelled.", zh: "测试已取消。" } };

const brokeOff = (how: string): Trouble => ({
  code: "internal",
  text: {
    en: `The tests' process ended early (${how}). If these flows are very large, test one station at a time.`,
    zh: `测试进程提前结束（${how}）。如果流程非常大，请每次只测试一个站点。`,
  },
});

const STUCK: Trouble = {
  code: "internal",
  text: {
    en: "The tests' process gave no result in time, and was ended. Test one station at a time.",
    zh: "测试进程未能按时给出结果，已被终止。请每次只测试一个站点。",
  },
};

/** The process keeps its own limits. This is for one that cannot: a test, its chart, its search, and as much to spare. */
const patienceFor = ({ search }: Job): number => 3 * LONGEST_RUN_MS + 1000 * (search?.seconds ?? 0);

export function startJob(job: Job): RunningJob {
  const child = fork(join(__dirname, `main${extname(__filename)}`), {
    execArgv: [...sourceLoader(), `--max-old-space-size=${MOST_HEAP_MB}`],
    env: { ...process.env, NODE_OPTIONS: undefined },
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  const outcome = deferred<Progress>();
  let progress: Progress = { results: [], done: false };
  const stuck = setTimeout(() => end(STUCK), patienceFor(job));

  const end = (fault?: Trouble): void => {
    if (progress.done) return;
    progress = { ...progress, done: true, ...(fault && { fault }) };
    clearTimeout(stuck);
    child.kill("SIGKILL");
    outcome.resolve(progress);
  };

  child.on("message", (report: Report) => {
    if (progress.done) return;
    stuck.refresh();
    if ("done" in report) end(report.fault);
    else if ("total" in report) progress = { ...progress, total: report.total };
    else progress = { ...progress, results: [...progress.results, report.result] };
  });
  child.on("error", (error) => end(brokeOff(error.message)));
  child.on("close", (code, signal) => end(brokeOff(signal ?? String(code))));
  // A send fails only when the process has ended, which "close" tells.
  if (child.connected) child.send(job, () => undefined);

  return {
    get progress(): Progress {
      return progress;
    },
    ended: outcome.promise,
    cancel: () => end(CANCELLED),
  };
}
