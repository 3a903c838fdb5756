import type { FrequentAlarm, JournalQuery, JournalRow, Retention } from "../../events/query";
import type { JournalPlace } from "../../store/journal/files";
import type { JournalState } from "../../store/journal/journal";
import type { Plant } from "../plant";

export type { JournalState };

export interface JournalApi {
  /** Events are kept from the first call on. Later calls change nothing. */
  open(place: JournalPlace): void;
  /** Newest first, including rows that are not yet on the disk. */
  query(query: JournalQuery): Promise<JournalRow[]>;
  /** The ten alarms that were raised most often. */
  frequent(query: JournalQuery): Promise<FrequentAlarm[]>;
  /** Until the files have been read, which any query waits for, it gives the default limits. */
  state(): JournalState;
  /** Resolves once the limits are stored. */
  keep(limits: Retention, by: string): Promise<void>;
  /** Rows were added, or a folded row has changed. @returns a function that removes the listener */
  onAppended(listener: () => void): () => void;
}

export function journalPart({ journal }: Plant): JournalApi {
  return {
    open: (place) => journal.open(place),
    query: (query) => journal.query(query),
    frequent: (query) => journal.frequent(query),
    state: () => journal.state,
    keep: (limits, by) => journal.keep(limits, by),
    onAppended: (listener) => journal.appended.on(listener),
  };
}
