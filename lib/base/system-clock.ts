import type { Clock, Timer } from "./clock";

/** `setTimeout` takes no more than this. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** The longest that `exactlyAt` holds the thread. It sleeps in the kernel meanwhile, so it burns no CPU. */
const LONGEST_HOLD_MS = 1;

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

/** `setTimeout` drops fractions and fires up to 1 ms early, so the clock is read again each time it fires. */
function schedule(time: number, action: () => void, holdMs: number): Timer {
  let timeout: NodeJS.Timeout | undefined;
  let immediate: NodeJS.Immediate | undefined;
  const arm = (): void => {
    const left = time - performance.now();
    if (left <= holdMs) immediate = setImmediate(check);
    else timeout = setTimeout(check, Math.min(Math.ceil(left - holdMs), LONGEST_TIMEOUT_MS));
  };
  const check = (): void => {
    const left = time - performance.now();
    if (left > 0 && left <= holdMs) Atomics.wait(neverNotified, 0, 0, left);
    if (performance.now() >= time) action();
    else arm();
  };
  arm();
  return {
    cancel(): void {
      clearTimeout(timeout);
      clearImmediate(immediate);
    },
  };
}

export const systemClock: Clock = {
  now: () => performance.now(),
  wall: () => Date.now(),
  at: (time, action) => schedule(time, action, 0),
  exactlyAt: (time, action) => schedule(time, action, LONGEST_HOLD_MS),
};
