// What a duty remembers through a restart.
import { isRecord } from "../../../base/fields";
import { isName, optional, type EntryShape } from "../../../store/state-format";

export interface StoredDuty {
  readonly lead?: string;
  readonly held?: string;
  /** How long each member has run, by its id. */
  readonly runMs: Readonly<Record<string, number>>;
}

export const STORED_DUTY: EntryShape = {
  lead: optional(isName),
  held: optional(isName),
  runMs: (value) => isRecord(value) && Object.values(value).every(Number.isFinite),
};
