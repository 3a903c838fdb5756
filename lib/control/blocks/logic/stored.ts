// What a logic block remembers through a restart.
import { isName, type EntryShape } from "../../../store/state-format";

export interface StoredLogic {
  readonly held: string;
}

export const STORED_LOGIC: EntryShape = { held: isName };
