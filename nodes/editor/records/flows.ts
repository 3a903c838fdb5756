// The editor's flows, as the records read and change them.
import { textOf } from "../../../lib/flows/values";
import { editNode } from "../edits";
import { flowNodes, isEnabled, isLocked, RED, type EditorNode, type HistoryEvent } from "../red";
import type { Flows } from "./device";
import { isLocal } from "./variables";

/** An import that replaces a bus makes a new object of it, and Undo must change the one that is there by then. */
function whicheverIs(bus: EditorNode): EditorNode {
  const present = (): EditorNode => RED.nodes.node(bus.id) ?? bus;
  return new Proxy({} as EditorNode, {
    get: (_, key): unknown => Reflect.get(present(), key),
    set: (_, key, value) => Reflect.set(present(), key, value),
    // Undo removes the wires into a node without inputs. For one with no `id` of its own, that would be every wire.
    getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(present(), key),
  });
}

export class EditorFlows implements Flows {
  /** What undoes the edits so far. */
  readonly events: HistoryEvent[] = [];
  readonly nodes = flowNodes;
  readonly isEnabled = isEnabled;
  readonly isLocked = isLocked;
  readonly isLocal = isLocal;

  bus(id: unknown): EditorNode | undefined {
    const node = RED.nodes.node(textOf(id));
    return node?.type === "rs485-bus" ? node : undefined;
  }

  edit(node: EditorNode, values: Parameters<Flows["edit"]>[1]): void {
    const events = editNode(node, values);
    this.events.push(...events.map((event) => (this.bus(node.id) ? { ...event, node: whicheverIs(node) } : event)));
  }
}

/** @returns the events that undo what `change` did */
export function editing(change: (flows: Flows) => void): HistoryEvent[] {
  const flows = new EditorFlows();
  change(flows);
  return flows.events;
}
