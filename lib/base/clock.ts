export interface Timer {
  cancel(): void;
}

/** All of lib takes its time from a clock that is passed in, so that tests can run it on simulated time. */
export interface Clock {
  /** Milliseconds, with fractions, from an arbitrary start. Never jumps with the wall clock. */
  now(): number;
  /** Milliseconds since 1970, for timestamps only. */
  wall(): number;
  /** Runs `action` once, never before `now()` reaches `time` and never in the caller's own turn. It may be a millisecond or two late. */
  at(time: number, action: () => void): Timer;
  /** Like `at`, but on time to a fraction of a millisecond. It costs more, so it is for the silence between frames. */
  exactlyAt(time: number, action: () => void): Timer;
  /** How early to begin work whose last step must come on time. It is 0 where work takes no time. */
  readonly leadMs: number;
  /** Holds the thread until `time`, which is no more than `leadMs` away. Nothing else runs meanwhile. */
  holdUntil(time: number): void;
  /**
   * For timers that only repeat what has been done, such as polls. A test of a station skips time in which they could
   * find nothing new, and they then come that much later. It never skips past any other timer.
   */
  readonly routine: Clock;
  /** How much has been skipped since `time`. What routine work would have renewed meanwhile has not aged by that. */
  skippedSince(time: number): number;
}

export function sleep(clock: Clock, ms: number): Promise<void> {
  return new Promise((resolve) => clock.at(clock.now() + ms, resolve));
}

/** Resolves when `condition` no longer holds, or after `limitMs`. It looks every few milliseconds, so it is for rare, short waits. */
export async function waitWhile(clock: Clock, condition: () => boolean, limitMs: number): Promise<void> {
  const end = clock.now() + limitMs;
  while (condition() && clock.now() < end) await sleep(clock, 5);
}

/** A clock whose timers, when they are due, are left to `run`. It may put them off, or drop them. */
export function clockThat(clock: Clock, run: (action: () => void) => void): Clock {
  const on = (base: Clock, routine: () => Clock): Clock => {
    const at = (time: number, action: () => void): Timer => {
      let isCancelled = false;
      const timer = base.at(time, () => run(() => isCancelled || action()));
      return {
        cancel(): void {
          isCancelled = true;
          timer.cancel();
        },
      };
    };
    return {
      now: () => base.now(),
      wall: () => base.wall(),
      at,
      exactlyAt: at,
      leadMs: base.leadMs,
      holdUntil: (time) => base.holdUntil(time),
      get routine(): Clock {
        return routine();
      },
      skippedSince: (time) => base.skippedSince(time),
    };
  };
  const routine: Clock = on(clock.routine, () => routine);
  return on(clock, () => routine);
}
