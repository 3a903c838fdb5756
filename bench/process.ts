import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";

export interface Usage {
  readonly cpuMs: number;
  /** How often one of its threads was put on a CPU. */
  readonly wakeups: number;
}

const running = new Set<ChildProcess>();

process.on("exit", () => running.forEach((child) => child.kill("SIGKILL")));

/** A master's process. It never outlives the benchmark. */
export class MasterProcess {
  readonly child: ChildProcess;
  /** The end of what it has printed. */
  log = "";

  constructor(command: string, args: readonly string[], env: Readonly<Record<string, string>> = {}) {
    const child = spawn(command, args, {
      stdio: ["ignore", "pipe", "pipe", "ipc"],
      env: { ...process.env, LC_ALL: "C", ...env },
    });
    this.child = child;
    running.add(child.on("exit", () => running.delete(child)));
    for (const stream of [child.stdout, child.stderr])
      stream?.on("data", (text) => (this.log = `${this.log}${text}`.slice(-10_000)));
  }

  /** What all its threads have used so far, in user space and in the kernel, by the scheduler's own count. */
  usage(since: Usage = { cpuMs: 0, wakeups: 0 }): Usage {
    if (!running.has(this.child)) throw new Error(`A master has ended by itself:\n${this.log}`);
    const tasks = `/proc/${this.child.pid}/task`;
    const threads = readdirSync(tasks).map((id) =>
      readFileSync(`${tasks}/${id}/schedstat`, "utf8").split(" ").map(Number),
    );
    const sum = (column: number): number => threads.reduce((total, thread) => total + (thread[column] ?? 0), 0);
    return { cpuMs: sum(0) / 1e6 - since.cpuMs, wakeups: sum(2) - since.wakeups };
  }

  async stop(): Promise<void> {
    if (!running.has(this.child)) return;
    const ended = once(this.child, "exit");
    this.child.kill("SIGKILL");
    await ended;
  }
}
