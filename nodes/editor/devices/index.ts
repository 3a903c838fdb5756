// A device's settings are stored once, in an `rs485-settings` node. This is what the rest of the editor needs of that.
import { modelOf } from "../../../lib/devices";
import type { Model } from "../../../lib/devices/model";
import { hasAny } from "../../../lib/flows/device-values";
import type { EditorNode, HistoryEvent, Values } from "../red";
import { Device } from "./device";
import { editing, EditorFlows } from "./editor-flows";
import { seenBy } from "./saving";
import { store } from "./storing";

export type { Device };

/** The device at the bus and address that `values` name. `node` gives their variables a scope. */
export function deviceAt(model: Model, values: Readonly<Values>, node?: EditorNode): Device {
  const place = { id: node?.id, z: node?.z, g: node?.g, bus: values.bus, address: values.address };
  return new Device(new EditorFlows(), model, place);
}

/** The module's settings, as the panel of this node shows them. */
export const settingsSeenBy = (model: Model, node: EditorNode): Values => seenBy(deviceAt(model, node, node), node);

/**
 * Gives the device of a node that has just been made a settings node of its own, with these settings.
 * @returns the events that undo it
 */
export function giveSettings(node: EditorNode, settings: Readonly<Values>): HistoryEvent[] {
  const model = modelOf(node);
  if (!model) return [];
  return editing((flows) => {
    const device = new Device(flows, model, node);
    if (!device.isBroken && (hasAny(settings) || device.settingsNode)) store(device, settings);
  });
}
