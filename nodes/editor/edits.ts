import { sameValue, textOf } from "../../lib/flows/values";
import { isLocked, RED, type EditorNode, type HistoryEvent, type Values } from "./red";

/** The nodes that Node-RED counts as users of a config node. */
export const usersOf = (config: EditorNode | undefined): EditorNode[] =>
  Array.isArray(config?.users) ? (config.users as EditorNode[]) : [];

/** The properties that refer to a config node of this package. */
const REFERENCES = ["bus", "moduleSettings"];

function changeReference(node: EditorNode, key: string, id: unknown): void {
  const from = RED.nodes.node(textOf(node[key]));
  const to = RED.nodes.node(textOf(id));
  const index = usersOf(from).indexOf(node);
  if (index >= 0) usersOf(from).splice(index, 1);
  if (!usersOf(to).includes(node)) usersOf(to).push(node);
  for (const config of [from, to]) if (config) RED.events.emit("nodes:change", config);
}

/** Sets the values that differ, and leaves the history to the caller. */
export function assign(node: EditorNode, values: Readonly<Values>): void {
  for (const [key, value] of Object.entries(values)) {
    if (sameValue(node[key], value)) continue;
    if (REFERENCES.includes(key)) changeReference(node, key, value);
    node[key] = structuredClone(value);
  }
}

/**
 * Changes a node other than the one in the panel, as its own panel would. One on a locked flow stays as it is.
 * @returns the events that undo it
 */
export function editNode(node: EditorNode, values: Readonly<Values>): HistoryEvent[] {
  const keys = Object.keys(values).filter((key) => !sameValue(node[key], values[key]));
  if (keys.length === 0 || isLocked(node)) return [];
  const event = {
    t: "edit",
    node,
    changes: Object.fromEntries(keys.map((key) => [key, node[key]])),
    changed: node.changed,
    dirty: RED.nodes.dirty(),
  };
  assign(node, values);
  Object.assign(node, { changed: true, dirty: true, resize: true });
  RED.nodes.dirty(true);
  RED.events.emit("nodes:change", node);
  return [event];
}

/** A node from the palette takes the bus, if its flow can use just one. A pasted node is left as it is. */
export function takeOnlyBus(node: EditorNode): void {
  const buses: string[] = [];
  RED.nodes.eachConfig(({ id, type, z, d }) => {
    if (type === "rs485-bus" && !d && (!z || z === node.z)) buses.push(id);
  });
  if (buses.length === 1 && !node.bus && !RED.nodes.node(node.id)) node.bus = buses[0];
}
