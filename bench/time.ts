import { setTimeout as sleep } from "node:timers/promises";

/** Milliseconds on the system's monotonic clock, which the wire and the masters' processes share. */
export const now = (): number => Number(process.hrtime.bigint()) / 1e6;

export const sleepUntil = (time: number): Promise<void> => sleep(Math.max(time - now(), 0));

/** @returns whether `condition` came true within `limitMs` */
export async function cameTrue(condition: () => boolean, limitMs: number): Promise<boolean> {
  const end = now() + limitMs;
  while (!condition() && now() < end) await sleep(20);
  return condition();
}
