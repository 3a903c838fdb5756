// The clock that schedules go by. The editor's browser may be in another time zone.
import { localClock, type LocalClock } from "../../lib/base/time-zone";
import type { AddRoute } from "./route";

export interface ClockReply extends LocalClock {
  /** In ms since 1970. */
  readonly now: number;
}

export function addClockRoutes(route: AddRoute, wall: () => number): void {
  route("get", "clock", (): ClockReply => {
    const now = wall();
    return { now, ...localClock(now) };
  });
}
