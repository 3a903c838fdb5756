import type { NodeAPI } from "node-red";
import { asFault, type Fault } from "../../lib/base/fault";
import { settingsFault } from "../../lib/base/fields";
import { logOnce } from "../../lib/base/notice";
import type { Text } from "../../lib/base/text";
import { nodeType, type Adapter, type Config } from "../runtime/adapter";
import { Access, NO_SIGN_IN, type Rule } from "./access";
import { serveTickets } from "./access/tickets";
import { Charts } from "./chart";
import { findGroup, joinGroup } from "./dashboard";
import { journalLine, journalQuery } from "./journal-lines";
import { Panel, type PanelSource } from "./panel";
import { StationRows } from "./rows";
import { headline } from "./rows/headline";
import { readPanelSettings } from "../../lib/panel/settings";

const BAD_SETTINGS = { en: "This page is set up wrongly.", zh: "本页面设置有误。" };

/** The node's status under each rule, and what it logs at its start. */
const RULE_WORDS: Readonly<Record<Rule, { status: Text; warning?: Text }>> = {
  "read-only": { status: { en: "read-only", zh: "只读" } },
  anybody: { status: { en: "takes commands", zh: "可操作" } },
  users: { status: { en: "takes commands from users", zh: "登录后可操作" } },
  unguarded: {
    status: { en: "takes commands with no login", zh: "无需登录即可操作" },
    warning: {
      en: `The editor has a login, but anybody who can open this page may give commands. Choose "Commands from" in this node's panel.`,
      zh: "编辑器设有登录，但任何能打开本页面的人都可以操作。请在本节点的面板中选择“允许操作者”。",
    },
  },
  "no-sign-in": { status: { en: "read-only: nobody can sign in", zh: "只读：无法登录" }, warning: NO_SIGN_IN },
};

/** A mistake may concern what is to be hidden or who may command, so such a page shows nothing else. */
function onlyTheMistake(mistake: Fault): Omit<PanelSource, "failed"> {
  const rows = {
    refresh: () => Promise.resolve(),
    *all() {
      yield;
      return [headline("trouble", BAD_SETTINGS, [mistake.text])];
    },
    one: () => undefined,
  };
  return { rows, journal: async () => [], chart: () => Promise.reject(mistake) };
}

/** @throws Fault if it is on no Dashboard page */
function showPage(adapter: Adapter, config: Config, RED: NodeAPI): void {
  const { plant, clock, node, stationId } = adapter;
  const { settings, problems } = readPanelSettings(config);
  const filter = settings.reach === "station" ? { stationId } : {};
  const badSettings = problems.length > 0 ? settingsFault(problems) : undefined;

  const { group, address } = findGroup(RED, config);
  const access = new Access(RED, clock, address, settings);
  const within = { stationId, reach: settings.reach };
  const rows = new StationRows(plant, node.id, within, { tags: settings.tags, readOnly: access.isReadOnly });
  const charts = new Charts(plant, clock, node.id, rows);
  const station: Omit<PanelSource, "failed"> = {
    rows,
    journal: async (query) =>
      (await plant.query("journal.rows", { ...journalQuery(query), ...filter })).map(journalLine),
    chart: (query) => charts.read(query),
  };
  const failed = logOnce((notice) => adapter.say(notice));
  const panel = new Panel(clock, { ...(badSettings ? onlyTheMistake(badSettings) : station), failed }, access);
  const { feed } = panel;
  joinGroup(group, node, config, adapter.name || "io-panel", (...call) => panel.receive(...call));
  serveTickets(RED, address.dashboard);

  const { status, warning } = RULE_WORDS[access.rule];
  if (warning) adapter.say({ level: "warn", text: warning });
  adapter.onClose(() => panel.close());
  adapter.join(
    "page",
    {
      id: node.id,
      within,
      listed: settings.tags.map(({ tag }) => tag),
      hidden: settings.tags.filter(({ hide }) => hide).map(({ tag }) => tag),
    },
    { view: (view) => rows.deployed(view), changed: () => feed.changed() },
  );
  adapter.onClose(plant.mirror.journalChanged.on(() => feed.journalChanged()));
  adapter.onClose(plant.outageChanged.on(() => panel.start()));
  adapter.onClose(
    plant.onApplied((cause) => {
      if (cause === "shutdown") return panel.close();
      panel.start();
      if (badSettings) adapter.report(badSettings);
      else adapter.status.show({ fill: warning ? "yellow" : "grey", shape: "dot", text: status });
    }),
  );
}

export = nodeType("io-panel", (adapter, config, RED) => {
  try {
    showPage(adapter, config, RED);
  } catch (error) {
    adapter.refuseAll(asFault(error));
  }
});
