/** Lets simulated time pass inside one call, as in a process that is ending: timers run, and no promise does. */
export function sleepBlocking(clock, ms: number) {
  const end = clock.now() + ms;
  while (clock.entries.at(-1)?.time <= end) {
    const { time, action } = clock.entries.pop();
    clock.stall(Math.max(time - clock.now(), 0));
    action();
  }
  clock.stall(end - clock.now());
}
