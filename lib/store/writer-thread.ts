import { join } from "node:path";
import type { Clock } from "../base/clock";
import type { Progress, Terms } from "./file-replacer";
import { Thread } from "./thread";

export interface WriteRequest {
  readonly path: string;
  readonly serial: number;
  readonly text: string;
  readonly terms?: Terms;
}

export interface WriteReply extends Progress {
  readonly path: string;
}

/** Gets texts onto the disk without making its caller wait. */
export interface Writer {
  /** Gets ready, so that the first write is as quick as any other. */
  start(): void;
  /**
   * @param listener hears of this text, and of earlier ones for the same path that are still under way
   * @returns the text's serial number
   */
  write(path: string, text: string, listener: (progress: Progress) => void, terms?: Terms): number;
  /** Blocks, and passes progress to the listeners, while `busy` holds and until `deadline` at most. */
  waitWhile(busy: () => boolean, clock: Pick<Clock, "now">, deadline: number): void;
}

class WriterThread implements Writer {
  private thread: Thread<WriteRequest, WriteReply> | undefined;
  private serial = 0;
  /** By path: the newest text, until it has been flushed or has failed. */
  private readonly underWay = new Map<string, { serial: number; listener: (progress: Progress) => void }>();

  start(): void {
    try {
      this.thread ??= this.spawn();
    } catch {
      // The first write tries again, and reports the error.
    }
  }

  write(path: string, text: string, listener: (progress: Progress) => void, terms?: Terms): number {
    const request: WriteRequest = { path, serial: ++this.serial, text, terms };
    (this.thread ??= this.spawn()).post(request);
    this.underWay.set(path, { serial: request.serial, listener });
    return request.serial;
  }

  waitWhile(busy: () => boolean, clock: Pick<Clock, "now">, deadline: number): void {
    this.thread?.waitWhile(busy, clock, deadline);
  }

  private spawn(): Thread<WriteRequest, WriteReply> {
    const thread = new Thread<WriteRequest, WriteReply>(
      join(__dirname, "writer-main"),
      (reply) => this.deliver(reply),
      (error) => this.crashed(error),
    );
    process.on("exit", this.finish);
    return thread;
  }

  /** The plant's own exit handler was added earlier, so the last offs have gone out by now. */
  private readonly finish = (): void => this.waitWhile(() => this.underWay.size > 0, performance, Infinity);

  private deliver({ path, ...progress }: WriteReply): void {
    const newest = this.underWay.get(path);
    const isLastStep = progress.step === "flushed" || progress.error !== undefined;
    if (isLastStep && progress.serial === newest?.serial) this.underWay.delete(path);
    newest?.listener(progress);
  }

  /** Whatever was under way has failed. The next write starts a new thread. */
  private crashed(error: string): void {
    process.off("exit", this.finish);
    this.thread = undefined;
    for (const [path, { serial }] of [...this.underWay]) this.deliver({ path, serial, step: "written", error });
  }
}

/** One thread serves the whole process. It does not run until it is first needed. */
export const writerThread: Writer = new WriterThread();
