// How long a query takes, and how long it holds the event loop meanwhile.
import { readFileSync } from "node:fs";

/** This thread's time on a processor. Unlike the clock, it leaves out what other programs took. */
const cpuMs = (): number => parseInt(readFileSync("/proc/thread-self/schedstat", "utf8")) / 1e6;

/** The holds are the longest between two rings of a timer that is due every millisecond. */
export async function timed(
  ask: () => Promise<unknown[]>,
): Promise<Record<"rows" | "tookMs" | "heldMs" | "heldCpuMs", number>> {
  const began = performance.now();
  let rang = { at: began, cpu: cpuMs() };
  let heldMs = 0;
  let heldCpuMs = 0;
  const ring = (): void => {
    const now = { at: performance.now(), cpu: cpuMs() };
    heldMs = Math.max(heldMs, now.at - rang.at);
    heldCpuMs = Math.max(heldCpuMs, now.cpu - rang.cpu);
    rang = now;
  };
  const timer = setInterval(ring, 1);
  const { length } = await ask().finally(() => clearInterval(timer));
  ring();
  return { rows: length, tookMs: rang.at - began, heldMs, heldCpuMs };
}
