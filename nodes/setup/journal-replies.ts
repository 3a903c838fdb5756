// What the journal's routes and the sidebar agree on.
import type { Trouble } from "../../lib/base/fault";
import type { JournalRow, Retention } from "../../lib/events/query";

/** A reply is copied in one piece, so a longer one would hold up the buses. */
export const MOST_PAGE_ROWS = 2000;

export const LONGEST_SEARCH = 200;

export interface JournalPage {
  readonly rows: readonly JournalRow[];
  /** Whether there are older rows. */
  readonly more: boolean;
}

export interface JournalStatus extends Retention {
  readonly bytes: number;
  readonly fault?: Trouble;
  /** It changes when the rows do. */
  readonly revision: number;
  /** By the clock that dates the rows. */
  readonly now: number;
}
