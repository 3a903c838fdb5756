// The action "Copy station": its questions, and the edit that it makes.
import { modelOf } from "../../../lib/devices";
import { editNode, el, flowNodes, RED, say, tagIndex, textOf, type EditorNode, type Words } from "../../editor";
import { busName, sharedBuses } from "../../editor/buses";
import { giveSettings, settingsSeenBy } from "../../editor/devices";
import { keepingDeployLit } from "../../editor/history";
import type { HistoryEvent } from "../../editor/red";
import { everything } from "../../editor/tags";
import { StationCopy, type Answers } from "./copy-plan";
import { showNotice } from "./notice";
import { EDITOR } from "./red";

const ACTION = "rs485:copy-station";
const TITLE = { en: "Copy station", zh: "复制站" };

function copySettings(original: EditorNode, copy: EditorNode | undefined): HistoryEvent[] {
  const model = modelOf(original);
  return model && copy ? giveSettings(copy, settingsSeenBy(model, original)) : [];
}

function makeCopy(copy: StationCopy, answers: Answers): void {
  const { tab } = copy;
  const dirty = RED.nodes.dirty();
  const { buttonsToConfine } = copy;
  const onTab = ({ z }: EditorNode): boolean => z === tab.id;
  const parts = [tab, ...EDITOR.nodes.groups(tab.id), ...EDITOR.nodes.junctions(tab.id), ...flowNodes().filter(onTab)];
  const nodes = EDITOR.nodes
    .createExportableNodeSet(parts)
    .filter((node) => (node.id === tab.id || onTab(node)) && !copy.buses.includes(node.id))
    .map((node) => structuredClone({ ...node, ...copy.changesOf(node, answers) }));
  const added = EDITOR.nodes.import(nodes, { generateIds: true, markChanged: true });
  const { links, groups, junctions, workspaces } = added;
  const events = [
    { t: "add", nodes: added.nodes.map(({ id }) => id), links, groups, junctions, workspaces, dirty },
    ...copy.devices.flatMap(({ node }) => copySettings(node, added.nodeMap[node.id])),
    ...buttonsToConfine.flatMap((node) => editNode(node, { reach: "station" })),
  ];
  RED.history.push(keepingDeployLit({ t: "multi", events, dirty }));
  RED.nodes.dirty(true);
  for (const { id } of workspaces) EDITOR.workspaces.show(id);
  RED.view.redraw(true);
}

function line(label: Words, control: HTMLElement): HTMLElement {
  return el("label", "", el("span", "", label), control, el("div", "rs485-problem"));
}

function textInput(name: string): HTMLInputElement {
  return Object.assign(el("input"), { type: "text", name, autocomplete: "off", spellcheck: false });
}

function ask(copy: StationCopy, offered: readonly EditorNode[]): void {
  const name = Object.assign(textInput("name"), { value: copy.freeName() });
  const buses = copy.buses.map((id) => {
    const list = el("select", "", ...offered.map((bus) => new Option(busName(bus), bus.id, false, bus.id === id)));
    return { id, list };
  });
  const addresses = copy.devices.map((device) => ({ device, input: textInput("address") }));
  const answers = (): Answers => ({
    name: name.value,
    buses: Object.fromEntries(buses.map(({ id, list }) => [id, list.value])),
    addresses: Object.fromEntries(addresses.map(({ device, input }) => [device.key, input.value])),
  });
  /** @returns whether all is well */
  const check = (): boolean => {
    const given = answers();
    const verdicts = [
      { input: name, problem: copy.nameProblem(given.name) },
      ...addresses.map(({ device, input }) => ({ input, problem: copy.addressProblem(device, given) })),
    ];
    for (const { input, problem } of verdicts) {
      input.classList.toggle("input-error", problem !== undefined);
      input.nextElementSibling?.replaceChildren(say(problem ?? ""));
    }
    return verdicts.every(({ problem }) => !problem);
  };
  const typed = new Set<EventTarget | null>();
  const suggest = (): void => {
    const free = copy.freeAddresses(answers().buses);
    for (const { device, input } of addresses) if (!typed.has(input)) input.value = free[device.key] ?? "";
  };

  const lines = buses.flatMap(({ id, list }) => {
    const old = busName(RED.nodes.node(id));
    const label = buses.length > 1 ? { en: `Bus, for ${old}`, zh: `总线（代替 ${old}）` } : { en: "Bus", zh: "总线" };
    const own = addresses.filter(({ device }) => device.node.bus === id);
    return [
      line(label, list),
      ...own.map(({ device: { node }, input }) => {
        const device = `${textOf(node.name)} ${modelOf(node)?.name ?? "Modbus"} #${textOf(node.address)}`.trim();
        return line({ en: `New address of ${device}`, zh: `${device} 的新地址` }, input);
      }),
    ];
  });
  const content = el(
    "div",
    "rs485-copy-station",
    el("p", "", el("b", "", TITLE, ` · ${textOf(copy.tab.label)}`)),
    line({ en: "Name of the copy", zh: "副本名称" }, name),
    ...lines,
    el("p", "rs485-hint", {
      en: "The modules themselves must be set to these addresses. For another port or gateway, add its bus first.",
      zh: "模块本身必须设置为这些地址。如需使用其他串口或网关，请先添加其总线。",
    }),
  );
  content.addEventListener("input", ({ target }) => {
    typed.add(target);
    if (target instanceof HTMLSelectElement) suggest();
    check();
  });
  const submit = (): void => {
    if (!check()) return;
    dialog.close();
    makeCopy(copy, answers());
  };
  content.addEventListener("keydown", (event) => {
    // The editor's shortcuts would change the flows behind the questions.
    event.stopPropagation();
    if (event.key === "Enter") submit();
    if (event.key === "Escape") dialog.close();
  });
  suggest();
  const buttons = [
    { text: say({ en: "Cancel", zh: "取消" }), click: () => dialog.close() },
    { text: say({ en: "Copy", zh: "复制" }), class: "primary", click: submit },
  ];
  const dialog = RED.notify($(content), { modal: true, fixed: true, type: "warning", buttons });
  name.select();
}

function copyStation(): void {
  const flows = everything();
  const tab = flows.find(({ id, type }) => type === "tab" && id === RED.workspaces.active());
  const copy = tab && new StationCopy(tab, flows, tagIndex());
  const offered = sharedBuses();
  if (!copy) showNotice([{ en: "Open the tab that you want to copy.", zh: "请先打开要复制的流程页。" }]);
  else if (copy.obstacle) showNotice([copy.obstacle]);
  else if (offered.length > 0) ask(copy, offered);
  else
    showNotice([
      {
        en: "The copy needs a bus that is on all flows. Add one first.",
        zh: "副本需要一条对所有流程可用的总线。请先添加。",
      },
    ]);
}

export function addCopyStation(): void {
  EDITOR.actions.add(ACTION, copyStation, { label: say(TITLE) });
  EDITOR.menu.addItem("menu-item-workspace", { id: "rs485-copy-station", label: say(TITLE), onselect: ACTION });
}
