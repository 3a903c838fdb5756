import { setTimeout as sleep } from "node:timers/promises";

/** Waits, in real time, until `condition` gives something truthy, and returns that. `detail` adds to the error when it never does. */
export async function until<T>(condition: () => T | Promise<T>, detail: () => string = () => "", limitMs = 30_000) {
  const limit = performance.now() + limitMs;
  for (;;) {
    const result = await condition();
    if (result) return result as NonNullable<T>;
    if (performance.now() > limit) throw new Error(`Gave up on ${condition} ${detail()}`);
    await sleep(5);
  }
}
