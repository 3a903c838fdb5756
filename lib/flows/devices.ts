// The devices that the flows would have after a deploy, with their settings merged by the runtime's own rules.
import type { Fault } from "../base/fault";
import { settingsFault } from "../base/fields";
import { groupBy } from "../base/group-by";
import { modelOf } from "../devices";
import type { Channel, Model } from "../devices/model";
import { agree, describedBy, type Claim } from "../io/device/claims";
import { recordClaim } from "../io/device/records";
import { addressField, readModuleSettings, readNodeSettings } from "../io/device/settings";
import type { ChannelSettings, ModuleSettings } from "../io/device/settings";
import type { FlowNode } from "./node";
import type { FlowStation, Placement } from "./placements";
import { textOf } from "./values";

export interface FlowDevice {
  /** The bus node, which holds the device's record in `devices`. */
  readonly bus: FlowNode;
  readonly address: number;
  /** With its points, if it is a described device. */
  readonly model: Model;
  readonly settings: ModuleSettings;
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

function deviceOf(kind: Model, bus: FlowNode, address: number, nodes: readonly Placement[]): FlowDevice {
  const record = recordClaim(bus.devices, kind, address);
  const claims = [...(record ? [record] : []), ...nodes.map((placement) => claimOf(kind, placement))];
  const model = describedBy(kind, claims);
  const { settings, conflict, faults } = agree(model, claims);
  const stations = [...new Set(nodes.map(({ station }) => station))];
  const channels: FlowChannel[] = [];
  const device = {
    bus,
    address,
    model,
    settings,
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
  const { bus, address, nodes } = device;
  const first = nodes.find(({ source }) => ids.has(source.id));
  const kind = first && modelOf(first.node);
  if (!kind) return device.fault;
  const whole = nodes.map((one) => (ids.has(one.source.id) ? { ...one, node: { ...one.node, channel: "" } } : one));
  return deviceOf(kind, bus, address, whole).fault;
}

/**
 * @param placements nodes that would run
 * @returns also the devices' nodes whose bus or address is missing, or is known only to the runtime
 */
export function devicesOf(
  placements: readonly Placement[],
  buses: ReadonlyMap<string, FlowNode>,
): { readonly devices: FlowDevice[]; readonly unplaced: Placement[] } {
  const unplaced: Placement[] = [];
  const found = placements.flatMap((placement) => {
    const { node, station } = placement;
    const model = modelOf(node);
    const bus = buses.get(textOf(node.bus));
    const address = model && addressField(model).parse(node.address);
    if (model && (!bus || address === undefined)) unplaced.push(placement);
    if (!model || !bus || address === undefined) return [];
    // Each instance of a subflow has its own copy of a bus that is inside the subflow.
    const key = [bus.z === station.flow ? station.id : "", bus.id, address, model.name].join(" ");
    return { key, model, bus, address, placement };
  });
  const devices = [...groupBy(found, ({ key }) => key).values()].flatMap((same) =>
    same.slice(0, 1).map(({ model, bus, address }) =>
      deviceOf(
        model,
        bus,
        address,
        same.map(({ placement }) => placement),
      ),
    ),
  );
  return { devices, unplaced };
}
