// What becomes of a node's states while Node-RED is not reading.
import { isRecord } from "../../base/fields";
import type { BlockTypes } from "../../control/engine/block";
import type { BlockUpdate } from "../blocks";
import { LOST_MS } from "../flows-watch";
import type { StampedState } from "./module-link";
import type { Merging } from "./part";

const valuesOf = ({ payload }: StampedState): unknown[] => (isRecord(payload) ? Object.values(payload) : [payload]);

/** Everything but its numbers: its contacts, its relays, and which values are unknown. */
const levelsOf = (state: StampedState): string =>
  JSON.stringify(valuesOf(state).map((value) => (typeof value === "number" ? 0 : value)));

/** Only the newest numbers count, but each closure of a contact does, until it is too old to act on. */
export const WAITING_STATES: Merging<StampedState> = {
  lifeMs: LOST_MS,
  merge(older, newer): StampedState | undefined {
    if (levelsOf(older) !== levelsOf(newer)) return undefined;
    return older.changed && newer.changed
      ? { ...newer, changed: [...new Set([...older.changed, ...newer.changed])] }
      : newer;
  },
};

/** The same for a block: each time that it has become true or false. */
export const WAITING_UPDATES: Merging<BlockUpdate<BlockTypes>> = {
  lifeMs: LOST_MS,
  merge: (older, newer) => (older.level === newer.level ? newer : undefined),
};
