// What Linux says of processes.
import { readFileSync } from "node:fs";

function read(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** One that has ended, and only waits for its parent to take note, does not run. */
export const isRunning = (pid: number): boolean => /\) [^ZX]/.test(read(`/proc/${pid}/stat`));

export const childrenOf = (pid: number | undefined): number[] =>
  read(`/proc/${pid}/task/${pid}/children`).split(" ").filter(Boolean).map(Number).filter(isRunning);
