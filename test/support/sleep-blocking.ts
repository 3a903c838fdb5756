/** Lets simulated time pass inside one call, as in a process that is ending: timers run, and no promise does. */
export function sleepBlocking(clock, ms: number) {
  const end = clock.now() + ms;
  while (clock.timers.nextAt <= end) {
    clock.holdUntil(clock.timers.nextAt);
    clock.timers.runNext();
  }
  clock.stall(end - clock.now());
}
