// The editor's way to run tests. One run goes at a time, so that a small computer keeps time for its plant.
import { randomUUID } from "node:crypto";
import type { NodeAPI } from "node-red";
import { Fault } from "../../lib/base/fault";
import { isRecord } from "../../lib/base/fields";
import { Wakeup } from "../../lib/base/wakeup";
import { isFlowNode } from "../../lib/flows/node";
import type { Job } from "../../lib/testing/result";
import { readSearch } from "../../lib/testing/search-settings";
import { serverLanguage } from "../runtime/log";
import { runtimeOf } from "../runtime/runtime";
import { NotFound, routesNeeding, type Input } from "../setup/route";
import { startJob, type RunningJob } from "./run/own-process";

/** A run whose editor has stopped asking for so long has been closed or reloaded. */
const ABANDONED_MS = 30_000;

const BUSY = {
  en: "Tests are running already, perhaps in another editor. Wait until they have ended, or cancel them there.",
  zh: "已有测试正在运行（可能在另一个编辑器中）。请等待其结束，或在那里取消。",
};

const GONE = { en: "That run of tests is over. Run them again.", zh: "该次测试已结束。请重新运行。" };

const BAD_JOB = {
  en: "Send { flows }, with a list of nodes, and if wanted `only`, with a list of ids, and `search`.",
  zh: "请发送 { flows }（节点列表），可另加 `only`（id 列表）和 `search`。",
};

function jobOf({ flows, only, search }: Input): Job {
  const hasFlows = Array.isArray(flows) && flows.every(isFlowNode);
  const hasIds = only === undefined || (Array.isArray(only) && only.every((id) => typeof id === "string"));
  if (!hasFlows || !hasIds || !(search === undefined || isRecord(search))) throw new Fault("bad-request", BAD_JOB);
  return { flows, only, search: search === undefined ? undefined : readSearch(search) };
}

export function addTestRoutes(RED: NodeAPI): void {
  const write = routesNeeding(RED, "write");
  let current: { readonly id: string; readonly job: RunningJob; readonly abandoned: Wakeup } | undefined;

  const find = (id: unknown): NonNullable<typeof current> => {
    if (!current || current.id !== id) throw new NotFound(GONE);
    return current;
  };

  const keepAlive = ({ abandoned, job }: NonNullable<typeof current>): void =>
    abandoned.set(job.progress.done ? Infinity : runtimeOf(RED).clock.now() + ABANDONED_MS);

  write("post", "tests/runs", ({ body }) => {
    const wanted = { ...jobOf(body), language: serverLanguage(RED) };
    if (current && !current.job.progress.done) throw new Fault("busy", BUSY);
    const job = startJob(wanted);
    const abandoned = new Wakeup(runtimeOf(RED).clock, () => job.cancel());
    current = { id: randomUUID(), job, abandoned };
    keepAlive(current);
    void job.ended.then(() => abandoned.cancel());
    return { id: current.id };
  });

  write("get", "tests/runs/:id", ({ params }) => {
    const run = find(params.id);
    keepAlive(run);
    return run.job.progress;
  });

  write("delete", "tests/runs/:id", ({ params }) => {
    find(params.id).job.cancel();
    return {};
  });
}
