// Adds a test to the flows, as one step of the history.
import type { Config } from "../../../lib/tags/settings";
import { TEST } from "../../../lib/testing/settings";
import { flowNodes, RED, type EditorNode } from "../../editor";

const ROW_HEIGHT = 40;
/** Nodes whose middles are nearer than this may overlap. */
const NODE_WIDTH = 200;

/** The first place under a node that no other node has. */
function placeUnder({ x, y, z }: EditorNode): { x: number; y: number } {
  const inColumn = flowNodes().filter((node) => node.z === z && Math.abs(Number(node.x) - Number(x)) < NODE_WIDTH);
  const isTaken = (at: number): boolean => inColumn.some((node) => Math.abs(Number(node.y) - at) < ROW_HEIGHT);
  let free = Number(y) + ROW_HEIGHT;
  while (isTaken(free)) free += ROW_HEIGHT / 2;
  return { x: Number(x), y: free };
}

export function addTestUnder(neighbour: EditorNode, values: Config): void {
  const id = RED.nodes.id();
  const dirty = RED.nodes.dirty();
  const node = { ...structuredClone(values), id, type: TEST.nodeType, z: neighbour.z, ...placeUnder(neighbour) };
  RED.nodes.import([{ ...node, wires: [] }], { reimport: true, markChanged: true });
  RED.history.push({ t: "add", nodes: [id], dirty });
  RED.nodes.dirty(true);
  RED.view.redraw(true);
}
