import type { Trouble } from "../../base/fault";
import type { Station } from "../../tags/names";
import type { CrossedLevels } from "./crossed-levels";

/** What the report of every block begins with. */
export interface BlockHeading {
  readonly id: string;
  readonly name: string;
  readonly station: Station;
  /** Why it is set up wrongly. */
  readonly fault?: Trouble;
  /** The first of its conditions whose levels cross. Its other conditions still work. */
  readonly crossed?: CrossedLevels;
  /** While one of its timers runs: when that ends, in ms since 1970. */
  readonly timerEndsAt?: number;
}
