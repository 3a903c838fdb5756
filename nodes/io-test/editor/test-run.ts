// One run of tests in Node-RED, as the editor follows it.
import { asFault, Fault } from "../../../lib/base/fault";
import type { Job, Progress } from "../../../lib/testing/result";
import { call, mayWrite, READ_ONLY } from "../../setup/editor/api";

const POLL_MS = 150;

/** Holds the id of a run whose page was reloaded. It would keep the next one out until Node-RED gave it up. */
const LEFT_RUN = "rs485-io.test-run";

const NOT_BEGUN: Progress = { results: [], done: false };

/** Only one goes at a time, so a run waits for the end of one that was just cancelled. */
let lastEnd: Promise<unknown> = Promise.resolve();

/** Node-RED ends a run that nobody polls, so a failure here does no harm. */
const end = (id: string): Promise<unknown> => call("DELETE", `tests/runs/${id}`).catch(() => undefined);

async function endLeftRun(): Promise<void> {
  const id = sessionStorage.getItem(LEFT_RUN);
  sessionStorage.removeItem(LEFT_RUN);
  if (id) await end(id);
}

export interface Outcome extends Progress {
  readonly cancelled: boolean;
}

export class TestRun {
  /** It never rejects: a run that could not go on has a `fault`, and the results so far. */
  readonly outcome: Promise<Outcome>;
  private progress = NOT_BEGUN;
  private cancelled = false;

  constructor(
    job: Job,
    private readonly onProgress: (progress: Progress) => void = () => undefined,
  ) {
    this.outcome = lastEnd
      .then(() => this.follow(job))
      .then(
        () => ({ ...this.progress, cancelled: !this.progress.done }),
        (error: unknown) => ({ ...this.progress, fault: asFault(error), cancelled: false }),
      );
    lastEnd = this.outcome;
  }

  cancel(): void {
    this.cancelled = true;
  }

  private async follow(job: Job): Promise<void> {
    if (!mayWrite()) throw new Fault("bad-request", READ_ONLY);
    await endLeftRun();
    const { id } = await call<{ id: string }>("POST", "tests/runs", job);
    const remember = (): void => sessionStorage.setItem(LEFT_RUN, id);
    window.addEventListener("pagehide", remember);
    try {
      await this.poll(id);
    } finally {
      if (!this.progress.done) await end(id);
      window.removeEventListener("pagehide", remember);
    }
  }

  private async poll(id: string): Promise<void> {
    while (!this.cancelled) {
      this.progress = await call<Progress>("GET", `tests/runs/${id}`);
      if (this.progress.done) return;
      this.onProgress(this.progress);
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }
}
