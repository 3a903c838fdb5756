import { Fault } from "../../../lib/base/fault";
import { flag, readFields, settingsFault, type Problem } from "../../../lib/base/fields";
import { joinTexts, type Text } from "../../../lib/base/text";
import { BUS_FIELDS } from "../../../lib/bus/settings";
import { hasAny, sharedValues } from "../../../lib/flows/device-values";
import { modelConflict } from "../../../lib/io/device/faults";
import { addressField } from "../../../lib/io/device/settings";
import type { Model } from "../../../lib/devices/model";
import { SWITCH_BAUD_RATES, SWITCHED_MODELS } from "../../../lib/commissioning/dip-switches";
import type { LineChanged } from "../../../lib/commissioning/line-change";
import { NKWOD_MODELS, type LineSetting } from "../../../lib/commissioning/nkwod";
import {
  checkbox,
  editNode,
  el,
  flowNodes,
  RED,
  row,
  select,
  short,
  textBox,
  textOf,
  tip,
  warning,
  type Content,
  type EditorNode,
  type Form,
  type Options,
  type Tab,
} from "../../editor";
import { deviceAt } from "../../editor/devices";
import { Device } from "../../editor/devices/device";
import { editing } from "../../editor/devices/editor-flows";
import { readdress } from "../../editor/devices/saving";
import { keepingDeployLit } from "../../editor/history";
import { rawNodesAt, siblingsOf } from "../../editor/module/siblings";
import { isLocked } from "../../editor/red";
import { warn } from "../../editor/warn";
import { modulesOn } from "./canvas";
import { dipDrawing } from "./dip-drawing";
import { busRateOf, changeOutcome, CHANGING } from "./line-words";
import { addressIn, busNodeOf, modulePath, PanelLease } from "./panel-lease";
import { action, bar, confirmed, Note, rateOptions, redraw, scratchForm } from "./parts";

const { baudRate: RATE } = BUS_FIELDS;
const TERMINATOR = flag({ en: "Terminator", zh: "终端电阻" });
const SWITCH_TIP = {
  en: "Cycle the power after moving a switch. The node's own address is on the Node tab.",
  zh: "拨动开关后请给模块重新上电。节点使用的地址在“节点”选项卡中设置。",
};
const DEPLOY = {
  en: "Its nodes have followed. Deploy, for the flow to find it.",
  zh: "其节点已随之更新。请部署，以便流程找到该模块。",
};

const busRate = (form: Form): number | undefined => busRateOf(busNodeOf(form));
const ratesAfter = (blank: Text): Options => [["", blank], ...rateOptions(SWITCH_BAUD_RATES)];

function asTheBus(form: Form): Options {
  const rate = busRate(form) ?? "?";
  return ratesAfter({ en: `as the bus: ${rate}`, zh: `与总线相同：${rate}` });
}

function switchesPage(form: Form, model: Model): Content[] {
  const field = addressField(model);
  const drawing = el("div");
  const page = scratchForm(form, {}, (own) => [
    row(
      own,
      { label: field.label, icon: "map-marker" },
      short(textBox(own, "switches.address", field, () => textOf(form.values.address))),
    ),
    row(
      own,
      { label: RATE.label, icon: "tachometer" },
      select(own, "switches.baudRate", RATE, () => asTheBus(form)),
    ),
    row(
      own,
      { label: TERMINATOR.label, icon: "step-forward" },
      checkbox(own, "switches.terminator", TERMINATOR, {
        en: "This module is at an end of the cable",
        zh: "该模块位于总线的一端",
      }),
    ),
    own.watch(drawing, () => {
      const setting = [
        field.parse(own.get("switches.address") ?? form.values.address),
        RATE.parse(own.get("switches.baudRate")) ?? busRate(form),
        own.get("switches.terminator") === true,
      ] as const;
      redraw(drawing, setting, () => dipDrawing(...setting));
    }),
  ]);
  return [page.root, tip(SWITCH_TIP)];
}

interface Move {
  readonly from: LineSetting;
  readonly to: LineSetting;
  readonly bus: EditorNode | undefined;
  readonly nodes: readonly EditorNode[];
  /** Other nodes already have a module of this model at the new address. */
  readonly replaces: boolean;
}

/** Every saved node of the module, raw ones too. The panel's own is one of them unless its bus or address has been edited. */
function nodesAt({ values, node }: Form): EditorNode[] {
  const nobody = { ...node, id: "" };
  return [...siblingsOf(values, nobody), ...rawNodesAt(values, nobody)];
}

/** Node-RED calls it at each undo and each redo of the change. */
function warnOnUndo(model: Model, from: LineSetting, to: LineSetting): () => void {
  let undone = false;
  return () => {
    undone = !undone;
    if (!undone) return;
    warn([
      {
        en:
          `Undo changed only the flow. The ${model.name} itself still has address ${to.address} at ${to.baudRate} ` +
          `baud, and the flow now looks for it at address ${from.address}. ` +
          "Redo, and change it back on its Address tab.",
        zh:
          `撤销只更改了流程。${model.name} 本身仍是地址 ${to.address}、波特率 ${to.baudRate}，` +
          `而流程现在会在地址 ${from.address} 查找它。请重做，然后在其“地址”选项卡中改回。`,
      },
    ]);
  };
}

/**
 * The module itself has already changed, so its nodes are updated at once, and Cancel in the panel does not undo that.
 */
function follow(form: Form, model: Model, { from, to, bus, nodes, replaces }: Move): Text[] {
  const alone = flowNodes().every((node) => node.bus !== bus?.id || node === form.node || nodes.includes(node));
  const rateIsOff = to.baudRate !== busRateOf(bus);
  const dirty = RED.nodes.dirty();
  const events = [
    ...editing((flows) => readdress(new Device(flows, model, { bus: bus?.id, address: from.address }), to.address)),
    // The module's own nodes have that address by now, which leaves the raw ones.
    ...nodes.flatMap((node) => editNode(node, { address: to.address })),
    ...(bus && alone && rateIsOff ? editNode(bus, { baudRate: to.baudRate }) : []),
  ];
  if (events.length > 0)
    RED.history.push(keepingDeployLit({ t: "multi", events, dirty, callback: warnOnUndo(model, from, to) }));
  // At a new address the panel takes the settings of the nodes that are there. Those that came along are older than its
  // own.
  const unsaved = sharedValues(model, [form.values]);
  form.set("address", to.address);
  form.setAll(replaces ? deviceAt(model, form.values).settings : unsaved);
  RED.view.redraw(true);
  if (rateIsOff && !alone)
    return [
      {
        en: `It is out of reach until the bus is set to ${to.baudRate} too. Change the other modules first, and then the bus.`,
        zh: `在总线也改为 ${to.baudRate} 之前，将无法访问该模块。请先更改其他模块，再更改总线。`,
      },
    ];
  return rateIsOff || to.address !== from.address ? [DEPLOY] : [];
}

/** @throws Fault */
function moveIn(form: Form, own: Form, model: Model): Move {
  const address = addressIn(form, model);
  const problems: Problem[] = [];
  const given = readFields(
    { address: { ...addressField(model), required: false }, fromBaudRate: RATE, baudRate: RATE },
    own.values.line,
    problems,
  );
  const baudRate = given.fromBaudRate ?? PanelLease.of(form).state?.baudRate ?? busRate(form);
  if (problems.length > 0) throw settingsFault(problems);
  if (baudRate === undefined)
    throw new Fault("bad-setting", { en: "Choose the module's present baud rate.", zh: "请选择模块当前的波特率。" });
  const to = { address: given.address ?? address, baudRate: given.baudRate ?? baudRate };
  if (to.address === address && to.baudRate === baudRate)
    throw new Fault("bad-setting", {
      en: "Enter a new address, or choose a new baud rate.",
      zh: "请输入新地址，或选择新的波特率。",
    });
  const there =
    to.address === address ? [] : modulesOn(String(form.values.bus)).filter((place) => place.address === to.address);
  const rival = there.find((place) => place.model !== model);
  const nodes = nodesAt(form);
  if (rival) throw modelConflict(to.address, [rival.model.name, model.name]);
  if (nodes.some(isLocked))
    throw new Fault("blocked", {
      en: "A node of this module is on a locked flow, and could not follow. Unlock that flow.",
      zh: "该模块有节点位于已锁定的流程中，无法随之更新。请先解锁该流程。",
    });
  return { from: { address, baudRate }, to, bus: busNodeOf(form), nodes, replaces: there.length > 0 };
}

function question(model: Model, { from, to, bus, replaces }: Move): Text[] {
  const overwrites =
    !replaces && to.address !== from.address && hasAny(deviceAt(model, { bus: bus?.id, ...to }).settings);
  const overwritten = {
    en: `Its settings replace those that are still kept for address ${to.address}.`,
    zh: `其设置将替换仍为地址 ${to.address} 保存的设置。`,
  };
  return [
    {
      en: `Change the ${model.name} from address ${from.address} at ${from.baudRate} baud to address ${to.address} at ${to.baudRate} baud?`,
      zh: `要将 ${model.name} 从地址 ${from.address}、波特率 ${from.baudRate} 改为地址 ${to.address}、波特率 ${to.baudRate} 吗？`,
    },
    replaces
      ? {
          en: `Other nodes already use address ${to.address}, and will drive this module.`,
          zh: `已有其他节点使用地址 ${to.address}，它们将控制该模块。`,
        }
      : {
          en: "A running flow loses the module until you deploy.",
          zh: "在重新部署之前，运行中的流程将无法访问该模块。",
        },
    ...(overwrites ? [overwritten] : []),
  ];
}

function registersPage(form: Form, model: Model): Content[] {
  const note = new Note();
  const field = addressField(model);
  const unchanged = { en: "unchanged", zh: "不变" };
  const own = scratchForm(form, {}, (page) => [
    row(
      page,
      { label: { en: "Present baud rate", zh: "当前波特率" }, icon: "tachometer" },
      select(page, "line.fromBaudRate", RATE, () => asTheBus(form)),
    ),
    row(
      page,
      {
        label: { en: "New address", zh: "新地址" },
        icon: "map-marker",
        hint: () => ({
          en: `Now ${textOf(form.values.address) || "–"}. From 1 to ${model.maxAddress}.`,
          zh: `当前为 ${textOf(form.values.address) || "–"}。范围 1 到 ${model.maxAddress}。`,
        }),
      },
      short(textBox(page, "line.address", field, unchanged)),
    ),
    row(
      page,
      { label: { en: "New baud rate", zh: "新波特率" }, icon: "tachometer" },
      select(page, "line.baudRate", RATE, ratesAfter(unchanged)),
    ),
    warning(page, () =>
      page.get("line.baudRate") === undefined || page.get("line.baudRate") === busRate(form)
        ? undefined
        : {
            en: "All modules on a bus must have the same baud rate.",
            zh: "同一总线上的所有模块必须使用相同的波特率。",
          },
    ),
  ]);
  const change = action(
    { name: "change-line", icon: "exchange", label: { en: "Change in the module", zh: "写入模块" } },
    note,
    async () => {
      const move = moveIn(form, own, model);
      const { from, to } = move;
      if (!(await confirmed(question(model, move), { en: "Change", zh: "更改" }))) return;
      note.show(CHANGING);
      const changed = await PanelLease.of(form).call<LineChanged>("POST", `${modulePath(model, from.address)}/line`, {
        fromBaudRate: from.baudRate,
        ...to,
      });
      const sequel = follow(form, model, move);
      own.set("line", { fromBaudRate: to.baudRate === busRate(form) ? undefined : to.baudRate });
      note.show(
        joinTexts([changeOutcome(changed), ...sequel]),
        changed.needsRestart || to.baudRate !== busRate(form) ? "warning" : "good",
      );
    },
  );
  return [
    own.root,
    bar(change),
    note.element,
    tip({
      en: "New modules may share an address, so connect and change them one at a time.",
      zh: "新模块的地址可能相同，请逐个接入并更改。",
    }),
  ];
}

export function addressTab(form: Form, model: Model): Tab | undefined {
  const page = SWITCHED_MODELS.includes(model)
    ? switchesPage
    : NKWOD_MODELS.includes(model)
      ? registersPage
      : undefined;
  return page && { id: "address", label: { en: "Address", zh: "地址" }, content: page(form, model) };
}
