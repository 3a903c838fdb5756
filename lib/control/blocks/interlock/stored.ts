// What an interlock remembers through a restart.
import {
  isFlag,
  isName,
  isStoredTime,
  isText,
  optional,
  orNull,
  UNKNOWN_TIME,
  type EntryShape,
  type StoredTime,
} from "../../../store/state-format";
import { demandStands, hasTag, type Latch, type MachineState, type Selector } from "./state";

/** The part that is its machine's. */
export interface StoredMachine {
  readonly latched: boolean;
  readonly latchedBy: Latch["by"];
  /** The latch's root cause. */
  readonly blame?: Latch["rootCause"];
  readonly firstOut: string | null;
  /** A tag asks for the relay. It says that again after a restart, so this is set only for a level, or with a stop. */
  readonly demand: boolean;
  readonly stopped: boolean;
  /** The mode that messages chose, or what their Hand comes back as. After a shutdown, also any other Off. */
  readonly mode?: "off" | "auto";
  /** A switch stands at Hand, and somebody has switched the relay off since it was turned there. */
  readonly handStopped?: true;
}

export interface StoredInterlock extends StoredMachine {
  /** The tag and test that gave `demand`. */
  readonly demandOf?: string;
  /** See `upgrade.ts`: it has run with names that are used more than once. */
  readonly namesChecked?: true;
  /** The conditions that hold by their `until`, a line each, as `engine/conditions.ts` names them. */
  readonly held?: string;
  /** Set if it has a shortest time off: when its relay last stopped. */
  readonly restFrom?: StoredTime;
}

export const STORED_INTERLOCK: EntryShape = {
  latched: isFlag,
  latchedBy: orNull(isName),
  blame: optional(isText),
  firstOut: orNull(isName),
  demand: isFlag,
  stopped: isFlag,
  mode: optional((value) => value === "off" || value === "auto"),
  handStopped: optional(isFlag),
  demandOf: optional(isName),
  namesChecked: optional(isFlag),
  held: optional(isName),
  restFrom: optional(isStoredTime),
};

/** Each of these decides whether the relay may start. An interlock with none of them has nothing to remember. */
export const DECISIVE = [
  "latched",
  "demand",
  "stopped",
  "mode",
  "handStopped",
  "demandOf",
  "namesChecked",
  "held",
  "restFrom",
] as const;

export const AFTER_DAMAGE: StoredInterlock = {
  latched: true,
  latchedBy: null,
  firstOut: null,
  demand: false,
  stopped: false,
  restFrom: UNKNOWN_TIME,
};

/**
 * Until its first edit event it is as it was stored, so that bad settings lose nothing, and an edit made meanwhile is
 * one like any other. Its source counts as a level, for which all of the entry is kept.
 */
export function stateFrom(stored: StoredMachine | undefined, configured: Selector): MachineState {
  const fallback = stored?.mode;
  const selector = fallback ? "messages" : configured;
  return {
    stage: "starting",
    latch: stored?.latched ? { by: stored.latchedBy, rootCause: stored.blame } : undefined,
    firstOut: stored?.firstOut ?? null,
    source: "level",
    called: stored?.demand === true,
    stop: stored?.stopped ? "held" : "none",
    finishesPulse: false,
    selector,
    mode: selector === "none" ? "auto" : (fallback ?? "off"),
    fallback,
    handStopped: stored?.handStopped === true,
    dropouts: [],
    undoneStarts: 0,
  };
}

/**
 * A demand by message or by a press starts as false, so nothing of it is stored.
 * @param closed it has stopped running, and an edit may take its selector away before it runs again
 */
export function storedOf(state: MachineState, closed = false): StoredMachine {
  const { latch, source } = state;
  const isKeptOff = closed && hasTag(state) && state.mode !== "auto" && !demandStands(state);
  const stopped = state.stop !== "none" && hasTag(state);
  return {
    latched: latch !== undefined,
    latchedBy: latch?.by ?? null,
    blame: latch?.rootCause,
    firstOut: latch ? state.firstOut : null,
    demand: state.called && (stopped || source === "level"),
    stopped,
    mode: state.fallback ?? (isKeptOff ? "off" : undefined),
    handStopped: (state.selector === "switch" && state.handStopped) || undefined,
  };
}
