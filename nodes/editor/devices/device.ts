// One device in the editor: its nodes, and which settings it has. `storing.ts` changes those.
import { isVariable } from "../../../lib/base/fields";
import { modelOf } from "../../../lib/devices";
import type { Model } from "../../../lib/devices/model";
import { isPartOf, only, sameSettings, sharedValues } from "../../../lib/flows/device-values";
import { moduleKey } from "../../../lib/flows/devices";
import { isSettingsNode, leftAt, namedAmong, settingsIdOf, unusedAmong } from "../../../lib/flows/settings-nodes";
import { textOf } from "../../../lib/flows/values";
import { addressField } from "../../../lib/io/device/settings";
import type { EditorNode, Values } from "../red";
import type { Flows } from "./flows";
import { commonTo, recordIn } from "./records";

const hasVariablePlace = ({ bus, address }: Readonly<Values>): boolean => isVariable(bus) || isVariable(address);

/** The nodes that have the same model, bus and address. With a variable there, it may stand for several modules. */
export class Device {
  readonly key: string | undefined;

  /**
   * @param place its `bus` and `address`; where one is a variable, also the `z` and `g` that give it a value
   * @param ignored nodes that do not count as its own, because they are just arriving or leaving
   */
  constructor(
    readonly flows: Flows,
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

  /** Whether it has a bus and a valid address, and neither is a variable. */
  get isFixed(): boolean {
    const { key, model, place } = this;
    return key !== undefined && !hasVariablePlace(place) && addressField(model).parse(place.address) !== undefined;
  }

  /** A node that has no bus or no address is a device by itself. */
  has(node: EditorNode): boolean {
    if (this.key === undefined) return node.id === this.place.id;
    return node.type === this.model.nodeType && node.bus === this.place.bus && moduleKey(node, node) === this.key;
  }

  get nodes(): EditorNode[] {
    return this.flows.nodes().filter((node) => this.has(node) && !this.ignored.includes(node));
  }

  without(nodes: readonly EditorNode[]): Device {
    return new Device(this.flows, this.model, this.place, nodes);
  }

  /** The settings node with this id, if it is there and is for this model. */
  settingsNodeNamed(id: string | undefined): EditorNode | undefined {
    const node = this.flows.config(id);
    return node && isSettingsNode(node) && node.model === this.model.name ? node : undefined;
  }

  /** The settings node that its own nodes name. */
  get namedId(): string | undefined {
    const { nodes } = this;
    return namedAmong([...this.counting(nodes), ...nodes], (id) => this.settingsNodeNamed(id) !== undefined);
  }

  /** Undefined if its settings are still on its nodes or its bus, or it has none. */
  get settingsId(): string | undefined {
    return this.namedId ?? this.idThroughVariables ?? this.leftBehind.at(-1)?.id;
  }

  get settingsNode(): EditorNode | undefined {
    return this.settingsNodeNamed(this.settingsId);
  }

  /** Whether it names a settings node that is gone or disabled. */
  get isBroken(): boolean {
    const { settingsId } = this;
    const node = this.settingsNodeNamed(settingsId);
    return settingsId !== undefined && (!node || Boolean(node.d));
  }

  /** Whether this one node names a settings node that is gone, whatever the others name. */
  lacksSettingsNode(node: EditorNode): boolean {
    const id = settingsIdOf(node);
    return id !== undefined && !this.settingsNodeNamed(id);
  }

  /** While it has no nodes: the unused settings nodes that were last its own. */
  get leftBehind(): EditorNode[] {
    if (this.nodes.length > 0) return [];
    const unused = unusedAmong(this.flows.configs().filter(isSettingsNode), this.present);
    return leftAt(unused, this.model, this.key);
  }

  /** The record on the bus for each module that it stands for. */
  get records(): { readonly address: unknown; readonly record: Values | undefined }[] {
    const { flows, model, place } = this;
    return flows
      .placesOf(place)
      .map(({ bus, address }) => ({ address, record: recordIn(flows.config(bus), model, address) }));
  }

  /** What holds its settings apart from its nodes: its settings node, or else its record. */
  get stored(): Readonly<Values> | undefined {
    const { settingsId } = this;
    return settingsId === undefined ? this.commonRecord : (this.settingsNodeNamed(settingsId) ?? {});
  }

  /** Whether it has settings of its own, even blank ones, which a node that comes to it must take. */
  get isKnown(): boolean {
    return this.nodes.length > 0 || this.coveringNodes.length > 0 || this.stored !== undefined;
  }

  /** As the runtime would merge them. */
  get settings(): Values {
    return this.settingsWith(this.stored);
  }

  settingsWith(stored: Readonly<Values> | undefined): Values {
    const { flows, nodes } = this;
    const holders = stored ? nodes.filter((node) => flows.isEnabled(node)) : this.counting(nodes);
    // Another flow's variable would have no value in this device's own nodes.
    const others = this.coveringNodes.map((node) =>
      only(sharedValues(this.model, [node]), (value) => !flows.isLocal(value, node)),
    );
    return sharedValues(this.model, [stored, ...holders, ...others]);
  }

  /** Whether an enabled node names other settings than the rest, or holds a value that those contradict. */
  get disagrees(): boolean {
    return this.nodes.some((node) => this.flows.isEnabled(node) && !this.fits(node));
  }

  /** Whether the node would leave the device's settings as they are. */
  fits(node: EditorNode): boolean {
    const { model, settings, settingsId } = this;
    return (settingsIdOf(node) ?? settingsId) === settingsId && isPartOf(sharedValues(model, [node]), settings);
  }

  /** Disabled nodes count only while the device has no others. */
  counting(nodes: readonly EditorNode[]): readonly EditorNode[] {
    const enabled = nodes.filter((node) => this.flows.isEnabled(node));
    return enabled.length > 0 ? enabled : nodes;
  }

  /** The modules that it stands for, each as a `moduleKey`. */
  get modules(): string[] {
    return this.flows.placesOf(this.place).flatMap((filled) => moduleKey(filled, filled) ?? []);
  }

  /** The other devices that stand for one of its modules, as a subflow's does beside a node at an instance's address. */
  get overlapping(): Device[] {
    const { flows, model, modules, isFixed } = this;
    const others = this.present.filter(
      (node) => node.type === model.nodeType && (!isFixed || hasVariablePlace(node)) && !this.has(node),
    );
    return devicesOfNodes(flows, others)
      .map((other) => other.without(this.ignored))
      .filter((other) => other.modules.some((key) => modules.includes(key)));
  }

  /** Whether every module of the other device is one of its own. */
  covers(other: Device): boolean {
    const { modules } = this;
    return other.modules.every((key) => modules.includes(key));
  }

  /** The nodes that spell their place in another way, are on all of its modules, and count. */
  get coveringNodes(): EditorNode[] {
    const covering = this.overlapping.filter((other) => other.covers(this));
    const nodes = covering.flatMap((other) => other.nodes);
    if (nodes.length === 0) return [];
    return this.counting([...this.nodes, ...nodes]).filter((node) => nodes.includes(node));
  }

  /**
   * The nodes of overlapping devices that have its settings. An edit changes those too, or a module would have two sets.
   * @param evenIfOther also those that have other settings
   */
  linkedNodes(evenIfOther = false): EditorNode[] {
    const linked: Device[] = [this];
    // A linked subflow brings in the modules of its other instances.
    for (const device of linked) {
      const fresh = device.overlapping.filter((other) => !linked.some(({ key }) => key === other.key));
      linked.push(...fresh.filter((other) => evenIfOther || this.isLike(other, device)));
    }
    return linked.slice(1).flatMap(({ nodes }) => nodes);
  }

  /** @param via the linked device that it overlaps */
  private isLike(other: Device, via: Device): boolean {
    const { model, settingsId } = this;
    const { namedId } = other;
    if (namedId === undefined) {
      const own = other.settingsWith(other.commonRecord);
      return via.covers(other) && isPartOf(own, this.settings);
    }
    const named = this.settingsNodeNamed(namedId);
    if (namedId === settingsId || !named) return namedId === settingsId;
    return sameSettings(sharedValues(model, [named]), sharedValues(model, [this.stored]));
  }

  /** Whether a node that is none of these names the settings node, or another module has left it behind. */
  servesAnother(settingsNode: EditorNode, users: readonly EditorNode[]): boolean {
    const { id, lastPlace } = settingsNode;
    if (lastPlace && lastPlace !== this.key) return true;
    return this.flows.nodes().some((node) => settingsIdOf(node) === id && !users.includes(node));
  }

  private get present(): readonly EditorNode[] {
    const nodes = this.flows.nodes();
    return this.ignored.length > 0 ? nodes.filter((node) => !this.ignored.includes(node)) : nodes;
  }

  private get commonRecord(): Values | undefined {
    const records = this.records.map(({ record }) => record);
    return commonTo(this.model, records);
  }

  /** The runtime gives a module the settings node that any of its nodes names, however that node spells its place. */
  private get idThroughVariables(): string | undefined {
    return namedAmong(this.coveringNodes, (id) => this.settingsNodeNamed(id) !== undefined);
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
