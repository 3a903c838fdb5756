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

/** A master's process, with any that it has started. It never outlives the benchmark. */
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
    const threads = this.ids
      .flatMap((pid) => readdirSync(`/proc/${pid}/task`).map((id) => `/proc/${pid}/task/${id}/schedstat`))
      .map((path) => readFileSync(path, "utf8").split(" ").map(Number));
    const sum = (column: number): number => threads.reduce((total, thread) => total + (thread[column] ?? 0), 0);
    return { cpuMs: sum(0) / 1e6 - since.cpuMs, wakeups: sum(2) - since.wakeups };
  }

  /** Its memory, with each page that processes share counted once among them. */
  proportionalBytes(): number {
    const kilobytes = this.ids.map(
      (pid) => /^Pss: +(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, "utf8"))?.[1],
    );
    return kilobytes.reduce((total, each) => total + 1024 * Number(each), 0);
  }

  killChildren(): void {
    for (const pid of this.ids.slice(1)) process.kill(pid, "SIGKILL");
  }

  /** Its children are left to notice. */
  async killAlone(): Promise<void> {
    if (!running.has(this.child)) return;
    const ended = once(this.child, "exit");
    this.child.kill("SIGKILL");
    await ended;
  }

  /** Ends all of them at one moment, as a power cut does. */
  async crash(): Promise<void> {
    if (!running.has(this.child)) return;
    this.child.kill("SIGSTOP");
    this.killChildren();
    await this.killAlone();
  }

  stop(): Promise<void> {
    return this.crash();
  }

  private get ids(): number[] {
    const { pid = 0 } = this.child;
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
    return [pid, ...children.map(Number)];
  }
}
