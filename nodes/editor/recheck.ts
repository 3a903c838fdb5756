import { Signal } from "../../lib/base/signal";
import { markInstances } from "./instance-marks";
import { configNodes, flowNodes, RED, type EditorNode } from "./red";
import { FLOW_EVENTS } from "./tags";
import { refreshBadge } from "./warnings";

/** Hundreds of nodes take most of a second, so the work is cut into slices that leave the editor responsive. */
const SLICE_MS = 10;

const wanted = new Signal();

/** For a change outside the flows that marks rest on. */
export const recheckAll = (): void => wanted.emit();

/** A node's tags and shared settings rest on other nodes, so a change to one can mend or break the rest. */
export function recheckOnChanges(isOurs: (node: EditorNode) => boolean): void {
  let timer: number | undefined;
  const recheck = (waiting: EditorNode[]): void => {
    const end = performance.now() + SLICE_MS;
    for (let node = waiting.pop(); node; node = performance.now() < end ? waiting.pop() : undefined) {
      RED.editor.validateNode(node);
      refreshBadge(node);
    }
    if (waiting.length > 0) {
      timer = window.setTimeout(() => recheck(waiting));
      return;
    }
    markInstances();
    RED.view.redraw();
  };
  const restart = (): void => {
    clearTimeout(timer);
    // The last are checked first: a node is in error while its bus is.
    timer = window.setTimeout(() => recheck([...flowNodes(), ...configNodes()].filter(isOurs)));
  };
  wanted.on(restart);
  for (const event of [...FLOW_EVENTS, "editor:close", "deploy"]) RED.events.on(event, restart);
  for (const event of ["links:add", "links:remove"])
    RED.events.on(event, (link) => isOurs((link as { target: EditorNode }).target) && restart());
}
