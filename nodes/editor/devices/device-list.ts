// The devices of a bus, in its panel.
import { isRecord, isVariable, toNumber } from "../../../lib/base/fields";
import { modelOf } from "../../../lib/devices";
import { isSettingsNode, unusedAmong } from "../../../lib/flows/settings-nodes";
import { textOf, valueAt } from "../../../lib/flows/values";
import { button, el, type Content } from "../dom";
import type { Form } from "../form";
import { keepingDeployLit } from "../history";
import type { Words } from "../language";
import { fold, showWhen, table } from "../layout";
import { flowNodes, RED, type EditorNode, type Values } from "../red";
import { devicesOfNodes } from "./device";
import { editing, EditorFlows } from "./editor-flows";
import { recordsOf } from "./records";

interface Line {
  readonly address: string;
  readonly model: string;
  readonly settings: unknown;
  readonly users: number;
}

/** The settings nodes that modules of this bus have left behind, each with its address. */
function leftOn(bus: EditorNode): { readonly address: string; readonly node: EditorNode }[] {
  const flows = new EditorFlows();
  return unusedAmong(flows.configs().filter(isSettingsNode), flows.nodes()).flatMap((node) => {
    const place = textOf(node.lastPlace);
    const address = place.slice(bus.id.length + 1);
    return place.startsWith(`${bus.id} `) && toNumber(address) !== undefined ? { address, node } : [];
  });
}

const keyOf = ({ address, model }: Pick<Line, "address" | "model">): string => `${toNumber(address)} ${model}`;

/** @param removed the keys of the lines that the user has removed */
function linesOf(form: Form, removed: ReadonlySet<string>): Line[] {
  const flows = new EditorFlows();
  const nodes = flows.nodes().filter(({ bus }) => bus === form.node.id);
  const used = devicesOfNodes(flows, nodes)
    .filter(({ key }) => key !== undefined)
    .map(({ place, model, settings, nodes: { length } }) => {
      return { address: textOf(place.address), model: model.name, settings, users: length };
    });
  const stored = [
    ...Object.entries(recordsOf(form.values)),
    ...leftOn(form.node).map(({ address, node }) => [address, node] as const),
  ].map(([address, settings]) => ({ address, model: textOf(valueAt(settings, "model")), settings, users: 0 }));
  // A settings node counts in place of a record, so it comes later.
  const unused = new Map(stored.map((line) => [keyOf(line), line]));
  for (const key of [...used.map(keyOf), ...removed]) unused.delete(key);
  return [...used, ...unused.values()].sort((a, b) => a.address.localeCompare(b.address, "en", { numeric: true }));
}

/** Node-RED takes no history events from the panel of a config node, so this is a step of its own. */
function removeSettingsNodes(bus: EditorNode, keys: ReadonlySet<string>): void {
  const dirty = RED.nodes.dirty();
  const events = editing((flows) => {
    for (const { address, node } of leftOn(bus))
      if (keys.has(keyOf({ address, model: textOf(node.model) })) && !flows.isLocked(node)) flows.removeConfig(node);
  });
  if (events.length > 0) RED.history.push(keepingDeployLit({ t: "multi", events, dirty }));
}

export function namesIn(settings: unknown): string {
  const channels = valueAt(settings, "channels");
  const points = valueAt(settings, "points");
  const named: unknown[] = Array.isArray(points) ? points : Object.values(isRecord(channels) ? channels : {});
  const names = named.map((channel) => textOf(valueAt(channel, "name")));
  return names.filter(Boolean).join(", ");
}

const usedBy = (count: number): Words => ({ en: count === 1 ? "1 node" : `${count} nodes`, zh: `${count} 个节点` });

const HEADINGS = [{ en: "Address", zh: "地址" }, { en: "Model", zh: "型号" }, { en: "Channels", zh: "通道" }, ""];

const VARIABLE_NOTE = {
  en: "Nodes whose bus or address is a variable may also use a device that no node names here.",
  zh: "总线或地址为变量的节点，也可能在使用此处没有节点指明的设备。",
};

const hasVariablePlaces = (): boolean =>
  flowNodes().some((node) => modelOf(node) && [node.bus, node.address].some(isVariable));

export function deviceList(form: Form): HTMLElement {
  const removed = new Set<string>();
  const remove = (line: Line): void => {
    const devices: Values = { ...recordsOf(form.values) };
    const isItsRecord = textOf(valueAt(devices[line.address], "model")) === line.model;
    if (isItsRecord) Reflect.deleteProperty(devices, line.address);
    removed.add(keyOf(line));
    form.set("devices", devices);
  };
  form.closed.on((saved) => saved && removeSettingsNodes(form.node, removed));
  const cells = ({ address, model, settings, users }: Line): Content[] => [
    address,
    model,
    el("span", "rs485-clipped", namesIn(settings)),
    users > 0
      ? usedBy(users)
      : button([{ en: "Remove", zh: "删除" }], () => remove({ address, model, settings, users }), {
          en: "No node uses it. Remove its settings.",
          zh: "没有节点使用该设备。删除其设置。",
        }),
  ];
  const list = el("div", "rs485-devices");
  let shown: unknown = list;
  let lines: Line[] = [];
  form.watch(list, () => {
    if (shown === form.values.devices) return;
    shown = form.values.devices;
    lines = linesOf(form, removed);
    list.replaceChildren(table("56px 104px minmax(0, 1fr) 84px", HEADINGS, lines.map(cells)));
    if (lines.some(({ users }) => users === 0) && hasVariablePlaces())
      list.append(el("div", "rs485-hint", VARIABLE_NOTE));
  });
  const hadAny = lines.length > 0;
  return showWhen(form, fold([{ en: "Devices", zh: "设备" }], list), () => hadAny);
}
