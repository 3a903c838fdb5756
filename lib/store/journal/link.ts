// The way from the journal to its files, which a thread of their own reads and writes.
import { join } from "node:path";
import { troubleOf } from "../../base/fault";
import { detailOf } from "../disk-errors";
import { Thread } from "../thread";
import { diskFailed } from "./faults";
import type { JournalPlace, Outcome, Task } from "./files";

export interface FilesLink {
  /** It never rejects. Tasks are begun in order. */
  run(task: Task, upMs: number): Promise<Outcome>;
  /** Blocks until all writes are done, for a few seconds at most. */
  waitForWrites(): void;
}

export type ConnectFiles = (place: JournalPlace) => FilesLink;

export interface Request {
  readonly serial: number;
  readonly place: JournalPlace;
  readonly task: Task;
  readonly upMs: number;
}

export interface Reply {
  readonly serial: number;
  readonly outcome: Outcome;
}

class ThreadLink implements FilesLink {
  private thread: Thread<Request, Reply> | undefined;
  private serial = 0;
  private readonly waiting = new Map<number, { writes: boolean; resolve: (outcome: Outcome) => void }>();

  constructor(private readonly place: JournalPlace) {}

  run(task: Task, upMs: number): Promise<Outcome> {
    return new Promise((resolve) => {
      const serial = ++this.serial;
      this.waiting.set(serial, { writes: task.type === "write" || task.type === "keep", resolve });
      try {
        this.thread ??= new Thread<Request, Reply>(join(__dirname, "thread-main"), this.deliver, this.crashed);
        this.thread.post({ serial, place: this.place, task, upMs });
        this.thread.port.ref();
      } catch (error) {
        this.fail(serial, detailOf(error));
      }
    });
  }

  waitForWrites(): void {
    this.thread?.waitWhile(() => [...this.waiting.values()].some(({ writes }) => writes));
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
    this.deliver({ serial, outcome: { fault: troubleOf(diskFailed(this.place.folder, error)) } });
  }
}

export const inThread: ConnectFiles = (place) => new ThreadLink(place);
