// Gives stations an operator's page, with the config nodes that Dashboard needs for it.
import { quote, type Language } from "../base/text";
import type { FlowNode, FlowStation, Values } from "../flows";
import type { Draft } from "./draft";
import type { NewGroup } from "./layout";

const PAGE = { en: "Operator's page", zh: "操作员页面" };

const BASE = {
  name: "Dashboard",
  path: "/dashboard",
  includeClientData: true,
  acceptsClientConfig: ["ui-notification", "ui-control"],
  headerContent: "page",
  navigationStyle: "default",
  titleBarStyle: "default",
  showReconnectNotification: true,
  notificationDisplayTime: 1,
  showDisconnectNotification: true,
};

const THEME = {
  name: "RS485",
  colors: { surface: "#ffffff", primary: "#00796b", bgPage: "#f2f4f5", groupBg: "#ffffff", groupOutline: "#d5dadd" },
  sizes: { density: "comfortable", pagePadding: "12px", groupGap: "12px", groupBorderRadius: "4px", widgetGap: "8px" },
};

const BREAKPOINTS = [
  { name: "Default", px: 0, cols: 3 },
  { name: "Tablet", px: 576, cols: 6 },
  { name: "Desktop", px: 768, cols: 12 },
];

const SHOWN = { visible: true, disabled: false, className: "" };

function freePath(name: string, taken: Set<unknown>): string {
  const stem = `/${
    name
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join("-") ?? "station"
  }`;
  let path = stem;
  for (let number = 2; taken.has(path); number++) path = `${stem}-${number}`;
  taken.add(path);
  return path;
}

/** @param stations each with its first row */
export function addPages(draft: Draft, stations: ReadonlyMap<FlowStation, number>, language: Language): NewGroup[] {
  const ofType = (type: string): FlowNode[] => draft.before.filter((node) => node.type === type);
  const served = new Set(ofType("io-panel").map(({ z }) => z));
  const lacking = [...stations].filter(
    ([{ id, flow }, row]) => id === flow && !served.has(flow) && draft.isOpen(flow, row),
  );
  if (lacking.length === 0) return [];
  const make = (type: string, key: string, values: Values): FlowNode =>
    draft.add({ id: draft.newId(type, key), type, ...values });
  const shared = (type: string, values: Values): FlowNode => ofType(type).find(({ d }) => !d) ?? make(type, "", values);
  const base = shared("ui-base", BASE);
  const theme = shared("ui-theme", THEME);
  const paths = new Set(ofType("ui-page").map(({ path }) => path));
  return lacking.map(([{ id, name }]) => {
    const path = freePath(name, paths);
    const look = { icon: "home", layout: "grid", theme: theme.id, breakpoints: BREAKPOINTS, ...SHOWN };
    const page = make("ui-page", id, { name, ui: base.id, path, order: paths.size, ...look });
    const box = { width: 12, height: 1, order: 1, showTitle: false, groupType: "default", ...SHOWN };
    const group = make("ui-group", id, { name, page: page.id, ...box });
    const widget = { group: group.id, order: 1, width: 0, height: 0, readOnly: false, tags: [], wires: [] };
    const panel = make("io-panel", id, { z: id, name: "", reach: "station", access: "users", ...widget });
    const address = `${String(base.path)}${path}`;
    draft.say("add", undefined, {
      en: `An operator's page for ${quote(name)}, at ${address}`,
      zh: `${quote(name)} 的操作员页面，地址为 ${address}`,
    });
    return { tab: id, name: PAGE[language], first: panel.id, others: [] };
  });
}
