// Node-RED itself carries a module's settings through a paste, an import or a delete, since they are a config node.
// This does the rest: for nodes that bring other settings than their module has, and for flows of earlier releases.
import { groupBy } from "../../../lib/base/group-by";
import { modelOf } from "../../../lib/devices";
import { hasAny, sameSettings, sharedValues } from "../../../lib/flows/device-values";
import { isSettingsNode, SETTINGS_KEYS, settingsIdOf } from "../../../lib/flows/settings-nodes";
import { variablesIn } from "../../../lib/flows/values";
import type { EditorNode, Values } from "../red";
import { devicesOfNodes, type Device } from "./device";
import type { Flows } from "./flows";
import { commonTo, recordIn } from "./records";
import { admit, bindAll, ensure, holdsLocalVariable, inherit, store } from "./storing";

/** A node whose reference Node-RED has cleared, because the config node was deleted or given to another flow. */
export interface CutOff {
  readonly node: EditorNode;
  readonly config: EditorNode;
}

/** What Node-RED has just done, as one step of its history. */
export interface Step {
  readonly added?: readonly EditorNode[];
  readonly removed?: readonly EditorNode[];
  readonly lostBus?: readonly CutOff[];
  readonly lostSettings?: readonly CutOff[];
  /** It is the import of a whole tab from a file, as when a backup is restored. */
  readonly restoresTab?: boolean;
  /** Config nodes that an import replaced, as they were. */
  readonly replaced?: readonly Readonly<Values>[];
}

/** Two sets of settings met at one device. The user is told, and may choose the other. */
export interface Clash {
  readonly device: Device;
  /**
   * - `kept`: the device has its own.
   * - `replaced`: it has the imported ones.
   * - `locked`: a locked node's apply too.
   * - `skipped`: Node-RED has left out the config node that held the imported ones, so nobody knows if they differ.
   */
  readonly outcome: "kept" | "replaced" | "locked" | "skipped";
  readonly other: Values;
}

/** With no reference, a node would run without its settings. With one that finds nothing, it is broken and marked. */
function afterLosingSettings(flows: Flows, cutOff: readonly CutOff[]): void {
  for (const { node, config } of cutOff) flows.edit(node, { moduleSettings: config.id });
  const nodes = cutOff.map(({ node }) => node);
  for (const device of devicesOfNodes(flows, nodes)) ensure(device, device.settings);
}

/** Each node takes along what the bus's record and the module's other nodes held, for the next bus that it is given. */
function afterLosingBus(flows: Flows, cutOff: readonly CutOff[]): void {
  const modules = groupBy(cutOff, ({ node, config }) => `${config.id} ${node.type} ${String(node.address)}`);
  for (const same of modules.values()) {
    const nodes = same.map(({ node }) => node);
    const moduleSettings = nodes.map(settingsIdOf).find((id) => id !== undefined);
    for (const { node, config } of same) {
      const model = modelOf(node);
      if (!model) continue;
      const records = flows.placesOf(node).map(({ address }) => recordIn(config, model, address));
      flows.edit(
        node,
        moduleSettings ? { moduleSettings } : sharedValues(model, [node, commonTo(model, records), ...nodes]),
      );
    }
  }
}

/** What a config node held for the device before an import replaced it. A bus counts only for its records. */
function heldBefore(device: Device, earlier: Readonly<Values>): Readonly<Values> | undefined {
  const { settingsId, model, place } = device;
  if (settingsId !== undefined) return settingsId === earlier.id ? earlier : device.stored;
  return place.bus === earlier.id ? recordIn(earlier, model, place.address) : device.stored;
}

/** The imported settings count. A module that the import has none for keeps its own. */
function afterReplacing(flows: Flows, earlier: Readonly<Values>, added: readonly EditorNode[]): Clash[] {
  const users = flows.nodes().filter((node) => [node.bus, node.moduleSettings].includes(earlier.id));
  const staying = users.filter((node) => !added.includes(node));
  return devicesOfNodes(flows, staying).flatMap((whole): Clash[] => {
    const device = whole.without(added);
    const { stored } = device;
    const other = device.settingsWith(heldBefore(device, earlier));
    if (sameSettings(device.settings, other)) return [];
    if (stored) return [{ device: whole, outcome: "replaced", other }];
    store(device, other);
    return [];
  });
}

/** At a device with no nodes, what an earlier one has left there may be older than the settings node that is named. */
function keepsWhatItBrings(device: Device, arrivals: readonly EditorNode[], added: readonly EditorNode[]): boolean {
  const id = arrivals.map(settingsIdOf).find((named) => named !== undefined);
  if (id === undefined || device.nodes.length > 0 || device.coveringNodes.length > 0) return false;
  const brought = device.settingsNodeNamed(id);
  const hasOnlyRecord = device.settingsId === undefined;
  return !brought || added.includes(brought) || hasOnlyRecord;
}

/** A device that is already here keeps its settings. A new one has those that came with it. */
function afterArrival(whole: Device, added: readonly EditorNode[]): Clash[] {
  const { flows, model } = whole;
  const arrivals = added.filter((node) => whole.has(node));
  const device = whole.without(arrivals);
  const brought = whole.settingsNodeNamed(arrivals.map(settingsIdOf).find((id) => id !== undefined));
  if (keepsWhatItBrings(device, arrivals, added) || !device.isKnown || device.isBroken) {
    ensure(whole, whole.settings);
    return [];
  }
  const { settings } = device;
  // A node holds only some of its device's settings, and a settings node all of them.
  const other = sharedValues(model, [...arrivals, brought ?? settings]);
  const isStuck = arrivals.some((node) => flows.isLocked(node) && !device.fits(node)) && !sameSettings(other, settings);
  for (const node of arrivals) admit(device, node);
  if (isStuck) return [{ device: whole, outcome: "locked", other: settings }];
  ensure(whole, settings);
  return sameSettings(other, settings) ? [] : [{ device: whole, outcome: "kept", other }];
}

/**
 * A merge can bring a node that another editor added before the module had a settings node, and a node on a locked
 * flow cannot be given one until it is unlocked.
 */
function bindStragglers(flows: Flows): void {
  const unbound = flows.nodes().filter((node) => settingsIdOf(node) === undefined);
  for (const device of devicesOfNodes(flows, unbound)) {
    const { model, nodes, namedId } = device;
    const holdsNothing = !hasAny(sharedValues(model, nodes));
    const id = namedId ?? (holdsNothing ? device.without(nodes).leftBehind.at(-1)?.id : undefined);
    if (id !== undefined) bindAll(device, id);
  }
}

/** A tab or a group may have come to define a variable that a settings node holds. That node would not see it. */
function placeVariables(flows: Flows): void {
  const holding = flows
    .configs()
    .filter(isSettingsNode)
    .filter((node) => SETTINGS_KEYS.some((key) => variablesIn(node[key]).length > 0));
  const users = flows.nodes().filter((node) => holding.some(({ id }) => id === node.moduleSettings));
  for (const device of devicesOfNodes(flows, users))
    if (holdsLocalVariable(device) && !device.disagrees) store(device, device.settings);
}

/** Node-RED imports no config node whose id it has, unless the user asks for that. */
function skippedFor(device: Device, { added = [], replaced = [] }: Step): Clash[] {
  const arrivals = added.filter((node) => device.has(node));
  const holder = arrivals.map(settingsIdOf).find((id) => id !== undefined) ?? device.place.bus;
  const isHeldByNodes = holder === device.place.bus && hasAny(sharedValues(device.model, arrivals));
  const wasImported = [...added, ...replaced].some(({ id }) => id === holder);
  const wasSkipped = device.flows.config(holder) !== undefined && !wasImported && !isHeldByNodes;
  return wasSkipped ? [{ device, outcome: "skipped", other: {} }] : [];
}

/** A settings node says where it was left only while no node names it. */
function forgetPlaces(flows: Flows): void {
  const named = new Set(flows.nodes().map(settingsIdOf));
  for (const node of flows.configs())
    if (named.has(node.id) && node.lastPlace) flows.edit(node, { lastPlace: undefined });
}

export function afterStep(flows: Flows, step: Step): Clash[] {
  const { added = [], removed = [], lostBus = [], lostSettings = [], replaced = [] } = step;
  afterLosingSettings(flows, lostSettings);
  afterLosingBus(flows, lostBus);
  for (const device of devicesOfNodes(flows, removed)) {
    const gone = removed.filter((node) => device.has(node));
    inherit(device, gone);
  }
  // A bus that came with its nodes is taken as it is.
  const addedIds = new Set<unknown>(added.map(({ id }) => id));
  const joining = added.filter((node) => !addedIds.has(node.bus));
  const arriving = devicesOfNodes(flows, joining);
  const clashes = [
    ...(step.restoresTab ? arriving.flatMap((device) => skippedFor(device, step)) : []),
    ...replaced.flatMap((config) => afterReplacing(flows, config, added)),
    ...arriving.flatMap((device) => afterArrival(device, added)),
  ];
  bindStragglers(flows);
  placeVariables(flows);
  forgetPlaces(flows);
  return clashes;
}
