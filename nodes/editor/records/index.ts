// A device's settings are stored once, in a record on its bus. This is what the rest of the editor needs of that.
import type { Model } from "../../../lib/devices/model";
import { sharedValues } from "../../../lib/flows/device-values";
import type { EditorNode, HistoryEvent, Values } from "../red";
import { Device, modelOf, recordIn } from "./device";
import { editing, EditorFlows } from "./flows";

export { modelOf, type Device } from "./device";

/** The device at the bus and address that `values` name. `node` gives their variables a scope. */
export function deviceAt(model: Model, values: Readonly<Values>, node?: EditorNode): Device {
  const place = { id: node?.id, z: node?.z, g: node?.g, bus: values.bus, address: values.address };
  return new Device(new EditorFlows(), model, place);
}

/** What a node and its device's record hold. Unlike `inForce`, it looks at no other node, so it is quick. */
export function withRecord(model: Model, values: Readonly<Values>): Values {
  return sharedValues(model, [values, recordIn(new EditorFlows().bus(values.bus), model, values.address)]);
}

/**
 * Gives the device at `to` the settings of this module node's device, in place of any that it had: ask
 * `deviceAt(…).isKnown` first. Call it once the nodes at `to` exist, since they hold what a record cannot.
 * @returns the events that undo it
 */
export function copyRecord(node: EditorNode, to: { readonly bus: unknown; readonly address: unknown }): HistoryEvent[] {
  const model = modelOf(node);
  if (!model) return [];
  return editing((flows) => new Device(flows, model, to).store(new Device(flows, model, node).settings));
}
