// The way from the journal and the history to their files, which one thread reads and writes for both.
import { join } from "node:path";
import { troubleOf, type Fault, type Trouble } from "../../base/fault";
import { detailOf } from "../disk-errors";
import { historyFailed } from "../history/faults";
import type { HistoryOutcome, HistoryTask } from "../history/files";
import { diskFailed } from "../journal/faults";
import type { Outcome, Task } from "../journal/files";
import { Thread } from "../thread";
import type { Place } from "./disk";

export interface FilesLink<ItsTask, ItsOutcome> {
  /** It never rejects. Tasks are begun in order. */
  run(task: ItsTask): Promise<ItsOutcome>;
}

/** `upMs` is how long this process's journal has been running. */
export type JournalLink = FilesLink<Task & { readonly upMs: number }, Outcome>;

export type HistoryLink = FilesLink<HistoryTask, HistoryOutcome>;

export interface Archive {
  journal(place: Place): JournalLink;
  history(place: Place): HistoryLink;
  /** Blocks until all writes are done, for a few seconds at most. */
  waitForWrites(): void;
}

type Job =
  | { readonly files: "journal"; readonly place: Place; readonly task: Task & { readonly upMs: number } }
  | { readonly files: "history"; readonly place: Place; readonly task: HistoryTask };

export type Request = Job & { readonly serial: number };

export interface Reply {
  readonly serial: number;
  readonly outcome: object;
}

interface Waiting {
  readonly writes: boolean;
  resolve(outcome: object): void;
  failure(error: string): Fault;
}

/** The thread starts with the first task. */
export class ArchiveThread implements Archive {
  private thread: Thread<Request, Reply> | undefined;
  private serial = 0;
  private readonly waiting = new Map<number, Waiting>();

  journal(place: Place): JournalLink {
    return { run: (task) => this.run({ files: "journal", place, task }, (error) => diskFailed(place.folder, error)) };
  }

  history(place: Place): HistoryLink {
    return {
      run: (task) => this.run({ files: "history", place, task }, (error) => historyFailed(place.folder, error)),
    };
  }

  waitForWrites(): void {
    this.thread?.waitWhile(() => [...this.waiting.values()].some(({ writes }) => writes));
  }

  private run(job: Job, failure: Waiting["failure"]): Promise<{ readonly fault?: Trouble }> {
    return new Promise((resolve) => {
      const serial = ++this.serial;
      const writes = job.task.type === "write" || job.task.type === "keep";
      this.waiting.set(serial, { writes, resolve, failure });
      try {
        this.thread ??= new Thread<Request, Reply>(join(__dirname, "thread-main"), this.deliver, this.crashed);
        this.thread.post({ serial, ...job });
        this.thread.port.ref();
      } catch (error) {
        this.fail(serial, detailOf(error));
      }
    });
  }

  private readonly deliver = ({ serial, outcome }: Reply): void => {
    this.waiting.get(serial)?.resolve(outcome);
    this.waiting.delete(serial);
    if (this.waiting.size === 0) this.thread?.port.unref();
  };

  /** The next task starts a new thread. */
  private readonly crashed = (error: string): void => {
    this.thread = undefined;
    for (const serial of [...this.waiting.keys()]) this.fail(serial, error);
  };

  private fail(serial: number, error: string): void {
    const fault = this.waiting.get(serial)?.failure(error);
    this.deliver({ serial, outcome: { fault: fault && troubleOf(fault) } });
  }
}
