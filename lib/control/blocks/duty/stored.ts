// What a duty remembers through a restart.
import { isRecord } from "../../../base/fields";
import { isName, isStoredTime, optional, type EntryShape, type StoredTime } from "../../../store/state-format";

export interface StoredDuty {
  /** The id of the member that was last the first to start, or relieved another. */
  readonly lead?: string;
  /** The stages that hold by their `until`. */
  readonly held?: string;
  /** Set if it has a time between starts: when it last started a member. */
  readonly gapFrom?: StoredTime;
  /** How long each member has run, by its id. */
  readonly runMs: Readonly<Record<string, number>>;
  /** Set if it has a longest turn: how long the present turn of each member has lasted. */
  readonly turnMs?: Readonly<Record<string, number>>;
}

const isMsById = (value: unknown): boolean => isRecord(value) && Object.values(value).every(Number.isFinite);

export const STORED_DUTY: EntryShape = {
  lead: optional(isName),
  held: optional(isName),
  gapFrom: optional(isStoredTime),
  runMs: isMsById,
  turnMs: optional(isMsById),
};
