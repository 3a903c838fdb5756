// Finds or makes the station, the bus and the device of each row.
import { isRecord } from "../base/fields";
import { groupBy } from "../base/group-by";
import { modelTitle } from "../base/model-title";
import { quote } from "../base/text";
import { BUS_DEFAULTS } from "../bus/settings";
import type { Model } from "../devices/model";
import type { FlowDevice, FlowNode, FlowStation } from "../flows";
import { hasAny, sharedDefaults } from "../flows/device-values";
import { textOf, valueAt } from "../flows/values";
import { tagKey } from "../tags/names";
import { stableId, type Draft } from "./draft";
import { onlyOne, slotKey, type Existing } from "./existing";
import type { ListedPoint } from "./listed";
import type { PlanOptions } from "./plan-types";
import { labelKey } from "./vocabulary";
import * as words from "./words";

/** The rows of one device in one station. */
export interface Place {
  readonly points: readonly ListedPoint[];
  readonly row: number;
  readonly model: Model;
  readonly address: number;
  readonly station: FlowStation;
  readonly bus: string;
  /** As it was, if it was there. */
  readonly device?: FlowDevice;
  /** The read node that is made for it. */
  readonly newNode?: FlowNode;
}

type Rows = readonly [ListedPoint, ...ListedPoint[]];

const DEFAULT_TAB = { en: "I/O list", zh: "I/O 点表" };
const SIMULATOR = { en: "Simulator", zh: "仿真器" };

const stationOfTab = ({ id, label, disabled }: FlowNode): FlowStation => ({
  id,
  flow: id,
  name: textOf(label).trim(),
  runs: !disabled,
});

const isIn = ({ stations }: FlowDevice, { id }: FlowStation): boolean => stations.some((station) => station.id === id);

export class Places {
  private readonly stations: Map<string, FlowStation>;
  private readonly stationsByName: Map<string, FlowStation[]>;
  private readonly buses: Map<string, FlowNode[]>;
  private readonly byAddress: Map<number, FlowDevice[]>;
  private readonly byStation: Map<string, { device: FlowDevice }[]>;
  private readonly disabled: Set<string>;
  private readonly models = new Map<string, Model>();
  private readonly madeBuses = new Map<string, string>();
  private readonly withNode = new Set<string>();
  private readonly nodeNames: Set<string>;

  constructor(
    private readonly draft: Draft,
    private readonly existing: Existing,
    private readonly options: PlanOptions,
  ) {
    const { flows, plant, devices } = existing;
    const tabs = flows.filter(({ type }) => type === "tab").map(stationOfTab);
    this.stations = new Map([...tabs, ...plant.stations].map((station) => [station.id, station]));
    this.stationsByName = groupBy(this.stations.values(), ({ name }) => labelKey(name));
    const buses = flows.filter(({ type }) => type === "rs485-bus");
    this.buses = groupBy(buses, ({ name }) => labelKey(textOf(name)));
    for (const bus of buses) this.buses.set(tagKey(bus.id), this.buses.get(tagKey(bus.id)) ?? [bus]);
    this.byAddress = groupBy(devices, ({ address }) => address);
    const held = devices.flatMap((device) => device.stations.map(({ id }) => ({ id, device })));
    this.byStation = groupBy(held, ({ id }) => id);
    this.disabled = new Set(flows.flatMap(({ d, z, bus, address }) => (d ? `${z} ${slotKey(bus, address)}` : [])));
    this.nodeNames = new Set(flows.map(({ z, name }) => `${z} ${tagKey(textOf(name))}`));
  }

  of(points: readonly ListedPoint[]): Place[] {
    const keyOf = ({ station, bus, address }: ListedPoint): string => tagKey(`${station}\n${bus}\n${address}`);
    const groups = [...groupBy(points, keyOf).values()] as unknown as Rows[];
    const found = groups.map((rows) => ({ rows, device: this.deviceOf(rows) }));
    const known = found.flatMap(({ device }) => device ?? []);
    const home = onlyOne([...new Set(known.flatMap(({ stations }) => stations.slice(0, 1)))]);
    const buses = [...new Set(known.map(({ bus }) => bus.id))];
    return found.flatMap(({ rows, device }) => {
      const station = this.stationOf(rows[0], device, home);
      const bus = station && (device?.bus.id ?? this.busOf(rows[0], station, buses));
      return (station && bus !== undefined && this.placeOf(rows, station, bus)) || [];
    });
  }

  /** A tab that an import made is still found after it has been renamed. */
  private stationsNamed(name: string): FlowStation[] {
    const made = this.stations.get(stableId("tab", tagKey(name)));
    const named = this.stationsByName.get(labelKey(name)) ?? (made ? [made] : []);
    return named.some(({ runs }) => runs) ? named.filter(({ runs }) => runs) : named;
  }

  /** With no bus to go by, it is the one in the row's station. With no station either, a name must confirm it. */
  private deviceOf(rows: Rows): FlowDevice | undefined {
    const [{ row, address, station, bus }] = rows;
    const buses = bus
      ? (this.buses.get(labelKey(bus)) ?? []).map(({ id }) => id)
      : this.options.bus && [this.options.bus];
    const stations = station
      ? this.stationsNamed(station)
      : Object.values(DEFAULT_TAB).flatMap((name) => this.stationsNamed(name));
    const names = new Set(rows.map(({ settings }) => tagKey(textOf(settings.name))));
    const fits = (device: FlowDevice): boolean =>
      stations.some((one) => isIn(device, one)) ||
      (!station && device.channels.some(({ settings }) => settings.name && names.has(tagKey(settings.name))));
    const there = this.byAddress.get(address) ?? [];
    const found = there.filter((device) => (buses ? buses.includes(device.bus.id) : fits(device)));
    if (new Set(found.map((device) => device.bus)).size > 1) this.draft.refuse(row, words.whichBus(address));
    return found[0];
  }

  stationOf(
    { row, station }: Pick<ListedPoint, "row" | "station">,
    device?: FlowDevice,
    home?: FlowStation,
  ): FlowStation | undefined {
    const implied = device?.stations[0] ?? home;
    if (!station && implied) return this.stations.get(implied.id);
    const name = station || DEFAULT_TAB[this.options.language];
    const named = this.stationsNamed(name);
    const found = named.find((one) => device && isIn(device, one)) ?? onlyOne(named);
    if (found?.runs) return found;
    if (named.length > 0)
      return void this.draft.refuse(row, found ? words.enableFirst(name) : words.whichStation(name));
    const id = this.draft.newId("tab", tagKey(name));
    const made = stationOfTab(this.draft.add({ id, type: "tab", label: name, disabled: false, info: "", env: [] }));
    this.stationsByName.set(labelKey(name), [made]);
    this.draft.say("add", row, { en: `The tab ${quote(name)}`, zh: `流程 ${quote(name)}` });
    return made;
  }

  /** @param listed the buses of the list's devices that are already there */
  private busOf(
    { row, bus, address }: ListedPoint,
    station: FlowStation,
    listed: readonly string[],
  ): string | undefined {
    const own = [...new Set(this.byStation.get(station.id)?.map(({ device }) => device.bus.id))];
    const implied = this.options.bus ? [this.options.bus] : own.length > 0 ? own : listed;
    const ids = bus ? (this.buses.get(labelKey(bus)) ?? []).map(({ id }) => id) : implied;
    if (ids.length > 1) return void this.draft.refuse(row, words.whichBus(address));
    return ids[0] ?? this.simulatorBus(bus, row);
  }

  private simulatorBus(given: string, row: number): string {
    const made = this.madeBuses.get(tagKey(given));
    if (made) return made;
    const name = given || freeName(SIMULATOR[this.options.language], (other) => this.buses.has(labelKey(other)));
    const id = this.draft.newId("bus", tagKey(name));
    this.draft.add({ id, type: "rs485-bus", name, ...BUS_DEFAULTS, transport: "simulator", devices: {} });
    this.madeBuses.set(tagKey(given), id);
    this.draft.say("add", row, {
      en: `The bus ${quote(name)}, on the simulator`,
      zh: `总线 ${quote(name)}（使用仿真器）`,
    });
    return id;
  }

  private placeOf(points: Rows, station: FlowStation, bus: string): Place | undefined {
    const { draft } = this;
    const [{ row, model, address }] = points;
    const slot = slotKey(bus, address);
    const there = this.existing.devicesAt(bus, address);
    const record = valueAt(draft.node(bus), `devices.${address}`);
    const recorded = isRecord(record) && hasAny({ ...record, model: "" }) ? [textOf(record.model)] : [];
    const models = [
      ...(there.length > 0 ? there.map((device) => device.model.name) : recorded),
      this.models.get(slot)?.name,
    ];
    const rival = models.find((name) => name !== undefined && name !== model.name);
    if (rival !== undefined) return void draft.refuse(row, words.otherModel(address, rival, model.name));
    const busNode = draft.node(bus);
    if (!busNode || busNode.d || (busNode.z && busNode.z !== station.flow))
      return void draft.refuse(row, words.busOutOfReach(busNode?.name || bus, station.name));
    this.models.set(slot, model);
    const [device] = there;
    const place = { points, row, model, address, station, bus, device };
    const key = `${station.flow} ${slot}`;
    if ((device && isIn(device, station)) || this.withNode.has(key)) return place;
    const title = words.deviceTitle(model, address);
    if (this.disabled.has(key)) return void draft.refuse(row, words.enableFirst(title.en));
    if (station.id !== station.flow) return void draft.refuse(row, words.notIntoSubflow(title, station.name));
    if (!draft.isOpen(station.flow, row)) return undefined;
    this.withNode.add(key);
    draft.say("add", row, words.inStation(title, station.name));
    for (const other of device?.stations ?? []) draft.say("note", row, words.shared(title, other.name));
    return { ...place, newNode: this.readNode(place) };
  }

  private readNode({ model, address, bus, station: { id: z } }: Place): FlowNode {
    const title = `${modelTitle(model.name)[this.options.language]} #${address}`;
    const name = freeName(title, (other) => this.nodeNames.has(`${z} ${tagKey(other)}`));
    this.nodeNames.add(`${z} ${tagKey(name)}`);
    const id = this.draft.newId("device", z, bus, address);
    const reading = { action: "read", channel: "", pollMs: "", emit: "change", onLost: "silent" };
    const node = { id, type: model.nodeType, z, name, bus, address, ...reading, ...sharedDefaults(model) };
    return this.draft.add({ ...node, wires: [[], []] });
  }
}

/** The name, with a number after it if it is taken. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let free = name;
  for (let number = 2; isTaken(free); number++) free = `${name} ${number}`;
  return free;
}
