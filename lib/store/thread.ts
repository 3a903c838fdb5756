import { extname } from "node:path";
import { MessageChannel, receiveMessageOnPort, Worker, workerData, type MessagePort } from "node:worker_threads";
import type { Clock } from "../base/clock";
import { detailOf } from "./disk-errors";

interface ThreadData {
  readonly port: MessagePort;
  /** Goes up with each reply, which wakes a main thread that waits for one. */
  readonly replyCount: Int32Array;
}

/** How long the disk is given to finish when the process ends, or when another project is opened. */
export const LAST_WAIT_MS = 5000;

/** A thread for the calls in which a stalled disk can hold a program for seconds. It does not keep the process alive. */
export class Thread<Request, Reply> {
  readonly port: MessagePort;
  private readonly replyCount = new Int32Array(new SharedArrayBuffer(4));

  /** @param program the path, without its extension, of a file that calls `serve` */
  constructor(
    program: string,
    private readonly deliver: (reply: Reply) => void,
    crashed: (error: string) => void,
  ) {
    const { port1, port2 } = new MessageChannel();
    const extension = extname(__filename);
    const worker = new Worker(program + extension, {
      workerData: { port: port2, replyCount: this.replyCount } satisfies ThreadData,
      transferList: [port2],
      // Tests and the benchmark run the TypeScript sources, and a thread does not inherit their loader.
      execArgv: extension === ".ts" ? ["--require", require.resolve("tsx/cjs")] : undefined,
    });
    worker.on("error", (error) => {
      port1.close();
      crashed(detailOf(error));
    });
    this.port = port1.on("message", deliver);
    worker.unref();
    port1.unref();
  }

  post(request: Request): void {
    this.port.postMessage(request);
  }

  /** Blocks, and delivers replies, while `busy` holds and until `deadline` at most. */
  waitWhile(busy: () => boolean, clock: Pick<Clock, "now"> = performance, deadline = Infinity): void {
    // A simulated clock stands still during the wait, so to a test the disk takes no time. Real time limits that wait.
    const realDeadline = performance.now() + LAST_WAIT_MS;
    while (busy()) {
      const count = Atomics.load(this.replyCount, 0);
      const received = receiveMessageOnPort(this.port);
      const leftMs = Math.min(deadline - clock.now(), realDeadline - performance.now());
      if (received) this.deliver(received.message as Reply);
      else if (leftMs > 0) Atomics.wait(this.replyCount, 0, count, leftMs);
      else return;
    }
  }
}

/** The thread's own side. */
export function serve<Request, Reply>(handle: (request: Request, reply: (message: Reply) => void) => void): void {
  const { port, replyCount } = workerData as ThreadData;
  const reply = (message: Reply): void => {
    port.postMessage(message);
    Atomics.add(replyCount, 0, 1);
    Atomics.notify(replyCount, 0);
  };
  port.on("message", (request: Request) => handle(request, reply));
}
