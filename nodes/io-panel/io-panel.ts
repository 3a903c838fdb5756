import type { NodeAPI } from "node-red";
import { asFault } from "../../lib/base/fault";
import { settingsFault } from "../../lib/base/fields";
import { logOnce } from "../../lib/base/notice";
import { EVENT_KINDS } from "../../lib/events/event";
import { nodeType, type Adapter, type Config } from "../runtime/adapter";
import { blocksOf } from "../runtime/blocks";
import { journalOf } from "../runtime/journal";
import { joinDashboard } from "./dashboard";
import { journalLine } from "./journal-lines";
import { Panel } from "./panel";
import { rowsOf } from "./rows";
import { headline } from "./rows/headline";
import { readPanelSettings } from "./settings";

const BAD_SETTINGS = { en: "This page is set up wrongly.", zh: "本页面设置有误。" };
const READ_ONLY = { en: "read-only", zh: "只读" };
const TAKES_COMMANDS = { en: "takes commands", zh: "可操作" };

function start(adapter: Adapter, config: Config, RED: NodeAPI): void {
  const { plant, clock, node, stationId } = adapter;
  const { settings, problems } = readPanelSettings(config);
  const within = { stationId, reach: settings.reach };
  const filter = settings.reach === "station" ? { stationId } : {};
  const badSettings = problems.length > 0 ? settingsFault(problems) : undefined;
  const failed = logOnce((notice) => adapter.say(notice));
  const journal = journalOf(RED);
  blocksOf(RED);

  const panel = new Panel(clock, {
    // A mistake may concern what is to be hidden or read-only, so such a page shows nothing else.
    rows: () =>
      badSettings ? [headline("trouble", BAD_SETTINGS, [badSettings.text])] : rowsOf(plant, within, settings),
    journal: async (limit) => (badSettings ? [] : (await journal.query({ ...filter, limit })).map(journalLine)),
    failed,
  });
  try {
    joinDashboard(RED, node, config, adapter.name || "io-panel", (...call) => panel.receive(...call));
  } catch (error) {
    return adapter.refuseAll(asFault(error));
  }
  const listener = { hear: () => panel.changed(), failed: () => panel.changed() };
  adapter.onClose(() => panel.close());
  adapter.onClose(journal.onAppended(() => panel.journalChanged()));
  adapter.onClose(plant.events.on(listener, { ...filter, kinds: [...EVENT_KINDS, "value"] }));
  adapter.onClose(
    plant.lifecycle.onSettled((cause) => {
      if (cause === "shutdown") return panel.close();
      panel.start();
      if (badSettings) adapter.report(badSettings);
      else adapter.status.show({ fill: "grey", shape: "dot", text: settings.readOnly ? READ_ONLY : TAKES_COMMANDS });
    }),
  );
}

export = nodeType("io-panel", start);
