// Writes a device's settings into its settings node, and keeps them when nodes come and go.
import { isBlank } from "../../../lib/base/fields";
import { hasAny, isPartOf, only, sameSettings, sharedValues } from "../../../lib/flows/device-values";
import { SETTINGS_TYPE, settingsIdOf, settingsValues } from "../../../lib/flows/settings-nodes";
import { valueAt } from "../../../lib/flows/values";
import type { EditorNode, Values } from "../red";
import type { Device } from "./device";

/**
 * The flow that a settings node belongs to; undefined for all flows. One that serves only a subflow lives in it, so
 * that it is packaged with it.
 */
function scopeFor({ flows }: Device, users: readonly EditorNode[], present: string | undefined): string | undefined {
  const [flow, another] = new Set(users.map(({ z }) => z));
  if (another !== undefined) return undefined;
  return flows.isSubflow(flow) || flow === present ? flow : undefined;
}

/**
 * Makes these the device's settings: in its settings node, and on its nodes only what that cannot hold.
 * @param linked other nodes that are to have them too
 */
export function store(device: Device, settings: Readonly<Values>, linked = device.linkedNodes()): void {
  const { flows, model, key, settingsNode } = device;
  const users = [...device.nodes, ...linked];
  const isLocal = (value: unknown): boolean => users.some((node) => flows.isLocal(value, node));
  const mayChange = (node: EditorNode): boolean =>
    !node.d && !flows.isLocked(node) && !device.servesAnother(node, users);
  const own = settingsNode && mayChange(settingsNode) ? settingsNode : undefined;
  const shared = only(settings, (value) => !isLocal(value));
  const values = {
    ...settingsValues(model, shared),
    lastPlace: users.length === 0 ? key : undefined,
    z: scopeFor(device, users, own?.z),
  };
  if (own) flows.edit(own, values);
  const moduleSettings = own?.id ?? flows.addConfig({ type: SETTINGS_TYPE, name: "", ...values });
  for (const node of users) flows.edit(node, { moduleSettings, ...localTo(device, node, settings) });
}

/** The settings that a node must hold itself, and blanks for all others. */
function localTo({ flows, model }: Device, node: EditorNode, settings: Readonly<Values>): Values {
  return sharedValues(model, [only(settings, (value) => flows.isLocal(value, node))]);
}

/** Gives a node that joins the device the device's settings, in place of those that it brought. */
export function admit(device: Device, node: EditorNode): void {
  const { flows, settingsId = "", settings } = device;
  flows.edit(node, { moduleSettings: settingsId, ...localTo(device, node, settings) });
}

/** Whether the device's nodes would all find their settings node, and no other module uses it. */
function isItsOwn(device: Device, settingsNode: EditorNode): boolean {
  const { nodes } = device;
  const isInReach = nodes.every(({ z }) => isBlank(settingsNode.z) || z === settingsNode.z);
  return isInReach && !device.servesAnother(settingsNode, [...nodes, ...device.linkedNodes()]);
}

/** Whether what is stored for the device holds a variable that only its nodes can see. */
export function holdsLocalVariable({ flows, model, nodes, stored }: Device): boolean {
  return hasAny(only(sharedValues(model, [stored]), (value) => nodes.some((node) => flows.isLocal(value, node))));
}

/**
 * Stores the settings after nodes have joined, if they would not be in force otherwise. Only disabled nodes may have
 * held them, or they may hold a variable that the new nodes' tab defines.
 */
export function ensure(device: Device, settings: Readonly<Values>): void {
  const { model, nodes, settingsNode, isBroken } = device;
  const isAstray = settingsNode !== undefined && !isBroken && !isItsOwn(device, settingsNode);
  // A node must not rest on what another holds: a second editor may be deleting that one.
  const holders = [...nodes, ...device.coveringNodes];
  const restsOnNodes = !settingsNode && holders.length > 1 && hasAny(sharedValues(model, holders));
  const isUnsafe = restsOnNodes && !isBroken && !device.disagrees;
  if (holdsLocalVariable(device) || isAstray || isUnsafe || !sameSettings(device.settings, settings))
    store(device, settings);
}

/** Has each node that names no settings node name this one, so that the device keeps it when other nodes go. */
export function bindAll(device: Device, moduleSettings: string): void {
  for (const node of device.nodes) if (settingsIdOf(node) === undefined) device.flows.edit(node, { moduleSettings });
}

/** Lets the next node that comes to a device with no nodes find this settings node, and no older one. */
function leaveBehind(device: Device, settingsNode: EditorNode): void {
  const { flows, key, leftBehind } = device;
  if (!device.isFixed) return;
  for (const older of leftBehind) if (older !== settingsNode && !flows.isLocked(older)) flows.removeConfig(older);
  flows.edit(settingsNode, { lastPlace: key });
}

/** Keeps the settings node that these nodes named, now that they are no longer the device's own. */
function keepSettingsNode(device: Device, gone: readonly EditorNode[]): void {
  const id = gone.map(settingsIdOf).find((named) => named !== undefined);
  if (id === undefined || device.namedId !== undefined) return;
  const settingsNode = device.settingsNodeNamed(id);
  bindAll(device, id);
  // No node may be left, or only those on a locked flow.
  if (settingsNode && device.namedId === undefined) leaveBehind(device, settingsNode);
}

/** Keeps the values that these nodes held themselves, as those of release 0.1.0 do. */
function keepValues(device: Device, gone: readonly EditorNode[]): void {
  const { flows, model, nodes, stored } = device;
  const counting = device.counting([...nodes, ...gone]);
  // Such a variable has no value for the nodes of other tabs. With no nodes left, it waits in the settings node.
  const isStranded = (value: unknown): boolean =>
    nodes.length > 0 &&
    gone.some((node) => flows.isLocal(value, node)) &&
    !nodes.some((node) => flows.isLocal(value, node));
  const held = sharedValues(
    model,
    gone.filter((node) => counting.includes(node)),
  );
  const kept = sharedValues(model, [stored, ...nodes.filter((node) => counting.includes(node))]);
  const missing = only(held, (value, path) => !isStranded(value) && isBlank(valueAt(kept, path)));
  if (!hasAny(missing) || device.isBroken || (nodes.length === 0 && !device.isFixed)) return;
  const settings = sharedValues(model, [kept, missing]);
  const heir = nodes.find((node) => counting.includes(node) && !flows.isLocked(node));
  // Nodes that disagree keep their own values, for the user to choose from.
  const agree = nodes.every((node) => isPartOf(sharedValues(model, [node]), settings));
  if (agree || !heir) store(device, settings);
  else flows.edit(heir, sharedValues(model, [heir, missing]));
}

/** Keeps what nodes that are no longer its own had given the device. */
export function inherit(device: Device, gone: readonly EditorNode[]): void {
  for (const heir of [...device.overlapping.filter((other) => device.covers(other)), device]) {
    keepSettingsNode(heir, gone);
    keepValues(heir, gone);
  }
}
