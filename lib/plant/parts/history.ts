import type { Trouble } from "../../base/fault";
import { quote } from "../../base/text";
import type { HistoryAnswer, HistoryQuery } from "../../history/query";
import { notRecorded } from "../../store/history/faults";
import { STATE_KIND } from "../../tags/states";
import { ANY_TAG, type Tag } from "../../tags/tag";
import type { Plant } from "../plant";
import { findTag } from "../sim-targets";
import { scopeOf, type Reach } from "../tag-states";

export interface HistoryPart {
  readonly queries: {
    /** It includes the running minute. `pointsOf` unpacks the answer. */
    "history.read"(query: HistoryQuery): Promise<HistoryAnswer>;
    /** The last few minutes, in steps of seconds. */
    "history.recent"(keys: readonly string[]): HistoryAnswer;
    /** The keys of the tags with these names. It refuses one that is not being recorded. */
    "history.keys"(names: readonly string[], within: Reach): string[];
    /** `fault` is why the history is not being written. */
    "history.state"(): { readonly fault?: Trouble };
  };
}

/** @param wanted gives the tags that are to be recorded, after each deploy */
export function historyPart(plant: Plant, wanted: () => readonly Tag[]): HistoryPart {
  const { history } = plant;
  let states: readonly Tag[] = [];

  plant.applied.on((cause) => {
    const tags = cause === "shutdown" ? [] : wanted();
    states = tags.filter(({ kind }) => kind === STATE_KIND);
    history.record(tags);
  });
  plant.values.touched.on((tags) => history.changed(tags));
  // A pass names the blocks that it has stepped, but not their states.
  plant.blocks.stepped.on(() => history.changed(states));

  return {
    queries: {
      "history.read": (query) => history.read(query),
      "history.recent": (keys) => history.recent.read(keys),
      "history.keys": (names, within) =>
        names.map((name) => {
          const { key } = findTag(plant, name, scopeOf(plant, within), ANY_TAG);
          if (!history.isRecording(key)) throw notRecorded(quote(name));
          return key;
        }),
      "history.state": () => (history.fault ? { fault: history.fault } : {}),
    },
  };
}
