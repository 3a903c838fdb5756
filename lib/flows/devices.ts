// The devices that the flows would have after a deploy, with their settings merged by the runtime's own rules.
import type { Fault } from "../base/fault";
import { isBlank, isVariable, settingsFault, toNumber } from "../base/fields";
import { groupBy } from "../base/group-by";
import { modelOf } from "../devices";
import type { Channel, Model } from "../devices/model";
import { agree, describedBy, mergeSettings, type Claim } from "../io/device/claims";
import { recordClaim } from "../io/device/records";
import { addressField, readModuleSettings, readNodeSettings } from "../io/device/settings";
import type { ChannelSettings, ModuleSettings } from "../io/device/settings";
import type { FlowNode, Values } from "./node";
import type { FlowStation, Placement } from "./placements";
import { textOf } from "./values";

export interface FlowDevice {
  /** Tells its place on a bus from every other. */
  readonly key: string;
  /** The bus node, which holds the device's record in `devices`. */
  readonly bus: FlowNode;
  readonly address: number;
  /** With its points, if it is a described device. */
  readonly model: Model;
  readonly settings: ModuleSettings;
  /** The same, with those of a faulty node or record. To the editor, a variable of the process is such a fault. */
  readonly entered: ModuleSettings;
  /** Its read and write nodes, in the order of the flows. */
  readonly nodes: readonly Placement[];
  /** Those in which it has a node. */
  readonly stations: readonly FlowStation[];
  readonly channels: readonly FlowChannel[];
  /** Why it, or one of its nodes, would not work. */
  readonly fault?: Fault;
  /** Its nodes disagree, so none of its channels can be read. */
  readonly conflict?: Fault;
}

export interface FlowChannel {
  readonly device: FlowDevice;
  readonly channel: Channel;
  readonly settings: ChannelSettings;
  /** Its own name first, if it has one, and then `<node name>/<terminal id>` for each named node. */
  readonly names: readonly string[];
}

function claimOf(model: Model, { node, station }: Placement): Claim {
  const name = textOf(node.name).trim();
  const { settings, problems } = readNodeSettings(model, node);
  if (settings) return { ...settings, name, station };
  const module = readModuleSettings(model, node, []);
  return { action: "read", channel: "", pollMs: 0, name, station, module, fault: settingsFault(problems) };
}

type Slot = Pick<FlowDevice, "key" | "bus" | "address">;

function deviceOf(kind: Model, { key, bus, address }: Slot, nodes: readonly Placement[]): FlowDevice {
  const record = recordClaim(bus.devices, kind, address);
  const claims = [...(record ? [record] : []), ...nodes.map((placement) => claimOf(kind, placement))];
  const model = describedBy(kind, claims);
  const { settings, conflict, faults } = agree(model, claims);
  const stations = [...new Set(nodes.map(({ station }) => station))];
  const channels: FlowChannel[] = [];
  const device = {
    key,
    bus,
    address,
    model,
    settings,
    entered: faults.size > 0 ? mergeSettings(claims) : settings,
    nodes,
    stations,
    channels,
    conflict,
    fault: conflict ?? [...faults.values()][0],
  };
  for (const channel of model.channels) {
    const { id } = channel;
    const own = [settings, ...claims.map(({ module }) => module)].map((module) => module.channels[id]?.name ?? "");
    const names = [...new Set([...own, ...claims.map(({ name }) => name && `${name}/${id}`)])].filter(Boolean);
    channels.push({ device, channel, settings: settings.channels[id] ?? {}, names });
  }
  return device;
}

/** The device's fault, leaving aside which channel the nodes with these ids pick. */
export function faultApartFromChannels(device: FlowDevice, ids: ReadonlySet<string>): Fault | undefined {
  const { nodes } = device;
  const first = nodes.find(({ source }) => ids.has(source.id));
  const kind = first && modelOf(first.node);
  if (!kind) return device.fault;
  const whole = nodes.map((one) => (ids.has(one.source.id) ? { ...one, node: { ...one.node, channel: "" } } : one));
  return deviceOf(kind, device, whole).fault;
}

/** The same for all nodes of one module; undefined while the bus or the address is missing. */
export function moduleKey({ bus, address }: Readonly<Values>, node: Readonly<Values>): string | undefined {
  if (isBlank(bus) || isBlank(address)) return undefined;
  // A variable may hold another value in each flow and group.
  const scope = isVariable(bus) || isVariable(address) ? [node.z, node.g] : [];
  return [textOf(bus), toNumber(address) ?? textOf(address).trim(), ...scope].join(" ");
}

/** By their ids. */
export type Buses = ReadonlyMap<string, FlowNode>;

/** The `key` of a node's device. Each instance of a subflow has its own copy of a bus that is inside the subflow. */
export function deviceKey({ node, station }: Placement, buses: Buses): string {
  const key = moduleKey(node, node) ?? node.id;
  const isOwn = isVariable(node.bus) || isVariable(node.address) || buses.get(textOf(node.bus))?.z === station.flow;
  return isOwn && station.id !== station.flow ? `${station.id} ${key}` : key;
}

/** False if its bus or its address is missing, or is known only to the runtime. Its `address` may then be `NaN`. */
export const isPlaced = ({ bus, address }: FlowDevice, buses: Buses): boolean =>
  buses.has(bus.id) && !Number.isNaN(address);

export function devicesOf(placements: readonly Placement[], buses: Buses): FlowDevice[] {
  const ofModules = placements.filter(({ node }) => modelOf(node));
  const byDevice = groupBy(ofModules, (placement) => `${deviceKey(placement, buses)} ${placement.node.type}`);
  return [...byDevice.values()].flatMap((nodes) => {
    const [first] = nodes;
    const model = first && modelOf(first.node);
    if (!model) return [];
    const id = textOf(first.node.bus);
    const bus = buses.get(id) ?? { id, type: "rs485-bus" };
    const address = addressField(model).parse(first.node.address) ?? NaN;
    return deviceOf(model, { key: deviceKey(first, buses), bus, address }, nodes);
  });
}
