// What an interlock remembers through a restart.
import { isFlag, isName, isStoredTime, isText, optional, orNull, type EntryShape } from "../../../store/state-format";
import type { StoredDemandAndMode } from "./demand";
import type { Latch } from "./logic";

export interface StoredInterlock extends StoredDemandAndMode {
  readonly latched: boolean;
  readonly latchedBy: Latch["by"];
  readonly blame?: Latch["rootCause"];
  readonly firstOut: string | null;
  /** See `upgrade.ts`: it has run with names that are used more than once. */
  readonly namesChecked?: true;
  /** The conditions that hold by their `until`. */
  readonly held?: string;
}

export const STORED_INTERLOCK: EntryShape = {
  latched: isFlag,
  latchedBy: orNull(isName),
  blame: optional(isText),
  firstOut: orNull(isName),
  demand: isFlag,
  stopped: isFlag,
  namesChecked: optional(isFlag),
  held: optional(isName),
  mode: optional((value) => value === "off" || value === "auto"),
  handStopped: optional(isFlag),
  demandOf: optional(isName),
  restFrom: optional(isStoredTime),
};

/** Each of these decides whether the relay may start. An interlock with none of them has nothing to remember. */
export const DECISIVE = ["latched", "demand", "stopped", "namesChecked", "held", "mode", "handStopped"] as const;

export const AFTER_DAMAGE: StoredInterlock = {
  latched: true,
  latchedBy: null,
  firstOut: null,
  demand: false,
  stopped: false,
};
