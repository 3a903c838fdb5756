import { isBlank, readFields, wholeNumber, type Problem } from "../../../lib/base/fields";
import { PANEL, PANEL_FIELDS, readPanelSettings } from "../../../lib/panel/settings";
import { newNodeOf } from "../../../lib/tags/settings";
import {
  checkbox,
  dashboardGroupRow,
  defineNode,
  heading,
  liveText,
  nameRow,
  optionsOf,
  reachRow,
  row,
  select,
  short,
  textBox,
  warning,
  type Content,
  type Form,
  type Values,
} from "../../editor";
import { hasDashboard, NO_DASHBOARD } from "../../editor/dashboard";
import { tagList } from "./tag-list";

/** Dashboard reads these, as it does for any widget. */
const LAYOUT_FIELDS = {
  order: wholeNumber({ en: "Order", zh: "顺序" }, 0, 9999),
  width: wholeNumber({ en: "Width", zh: "宽度" }, 0, 99),
};

function layoutProblems(values: Readonly<Values>): Problem[] {
  const problems: Problem[] = [];
  readFields(LAYOUT_FIELDS, values, problems);
  return problems;
}

function placeRows(form: Form): Content[] {
  if (!hasDashboard()) return [warning(form, NO_DASHBOARD)];
  const { order, width } = LAYOUT_FIELDS;
  const hint = {
    en: "Its place among the group's widgets, and its columns. A width of 0 fills the group.",
    zh: "它在分组各部件中的位置，以及所占的列数。宽度为 0 时占满分组。",
  };
  return [
    dashboardGroupRow(form),
    row(
      form,
      { label: order.label, icon: "sort-numeric-asc", hint },
      short(textBox(form, "order", order, "0")),
      width.label,
      short(textBox(form, "width", width, "0")),
    ),
  ];
}

const ACCESS = optionsOf(PANEL_FIELDS.access, {
  users: { en: "Node-RED's users", zh: "Node-RED 用户" },
  anybody: { en: "anybody who can open the page", zh: "任何能打开页面的人" },
});

const NOT_CHOSEN = ["", { en: "not chosen, so anybody", zh: "未选择，即任何人" }] as const;

const ACCESS_HINTS = {
  users: {
    en: "If Node-RED has a login (adminAuth), a command needs a user with the permission rs485-io.operate or rs485-io.write. If it has none, anybody may command.",
    zh: "若 Node-RED 设有登录（adminAuth），则操作需要具有 rs485-io.operate 或 rs485-io.write 权限的用户。若未设登录，则任何人都可操作。",
  },
  anybody: {
    en: "Whoever can open the page can start a pump, even if the editor has a login.",
    zh: "即使编辑器设有登录，任何能打开页面的人也都能启动水泵。",
  },
};

function accessRow(form: Form): HTMLElement {
  const { access } = PANEL_FIELDS;
  const options = isBlank(form.get("access")) ? [NOT_CHOSEN, ...ACCESS] : ACCESS;
  return row(
    form,
    { label: access.label, icon: "user", hint: () => ACCESS_HINTS[access.parse(form.get("access")) ?? "anybody"] },
    select(form, "access", access, options),
  );
}

defineNode({
  type: PANEL.nodeType,
  paletteLabel: { en: "operator's page", zh: "操作员页面" },
  defaults: { group: "", order: 1, width: 0, height: 0, ...newNodeOf(PANEL_FIELDS) },
  label: (node) =>
    readPanelSettings(node).settings.readOnly
      ? { en: "operator's page, read-only", zh: "操作员页面（只读）" }
      : { en: "operator's page", zh: "操作员页面" },
  check: (values) => readPanelSettings(values).problems,
  marks: layoutProblems,
  panel: (form) => [
    nameRow(form),
    ...placeRows(form),
    reachRow(form, {
      station: { en: "It shows this tab or subflow instance.", zh: "显示本流程页或子流程实例。" },
      plant: { en: "It shows every station.", zh: "显示所有站。" },
    }),
    row(
      form,
      { label: PANEL_FIELDS.readOnly.label, icon: "lock" },
      checkbox(form, "readOnly", PANEL_FIELDS.readOnly, {
        en: "Offer and accept no command",
        zh: "不提供也不接受任何操作",
      }),
    ),
    accessRow(form),
    heading({ en: "Order and hide tags", zh: "标签排序与隐藏" }),
    liveText(form, "rs485-hint", {
      en: "Every named channel and block shows by itself. Those listed here come first, or are hidden. A standing alarm is never hidden.",
      zh: "已命名的通道和功能块会自动显示。此处列出的标签排在最前，或被隐藏。当前报警不会被隐藏。",
    }),
    tagList(form),
  ],
});
