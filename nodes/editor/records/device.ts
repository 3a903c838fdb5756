// One device: its nodes, its record on the bus, and which of them holds each setting.
import { isBlank, isRecord, toNumber } from "../../../lib/base/fields";
import { modelOf, NODE_MODELS } from "../../../lib/devices";
import type { Model } from "../../../lib/devices/model";
import { given, hasAny, isPartOf, only, sameSettings, sharedValues } from "../../../lib/flows/device-values";
import { moduleKey } from "../../../lib/flows/devices";
import { textOf, valueAt } from "../../../lib/flows/values";
import { addressField } from "../../../lib/io/device/settings";
import type { EditorNode, Values } from "../red";

/** What the records need of the editor. */
export interface Flows {
  nodes(): readonly EditorNode[];
  bus(id: unknown): EditorNode | undefined;
  isEnabled(node: EditorNode): boolean;
  isLocked(node: EditorNode): boolean;
  /** Whether the value is or holds a variable that the node's tab, group or subflow defines. A bus would not see that. */
  isLocal(value: unknown, node: EditorNode): boolean;
  /** Leaves a node on a locked flow as it is. */
  edit(node: EditorNode, values: Readonly<Values>): void;
}

export { modelOf };

export const modelNamed = (name: unknown): Model | undefined => NODE_MODELS.find((model) => model.name === name);

/** A bus's records, by address. */
export const recordsOf = (bus: Readonly<Values> | undefined): Readonly<Values> =>
  isRecord(bus?.devices) ? bus.devices : {};

/** A record counts only for nodes of its own model. */
export function recordIn(bus: Readonly<Values> | undefined, model: Model, address: unknown): Values | undefined {
  const record = recordsOf(bus)[String(addressField(model).parse(address))];
  return isRecord(record) && record.model === model.name ? record : undefined;
}

export class Device {
  readonly key: string | undefined;

  /**
   * @param place its `bus` and `address`; where one is a variable, also the `z` and `g` that give it a value
   * @param ignored nodes that do not count as its own, because they are just arriving or leaving
   */
  constructor(
    private readonly flows: Flows,
    readonly model: Model,
    readonly place: Readonly<Values>,
    private readonly ignored: readonly EditorNode[] = [],
  ) {
    this.key = moduleKey(place, place);
    this.place = { id: place.id, bus: place.bus, address: place.address, z: place.z, g: place.g };
  }

  get name(): string {
    return `${this.model.name} #${textOf(this.place.address)}`;
  }

  get bus(): EditorNode | undefined {
    return this.flows.bus(this.place.bus);
  }

  /** A node that has no bus or no address is a device by itself. */
  has(node: EditorNode): boolean {
    if (this.key === undefined) return node.id === this.place.id;
    return node.type === this.model.nodeType && node.bus === this.place.bus && moduleKey(node, node) === this.key;
  }

  get nodes(): EditorNode[] {
    return this.flows.nodes().filter((node) => this.has(node) && !this.ignored.includes(node));
  }

  get record(): Values | undefined {
    return recordIn(this.bus, this.model, this.place.address);
  }

  /** Whether it has settings of its own, even blank ones, which a node that comes to it must take. */
  get isKnown(): boolean {
    return this.record !== undefined || this.nodes.length > 0;
  }

  /** As the runtime would merge them. */
  get settings(): Values {
    return this.settingsWith(this.record);
  }

  settingsWith(record: Readonly<Values> | undefined): Values {
    const { flows, nodes } = this;
    return sharedValues(this.model, [
      record,
      ...(record ? nodes.filter((node) => flows.isEnabled(node)) : this.counting(nodes)),
    ]);
  }

  /** Whether an enabled node holds a value that its record or another of its nodes contradicts. */
  get disagrees(): boolean {
    const { flows, model, nodes, settings } = this;
    return nodes.some((node) => flows.isEnabled(node) && !isPartOf(sharedValues(model, [node]), settings));
  }

  without(nodes: readonly EditorNode[]): Device {
    return new Device(this.flows, this.model, this.place, nodes);
  }

  /** Makes these the device's settings: in its record, and on its nodes only what the record cannot hold. */
  store(settings: Readonly<Values>): void {
    const { flows, nodes } = this;
    const isLocal = (value: unknown): boolean => nodes.some((node) => flows.isLocal(value, node));
    const recorded = this.writeRecord(only(settings, (value) => !isLocal(value)));
    for (const node of nodes) {
      const own = recorded ? only(settings, (value) => flows.isLocal(value, node)) : settings;
      flows.edit(node, sharedValues(this.model, [own]));
    }
  }

  /** Keeps what nodes that are no longer its own had set. */
  inherit(gone: readonly EditorNode[]): void {
    const { flows, model, nodes, record } = this;
    const counting = this.counting([...nodes, ...gone]);
    const lost = gone.filter((node) => counting.includes(node));
    // Such a variable has no value for the nodes of other tabs. With no nodes left, it waits in the record.
    const isStranded = (value: unknown): boolean =>
      nodes.length > 0 &&
      gone.some((node) => flows.isLocal(value, node)) &&
      !nodes.some((node) => flows.isLocal(value, node));
    const left = only(sharedValues(model, lost), (value) => !isStranded(value));
    const kept = sharedValues(model, [record, ...nodes.filter((node) => counting.includes(node))]);
    const settings = sharedValues(model, [kept, left]);
    if (nodes.every((node) => isPartOf(sharedValues(model, [node]), settings))) {
      this.store(settings);
      return;
    }
    // Nodes that disagree keep their own values, for the user to choose from.
    const missing = only(left, (_, path) => isBlank(valueAt(kept, path)));
    if (!hasAny(missing)) return;
    const heir = nodes.find((node) => counting.includes(node) && !flows.isLocked(node));
    if (heir) flows.edit(heir, sharedValues(model, [heir, missing]));
    else this.writeRecord(sharedValues(model, [record, missing]));
  }

  /** Gives a node that joins the device what it must hold itself, in place of what it brought. */
  admit(node: EditorNode): void {
    const own = only(this.settings, (value) => !this.canRecord || this.flows.isLocal(value, node));
    this.flows.edit(node, sharedValues(this.model, [own]));
  }

  /**
   * Stores the settings after nodes have joined, if they would not be in force otherwise: only disabled nodes held
   * them, or the record kept a variable that the new nodes' tab defines.
   */
  ensure(settings: Readonly<Values>): void {
    const { flows, record = {}, nodes } = this;
    const local = only(record, (value) => nodes.some((node) => flows.isLocal(value, node)));
    if (hasAny(local) || !sameSettings(this.settings, settings)) this.store(settings);
  }

  removeRecord(): void {
    const { bus, slot } = this;
    if (!bus || !this.record) return;
    const devices = Object.fromEntries(Object.entries(recordsOf(bus)).filter(([address]) => address !== slot));
    this.flows.edit(bus, { devices });
  }

  /** Not at a variable address, not on a locked bus, and not over the settings of another model. */
  get canRecord(): boolean {
    const { bus, slot } = this;
    if (!bus || slot === undefined || this.flows.isLocked(bus)) return false;
    const there = recordsOf(bus)[slot];
    return !isRecord(there) || there === this.record || !hasAny({ ...there, model: "" });
  }

  private get slot(): string | undefined {
    return addressField(this.model).parse(this.place.address)?.toString();
  }

  /** Disabled nodes count only while the device has no others. */
  private counting(nodes: readonly EditorNode[]): readonly EditorNode[] {
    const enabled = nodes.filter((node) => this.flows.isEnabled(node));
    return enabled.length > 0 ? enabled : nodes;
  }

  private writeRecord(settings: Readonly<Values>): boolean {
    const { bus, slot, model } = this;
    if (!bus || slot === undefined || !this.canRecord) return false;
    const record = given({ model: model.name, ...this.record, ...sharedValues(model, [settings]) });
    this.flows.edit(bus, { devices: { ...recordsOf(bus), [slot]: record } });
    return true;
  }
}

/** The devices of these nodes, each once. */
export function devicesOfNodes(flows: Flows, nodes: readonly EditorNode[]): Device[] {
  const devices = new Map<string, Device>();
  for (const node of nodes) {
    const model = modelOf(node);
    if (model) devices.set(`${node.type} ${moduleKey(node, node) ?? node.id}`, new Device(flows, model, node));
  }
  return [...devices.values()];
}

/** The devices that a bus holds a record of. */
export function recordedDevices(flows: Flows, bus: Readonly<Values>): Device[] {
  return Object.entries(recordsOf(bus)).flatMap(([address, record]) => {
    const model = modelNamed(valueAt(record, "model"));
    return model ? new Device(flows, model, { bus: bus.id, address }) : [];
  });
}

/** Every device that has a node or a record on the bus, in the order of their addresses. */
export function devicesOn(flows: Flows, bus: Readonly<Values>): Device[] {
  const used = devicesOfNodes(
    flows,
    flows.nodes().filter((node) => node.bus === bus.id),
  );
  const unused = recordedDevices(flows, bus).filter(({ nodes }) => nodes.length === 0);
  const rank = ({ place }: Device): number => toNumber(place.address) ?? Number.MAX_SAFE_INTEGER;
  return [...used, ...unused].sort((a, b) => rank(a) - rank(b));
}
