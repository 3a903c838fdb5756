// Where an import writes a device's settings: into its settings node, which it makes at the first change.
import { groupBy } from "../base/group-by";
import { modelOf } from "../devices";
import type { Model } from "../devices/model";
import type { FlowDevice, FlowNode, Values } from "../flows";
import { only, sharedValues } from "../flows/device-values";
import { moduleKey } from "../flows/devices";
import {
  isSettingsNode,
  leftAt,
  namedAmong,
  SETTINGS_TYPE,
  settingsIdOf,
  settingsValues,
  unusedAmong,
} from "../flows/settings-nodes";
import { valueAt, variablesIn } from "../flows/values";
import type { Draft } from "./draft";
import { slotKey } from "./existing";
import type { Holder } from "./stored-values";

/** A device that is there, or one that the list adds. */
export interface Slot {
  readonly model: Model;
  readonly bus: string;
  readonly address: number;
  readonly device?: FlowDevice;
}

export const slotOf = (device: FlowDevice): Slot => {
  const { model, bus, address } = device;
  return { model, bus: bus.id, address, device };
};

const hasVariable = (value: unknown): boolean => variablesIn(value).length > 0;

export class Holders {
  private readonly bySlot = new Map<string, Holder[]>();
  /** The modules' nodes, disabled ones too. */
  private readonly nodesAt: Map<string, FlowNode[]>;
  private readonly usersOf: Map<string | undefined, FlowNode[]>;
  private readonly unused: readonly FlowNode[];
  private readonly added = new Set<string>();

  /** @param revision tells this list from others, so that two editors who import different ones make different ids */
  constructor(
    private readonly draft: Draft,
    private readonly revision: string,
  ) {
    const nodes = draft.before.filter(modelOf);
    this.nodesAt = groupBy(nodes, ({ type, bus, address }) => `${type} ${slotKey(bus, address)}`);
    this.usersOf = groupBy(nodes, settingsIdOf);
    this.unused = unusedAmong(draft.before.filter(isSettingsNode), nodes);
  }

  /** The settings node comes first, as it does at run time. */
  of(slot: Slot): Holder[] {
    const key = slotKey(slot.bus, slot.address);
    const holders = this.bySlot.get(key) ?? this.find(slot);
    this.bySlot.set(key, holders);
    return holders;
  }

  /** The settings node that a new node of the device is to name, after the changes so far. */
  idFor(slot: Slot): string | undefined {
    const id = this.of(slot)[0]?.source.id ?? "";
    return this.added.has(id) ? id : this.namedId(slot);
  }

  /** Deletes what is stored for a device whose nodes have been deleted. */
  remove(slot: Slot, row: number): void {
    const { draft } = this;
    const { model, bus, address, device } = slot;
    for (const node of device?.settingsNodes ?? []) {
      const isFree = this.usersOf.get(node?.id)?.every(({ id }) => draft.isRemoved(id));
      if (node && isFree && draft.isOpen(node.z, row)) draft.remove(node.id);
    }
    const path = `devices.${address}`;
    const busNode = draft.node(bus);
    if (valueAt(busNode, `${path}.model`) === model.name && draft.isOpen(busNode?.z, row)) draft.set(bus, path, "");
  }

  private nodesOf({ model, bus, address, device }: Slot): FlowNode[] {
    const spelt = this.nodesAt.get(`${model.nodeType} ${slotKey(bus, address)}`) ?? [];
    return [...new Set([...(device?.nodes.map(({ source }) => source) ?? []), ...spelt])];
  }

  private namedId(slot: Slot): string | undefined {
    const nodes = this.nodesOf(slot);
    if (nodes.length > 0) return namedAmong(nodes, (id) => this.draft.node(id) !== undefined);
    return leftAt(this.unused, slot.model, moduleKey({ ...slot }, {})).at(-1)?.id;
  }

  private find(slot: Slot): Holder[] {
    const { draft } = this;
    const nodes = this.nodesOf(slot);
    const ofNodes = (slot.device?.nodes ?? []).map(({ source, node }) => ({ source, node }));
    const id = this.namedId(slot);
    const named = draft.node(id);
    const users = this.usersOf.get(id ?? "") ?? [];
    // All instances of a subflow have one settings node, and a row speaks of one instance.
    const inSubflow = users.find((node) => nodes.includes(node) && this.isInSubflow(node));
    if (named && (inSubflow || users.every((node) => nodes.includes(node))))
      return [{ source: named, node: named, flow: inSubflow?.z }, ...ofNodes];
    return this.prepare(slot, named ?? this.recordOf(slot), ofNodes);
  }

  private isInSubflow({ z }: FlowNode): boolean {
    return this.draft.node(z)?.type === "subflow";
  }

  private recordOf({ model, bus, address }: Slot): Values | undefined {
    const record = valueAt(this.draft.node(bus), `devices.${address}`);
    return valueAt(record, "model") === model.name ? (record as Values) : undefined;
  }

  /** A new settings node with what the device has so far. The nodes keep their variables, which it might not see. */
  private prepare(slot: Slot, stored: Values | undefined, ofNodes: readonly Holder[]): Holder[] {
    const { draft } = this;
    const { model, bus, address } = slot;
    const nodes = this.nodesOf(slot);
    const open = nodes.filter((node) => !this.isInSubflow(node) && !draft.node(node.z)?.locked);
    const part = (node: FlowNode, variables: boolean): Values =>
      sharedValues(model, [only(sharedValues(model, [node]), (value) => hasVariable(value) === variables)]);
    const giving = ofNodes.map(({ source }) => source).filter((node) => open.includes(node));
    const settings = sharedValues(model, [stored, ...giving.map((node) => part(node, false))]);
    const id = draft.newId("settings", bus, address, this.revision);
    const values = settingsValues(model, settings);
    const source = draft.prepare({ id, type: SETTINGS_TYPE, name: "", ...values }, () => {
      this.added.add(id);
      for (const node of open) draft.edit(node.id, { moduleSettings: id, ...part(node, true) });
    });
    const left = (holder: Holder): Holder =>
      open.includes(holder.source) ? { ...holder, source: { ...holder.source, ...part(holder.source, true) } } : holder;
    // With no node that could name it, the change is refused for the flow that holds them.
    return [{ source, node: source, flow: open.length > 0 ? undefined : nodes[0]?.z }, ...ofNodes.map(left)];
  }
}
