// What a setpoint remembers through a restart.
import { isFlag, orNull, type EntryShape } from "../../../store/state-format";
import type { TagValue } from "../../../tags/reading";

export interface StoredTag {
  /** `null` if it was lost with a damaged file, and has not been set since. */
  readonly value: TagValue | null;
}

export const STORED_TAG: EntryShape = { value: orNull((value) => isFlag(value) || Number.isFinite(value)) };
