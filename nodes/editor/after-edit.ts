// Node-RED's events do not tell an edit from its undo, or from loading the flows. Its history does.
import { keepingDeployLit } from "./history";
import { RED, type HistoryEvent } from "./red";
import { FLOW_EVENTS } from "./tags";

/** Joins events to the last step of the history, so that one Undo takes back both. */
export function joinLastStep(events: readonly HistoryEvent[]): void {
  const last = RED.history.peek();
  if (!last || events.length === 0) return;
  RED.history.replace(keepingDeployLit({ t: "multi", events: [last, ...events], dirty: last.dirty }));
  RED.view.redraw(true);
}

export interface FlowsChange {
  /** The steps that are new in the history. There are none after an undo, a redo or a load. */
  readonly edits: readonly HistoryEvent[];
  /** Whether the history ends in another step than it did. */
  readonly hasMoved: boolean;
}

/** Calls `follow` when Node-RED has finished a change of the flows. What `follow` itself changes calls it no more. */
export function afterEachChange(follow: (change: FlowsChange) => void): void {
  let timer: number | undefined;
  let last: HistoryEvent | undefined;
  const known = new WeakSet<HistoryEvent>();
  const look = (): void => {
    const edits = RED.history.list().filter((event) => !known.has(event));
    follow({ edits, hasMoved: RED.history.peek() !== last });
    clearTimeout(timer);
    for (const event of RED.history.list()) known.add(event);
    last = RED.history.peek();
  };
  for (const event of [...FLOW_EVENTS, "flows:reorder"]) {
    RED.events.on(event, () => {
      clearTimeout(timer);
      timer = window.setTimeout(look);
    });
  }
}
