// Node-RED's events do not tell an edit from its undo, or from loading the flows. Its history does.
import { Signal } from "../../lib/base/signal";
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
  /** The steps that are new in the history. A redo brings one too, so what follows from a step must bear repeating. */
  readonly edits: readonly HistoryEvent[];
  /** Whether the history ends in another step than it did. */
  readonly hasMoved: boolean;
}

/** For each new step, first of all. What a listener changes is in place for `flowsChanged`. */
export const edited = new Signal<HistoryEvent>();

/** When Node-RED has finished any change of the flows. What a listener itself changes emits it no more. */
export const flowsChanged = new Signal<FlowsChange>();

let timer: number | undefined;
let last: HistoryEvent | undefined;
const known = new WeakSet<HistoryEvent>();

function look(): void {
  const edits = RED.history.list().filter((event) => !known.has(event));
  const hasMoved = RED.history.peek() !== last;
  for (const edit of edits) edited.emit(edit);
  flowsChanged.emit({ edits, hasMoved });
  clearTimeout(timer);
  for (const event of RED.history.list()) known.add(event);
  last = RED.history.peek();
}

for (const event of [...FLOW_EVENTS, "flows:reorder"]) {
  RED.events.on(event, () => {
    clearTimeout(timer);
    timer = window.setTimeout(look);
  });
}
