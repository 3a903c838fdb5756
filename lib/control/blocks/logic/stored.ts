// What a logic block remembers through a restart.
import { isName, isStoredTime, optional, type EntryShape, type StoredTime } from "../../../store/state-format";

export interface StoredLogic {
  /** The conditions that hold by their `until`. It may be empty. */
  readonly held: string;
  /** Set if it has a run-on and may be true: when that run-on began. */
  readonly runOnFrom?: StoredTime;
}

export const STORED_LOGIC: EntryShape = { held: isName, runOnFrom: optional(isStoredTime) };
