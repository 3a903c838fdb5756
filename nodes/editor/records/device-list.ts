// The devices of a bus, in its panel.
import { isRecord, isVariable } from "../../../lib/base/fields";
import { textOf, valueAt } from "../../../lib/flows/values";
import { button, el, type Content } from "../dom";
import type { Form } from "../form";
import type { Words } from "../language";
import { fold, showWhen, table } from "../layout";
import { flowNodes, type Values } from "../red";
import { devicesOfNodes, modelOf, recordsOf } from "./device";
import { EditorFlows } from "./flows";

interface Line {
  readonly address: string;
  readonly model: string;
  readonly settings: unknown;
  readonly users: number;
}

function linesOf(form: Form): Line[] {
  const flows = new EditorFlows();
  const nodes = flows.nodes().filter(({ bus }) => bus === form.node.id);
  const used = devicesOfNodes(flows, nodes).filter(({ key }) => key !== undefined);
  const unused = Object.entries(recordsOf(form.values)).filter(
    ([address]) => !used.some(({ record }) => record && record === recordsOf(form.node)[address]),
  );
  return [
    ...used.map(({ place, model, settings, nodes: { length } }) => ({
      address: textOf(place.address),
      model: model.name,
      settings,
      users: length,
    })),
    ...unused.map(([address, settings]) => ({
      address,
      model: textOf(valueAt(settings, "model")),
      settings,
      users: 0,
    })),
  ].sort((a, b) => a.address.localeCompare(b.address, "en", { numeric: true }));
}

function namesIn(settings: unknown): string {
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
  const remove = (address: string): void => {
    const devices: Values = { ...recordsOf(form.values) };
    Reflect.deleteProperty(devices, address);
    form.set("devices", devices);
  };
  const cells = ({ address, model, settings, users }: Line): Content[] => [
    address,
    model,
    el("span", "rs485-clipped", namesIn(settings)),
    users > 0
      ? usedBy(users)
      : button([{ en: "Remove", zh: "删除" }], () => remove(address), {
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
    lines = linesOf(form);
    list.replaceChildren(table("56px 104px minmax(0, 1fr) 84px", HEADINGS, lines.map(cells)));
    if (lines.some(({ users }) => users === 0) && hasVariablePlaces())
      list.append(el("div", "rs485-hint", VARIABLE_NOTE));
  });
  const hadAny = lines.length > 0;
  return showWhen(form, fold([{ en: "Devices", zh: "设备" }], list), () => hadAny);
}
