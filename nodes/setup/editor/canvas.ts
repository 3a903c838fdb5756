// The editor's flows, as far as commissioning reads and changes them.
import { Fault } from "../../../lib/base/fault";
import { isBlank, toNumber } from "../../../lib/base/fields";
import { ANY_DEVICE } from "../../../lib/base/model-title";
import type { PolledModule } from "../../../lib/commissioning/poll-budget";
import { addressField, DEFAULT_POLL_MS } from "../../../lib/io/device/settings";
import { modelOf } from "../../../lib/devices";
import type { Model } from "../../../lib/devices/model";
import { flowNodes, isEnabled, RED, textOf, type Values } from "../../editor";
import { deviceAt, giveSettings, settingsSeenBy } from "../../editor/devices";
import { keepingDeployLit } from "../../editor/history";
import { moduleIn } from "../../editor/module/check";
import { behaviourOf } from "../../../lib/flows/polling";

const FIRST_PLACE = { x: 160, y: 60 };
const STEP = 60;

export interface Place {
  readonly model: Model;
  readonly address: number;
}

export interface NewNode extends Place, PolledModule {
  /** What describes another maker's device. */
  readonly values?: Readonly<Values>;
}

/** Each module that some node has on this bus, once. */
export function modulesOn(busId: string): Place[] {
  const places = flowNodes()
    .filter(({ bus }) => bus === busId)
    .flatMap((node) => {
      const model = modelOf(node);
      const address = model && addressField(model).parse(node.address);
      return model && address ? [[`${model.name} ${address}`, { model, address }] as const] : [];
    });
  return [...new Map(places).values()];
}

/** Another maker's device goes by the name of the node that reads it. Empty if that has none. */
export function deviceNameAt(busId: string, address: number): string {
  const isIt = (node: Readonly<Values>): boolean =>
    node.bus === busId && modelOf(node)?.name === ANY_DEVICE.en && toNumber(node.address) === address;
  const readers = flowNodes().filter((node) => isIt(node) && isEnabled(node) && node.action !== "write");
  return readers.map(({ name }) => textOf(name)).find(Boolean) ?? "";
}

/**
 * Each module that the flows poll on this bus, at the fastest rate of its nodes. A node that has no bus yet counts too,
 * since a new bus is usually made and scanned from the panel of its first node.
 */
export function pollsOn(busId: string): PolledModule[] {
  const polls = new Map<string, PolledModule>();
  for (const node of flowNodes()) {
    const model = modelOf(node);
    if (!model || !isEnabled(node) || !(node.bus === busId || isBlank(node.bus))) continue;
    const key = `${model.name} ${textOf(node.address) || node.id}`;
    const { pollMs } = behaviourOf(node);
    if (pollMs > 0 && pollMs < (polls.get(key)?.pollMs ?? Infinity))
      polls.set(key, { model: moduleIn(model, settingsSeenBy(model, node)).model, pollMs });
  }
  return [...polls.values()];
}

/** @throws Fault when the flow in view takes no node */
export function flowInView(): string {
  const z = RED.workspaces.active();
  if (z && !RED.nodes.workspace(z)?.locked) return z;
  throw new Fault("blocked", {
    en: "The flow in view is locked, or none is open. Open one that can be edited.",
    zh: "当前流程已锁定，或没有打开的流程。请打开一个可编辑的流程。",
  });
}

/** Puts a node that reads the module under the others. Undo takes it away. */
export function addModuleNode(busId: string, { model, address, pollMs, values }: NewNode, flow: string): void {
  // A bus that belongs to one flow serves no other.
  const z = textOf(RED.nodes.node(busId)?.z) || flow;
  const y = Math.max(
    FIRST_PLACE.y,
    ...flowNodes()
      .filter((node) => node.z === z)
      .map((node) => Number(node.y) + STEP),
  );
  const defaults = Object.entries(RED.nodes.getType(model.nodeType)?.defaults ?? {}).map(
    ([key, { value }]) => [key, structuredClone(value)] as const,
  );
  const dirty = RED.nodes.dirty();
  const { isKnown } = deviceAt(model, { bus: busId, address });
  const added =
    RED.nodes.import([
      {
        ...Object.fromEntries(defaults),
        ...structuredClone(values),
        id: RED.nodes.id(),
        type: model.nodeType,
        z,
        x: FIRST_PLACE.x,
        y,
        wires: [],
        bus: busId,
        address,
        ...(pollMs !== DEFAULT_POLL_MS.read && { pollMs }),
      },
    ])?.nodes ?? [];
  for (const node of added) Object.assign(node, { changed: true, dirty: true });
  // A device that is known keeps its settings, and the user is offered the new ones, as after a paste.
  const stored = isKnown ? [] : added.flatMap((node) => giveSettings(node, settingsSeenBy(model, node)));
  const events = [{ t: "add", nodes: added.map(({ id }) => id), dirty }, ...stored];
  RED.history.push(keepingDeployLit({ t: "multi", events, dirty }));
  RED.nodes.dirty(true);
  RED.view.redraw(true);
}
