import type { Clock, Timer } from "../base/clock";

/**
 * Calls `expire` after `ms`. When the event loop was blocked, timers run before the I/O that finished meanwhile,
 * so that I/O is given one turn in which to cancel the deadline.
 */
export function deadline(clock: Clock, ms: number, expire: () => void): Timer {
  let timer = clock.at(clock.now() + ms, () => {
    timer = clock.at(clock.now(), expire);
  });
  return { cancel: () => timer.cancel() };
}
