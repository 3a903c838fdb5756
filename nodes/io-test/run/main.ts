// The process that runs tests. It is sent one job, and is ended when that is done.
import { constants, setPriority } from "node:os";
import { asFault, troubleOf } from "../../../lib/base/fault";
import { runJob } from "../../../lib/test-run/job";
import type { Job } from "../../../lib/testing/result";
import { nodeHost } from "./host";
import type { Report } from "./own-process";

const report = (news: Report): void => void process.send?.(news, () => undefined);

async function run(job: Job): Promise<void> {
  try {
    setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It has a lower priority already.
  }
  try {
    await runJob(
      job,
      { host: nodeHost(job.language ?? "en"), now: () => performance.now(), env: process.env },
      { counted: (total) => report({ total }), ended: (result) => report({ result }) },
    );
    report({ done: true });
  } catch (error) {
    report({ done: true, fault: troubleOf(asFault(error)) });
  }
}

process.on("message", (job: Job) => void run(job));
process.on("disconnect", () => process.exit(0));
