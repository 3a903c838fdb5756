// Keeps each device's settings through a paste, an import or a delete.
import { hasAny, isPartOf, sameSettings, sharedValues } from "../../../lib/flows/device-values";
import type { EditorNode, Values } from "../red";
import { Device, devicesOfNodes, modelOf, recordedDevices, recordIn, type Flows } from "./device";

/** What Node-RED has just done, as one step of its history. */
export interface Step {
  readonly added?: readonly EditorNode[];
  readonly removed?: readonly EditorNode[];
  /** Nodes that have lost their bus, each with the bus that it had. */
  readonly orphans?: readonly (readonly [node: EditorNode, bus: Readonly<Values>])[];
  /** Buses in an import that Node-RED left out, since it has one of that id. */
  readonly skipped?: readonly Readonly<Values>[];
  /** Buses that an import replaced, as they were. */
  readonly replaced?: readonly Readonly<Values>[];
}

/** Two sets of settings met at one device. The user is told, and may choose the other. */
export interface Clash {
  readonly device: Device;
  /** `kept`: the device has its own. `replaced`: it has the imported ones. `locked`: a locked node's apply too. */
  readonly outcome: "kept" | "replaced" | "locked";
  readonly other: Values;
}

const recordOf = (bus: Readonly<Values> | undefined, { model, place }: Device): Values | undefined =>
  bus?.id === place.bus ? recordIn(bus, model, place.address) : undefined;

const distinct = (devices: readonly Device[]): Device[] => [
  ...new Map(devices.map((device) => [`${device.model.name} ${device.key}`, device])).values(),
];

function afterReplacing(flows: Flows, earlier: Readonly<Values>, added: readonly EditorNode[]): Clash[] {
  const users = flows.nodes().filter((node) => node.bus === earlier.id && !added.includes(node));
  return distinct([...devicesOfNodes(flows, users), ...recordedDevices(flows, earlier)]).flatMap((whole) => {
    const device = whole.without(added);
    const had = recordOf(earlier, device);
    const record = device.record;
    const other = device.settingsWith(had);
    if (!record) {
      if (had) device.store(other);
      const lost = hasAny(other) && !device.isKnown;
      return lost ? { device: whole, outcome: "replaced", other } : [];
    }
    const imported = sharedValues(device.model, [record]);
    if (had && sameSettings(had, record)) return [];
    device.store(imported);
    return sameSettings(imported, other) ? [] : { device: whole, outcome: "replaced", other };
  });
}

/** A device that is already here keeps its settings. A new one has those that came with it. */
function afterArrival(flows: Flows, whole: Device, { added = [], skipped = [] }: Step): Clash[] {
  const { model } = whole;
  const device = whole.without(added);
  const arrivals = added.filter((node) => whole.has(node));
  const record = skipped.map((bus) => recordOf(bus, device)).find(Boolean);
  const brought = sharedValues(model, [record, ...arrivals]);
  if (!device.isKnown) {
    if (!record) return [];
    whole.store(brought);
    return whole.isKnown || !hasAny(brought) ? [] : [{ device: whole, outcome: "kept", other: brought }];
  }
  const { settings } = device;
  // A node holds only some of its device's settings, and a record all of them.
  const other = record ? brought : sharedValues(model, [brought, settings]);
  const stuck = arrivals.some((node) => flows.isLocked(node) && !isPartOf(sharedValues(model, [node]), settings));
  for (const node of arrivals) device.admit(node);
  if (stuck) return [{ device: whole, outcome: "locked", other: settings }];
  whole.ensure(settings);
  return sameSettings(other, settings) ? [] : [{ device: whole, outcome: "kept", other }];
}

export function afterStep(flows: Flows, step: Step): Clash[] {
  const { added = [], removed = [], orphans = [], skipped = [], replaced = [] } = step;
  for (const [node, bus] of orphans) {
    const model = modelOf(node);
    const others = orphans.flatMap(([other, its]) =>
      its.id === bus.id && other.type === node.type && String(other.address) === String(node.address) ? other : [],
    );
    if (model) flows.edit(node, sharedValues(model, [node, recordIn(bus, model, node.address), ...others]));
  }
  for (const device of devicesOfNodes(flows, removed)) {
    const gone = removed.filter((node) => device.has(node));
    if (hasAny(sharedValues(device.model, gone))) device.inherit(gone);
  }
  // A bus that came with its nodes is taken as it is.
  const addedIds = new Set<unknown>(added.map(({ id }) => id));
  const joining = added.filter((node) => !addedIds.has(node.bus));
  const arriving = [...devicesOfNodes(flows, joining), ...skipped.flatMap((bus) => recordedDevices(flows, bus))];
  return [
    ...replaced.flatMap((bus) => afterReplacing(flows, bus, added)),
    ...distinct(arriving).flatMap((device) => afterArrival(flows, device, step)),
  ];
}
