// What Done does in a module node's panel.
import type { Model } from "../../../lib/devices/model";
import { sameSettings, sharedValues } from "../../../lib/flows/device-values";
import { idAfter, terminalsOf } from "../../../lib/flows/terminals";
import { textOf } from "../../../lib/flows/values";
import {
  findChannel,
  modelFor,
  nameOf,
  readModuleSettings,
  type ModuleSettings,
} from "../../../lib/io/device/settings";
import { channelProblems } from "../../../lib/io/device/settings-rules";
import type { EditorNode, Values } from "../red";
import { Device, type Flows } from "./device";

/** What a node's `channel` becomes when the name that it gives is gone. */
export function followed(model: Model, channel: unknown, before: ModuleSettings, after: ModuleSettings): unknown {
  const earlier = modelFor(model, before);
  const later = modelFor(model, after);
  const was = findChannel(earlier, before, textOf(channel));
  if (!was || findChannel(later, after, textOf(channel))) return channel;
  const id = idAfter(was.id, terminalsOf(earlier), terminalsOf(later));
  if (id === undefined) return channel;
  // A name that two channels have could come to mean the other relay.
  return channelProblems(later, after).some(({ path }) => path.endsWith(".name")) ? id : nameOf(after, id);
}

/** Lets each node's `channel` keep its terminal when the device's settings become `after`. */
function followNames(flows: Flows, device: Device, nodes: readonly EditorNode[], after: Readonly<Values>): void {
  const { model, settings } = device;
  const read = (...sources: Readonly<Values>[]): ModuleSettings =>
    readModuleSettings(model, sharedValues(model, sources), []);
  for (const node of nodes)
    flows.edit(node, { channel: followed(model, node.channel, read(node, settings), read(after)) });
}

export function changeSettings(flows: Flows, device: Device, settings: Readonly<Values>): void {
  followNames(flows, device, device.nodes, settings);
  device.store(settings);
}

/** What the node's panel shows: its own settings, and then those of its device. */
export const seenBy = (device: Device, node: EditorNode): Values => sharedValues(device.model, [node, device.settings]);

export interface Choices {
  /** Other nodes of the device that go to the new address too. */
  readonly along?: readonly EditorNode[];
  /** Saves the settings even if none was changed, to end a disagreement. */
  readonly insist?: boolean;
}

/** @param values of the panel, with all the settings of the device that they name */
export function savePanel(
  flows: Flows,
  model: Model,
  node: EditorNode,
  values: Readonly<Values>,
  { along = [], insist = false }: Choices = {},
): void {
  const settings = sharedValues(model, [values]);
  const own = Object.fromEntries(Object.entries(values).filter(([key]) => !(key in settings)));
  const from = new Device(flows, model, node);
  const to = new Device(flows, model, { ...values, id: node.id, z: node.z, g: node.g });
  if (from.key === to.key) {
    if (insist || !sameSettings(seenBy(from, node), settings)) changeSettings(flows, from, settings);
    flows.edit(node, own);
    return;
  }
  const movers = [node, ...along];
  const changed = insist || !sameSettings(to.settings, settings);
  followNames(flows, from, along, settings);
  if (changed) followNames(flows, to, to.nodes, settings);
  // Even blank settings get a record, so that a node which comes back does not bring those of another device.
  from.without(movers).inherit(movers);
  if (!changed) for (const mover of movers) to.admit(mover);
  flows.edit(node, own);
  for (const other of along) flows.edit(other, { bus: values.bus, address: values.address });
  if (changed) to.store(settings);
  else to.ensure(settings);
}

/** The module itself has a new address. Its settings go with it, unless other nodes already have that address. */
export function readdress(flows: Flows, from: Device, address: number): void {
  const { model, nodes, settings, record } = from;
  const to = new Device(flows, model, { ...from.place, address });
  if (to.key === from.key) return;
  const replaces = to.nodes.length > 0;
  if (replaces) {
    from.without(nodes).inherit(nodes);
    for (const node of nodes) to.admit(node);
  } else from.removeRecord();
  for (const node of nodes) flows.edit(node, { address });
  if (!replaces && (record ?? to.record)) to.store(settings);
}
