// What Done does in a module node's panel.
import type { Model } from "../../../lib/devices/model";
import { hasAny, sameSettings, sharedValues } from "../../../lib/flows/device-values";
import { settingsIdOf } from "../../../lib/flows/settings-nodes";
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
import { Device } from "./device";
import type { Flows } from "./flows";
import { admit, ensure, inherit, store } from "./storing";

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
function followNames(device: Device, nodes: readonly EditorNode[], after: Readonly<Values>): void {
  const { flows, model } = device;
  const read = (values: Readonly<Values>): ModuleSettings => readModuleSettings(model, values, []);
  for (const node of nodes)
    flows.edit(node, { channel: followed(model, node.channel, read(seenBy(device, node)), read(after)) });
}

/** @param insist ends a disagreement with the nodes that reach its modules through a variable */
export function changeSettings(device: Device, settings: Readonly<Values>, insist = false): void {
  const linked = device.linkedNodes(insist);
  followNames(device, [...device.nodes, ...linked], settings);
  store(device, settings, linked);
}

/** What the node's panel shows: its own settings, and then those of its device. */
export function seenBy(device: Device, node: EditorNode): Values {
  // Where the nodes of one module name two settings nodes, each shows its own, for the user to choose from.
  const named = device.settingsNodeNamed(settingsIdOf(node));
  return sharedValues(device.model, [node, named ? device.settingsWith(named) : device.settings]);
}

export interface Choices {
  /** Other nodes of the device that go to the new address too. */
  readonly along?: readonly EditorNode[];
  /** Saves the settings even if none was changed, to end a disagreement. */
  readonly insist?: boolean;
}

/**
 * Readies nodes for a device that nothing is known of, which gets a copy of their settings. They keep their settings
 * node if a variable leaves them on their module, if nothing else could use it, or if it is gone, so that they stay marked.
 */
function setOut(from: Device, to: Device, movers: readonly EditorNode[]): void {
  const { flows, model, settingsId } = from;
  const staysOnModule = to.modules.some((key) => from.modules.includes(key));
  const isLastUse = !from.isFixed && from.nodes.length === movers.length;
  const keepsIt = staysOnModule || isLastUse || from.isBroken;
  const moduleSettings = keepsIt ? settingsId : undefined;
  for (const mover of movers)
    flows.edit(mover, { moduleSettings: moduleSettings ?? "", ...(!from.isBroken && sharedValues(model, [])) });
}

/** A mistyped address that is put right before a deploy leaves no copy behind, which a later module there would take. */
function dropIfOnlyCopy(left: Device, kept: Readonly<Values>): void {
  const { flows, leftBehind, records } = left;
  const copy = leftBehind.at(-1);
  const hidesNoRecord = records.every(({ record }) => !record);
  if (copy && flows.isNew(copy) && hidesNoRecord && sameSettings(left.settings, kept)) flows.removeConfig(copy);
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
  const own = Object.fromEntries(
    Object.entries(values).filter(([key]) => !(key in settings) && key !== "moduleSettings"),
  );
  const from = new Device(flows, model, node);
  const to = new Device(flows, model, { ...values, id: node.id, z: node.z, g: node.g });
  if (from.key === to.key) {
    if (insist || !sameSettings(seenBy(from, node), settings)) changeSettings(from, settings, insist);
    flows.edit(node, own);
    return;
  }
  // The variable may stand for the same module, and then all of its nodes are to share one settings node.
  if (!to.isFixed && from.isFixed && from.settingsId === undefined && hasAny(from.settings)) store(from, from.settings);
  const movers = [node, ...along];
  const { isKnown } = to;
  const changesTarget = insist || (isKnown && !sameSettings(to.settings, settings));
  followNames(from, along, settings);
  if (changesTarget) followNames(to, to.nodes, settings);
  const leavers = movers.map((mover) => ({ ...mover }));
  const wasBlank = from.stored === undefined && !hasAny(from.settings);

  if (isKnown) for (const mover of movers) admit(to, mover);
  else setOut(from, to, movers);
  flows.edit(node, own);
  for (const other of along) flows.edit(other, { bus: values.bus, address: values.address });
  if (changesTarget) store(to, settings);
  else ensure(to, settings);

  inherit(from, leavers);
  if (isKnown) dropIfOnlyCopy(from, settings);
  // A node that comes back from a mistyped address must not bring the settings that it found there.
  if (wasBlank && from.isFixed && !from.isKnown && hasAny(settings)) store(from, {});
}

/** The module itself has a new address. Its settings go with it, unless other nodes already have that address. */
export function readdress(from: Device, address: number): void {
  const { flows, model, nodes, settings, settingsId } = from;
  const to = new Device(flows, model, { ...from.place, address });
  if (to.key === from.key) return;
  if (to.nodes.length > 0) {
    const leavers = nodes.map((node) => ({ ...node }));
    for (const node of nodes) admit(to, node);
    for (const node of nodes) flows.edit(node, { address });
    inherit(from, leavers);
    return;
  }
  const { isBroken } = from;
  const needsStoring = settingsId !== undefined || hasAny(settings) || to.isKnown;
  for (const older of to.leftBehind) flows.removeConfig(older);
  for (const node of nodes) flows.edit(node, { address, moduleSettings: settingsId });
  if (needsStoring && !isBroken) store(to, settings);
  // New modules come with the same address. The next must not find the record that this one leaves on the bus.
  if (from.settingsId === undefined && hasAny(from.settings)) store(from, {});
}
