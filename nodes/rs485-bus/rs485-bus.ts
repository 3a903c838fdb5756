import type { Trouble } from "../../lib/base/fault";
import { settingsFault, type Problem } from "../../lib/base/fields";
import { joinTexts } from "../../lib/base/text";
import { readBusSettings } from "../../lib/bus/settings";
import { nodeType } from "../runtime/adapter";
import { withRoutes } from "../setup/routes";

/** The nodes that use this bus show the fault, so it must say whose setting it is. */
const badBus = (problems: readonly Problem[]): Trouble => ({
  code: "bad-setting",
  text: joinTexts([{ en: "Bus:", zh: "总线：" }, settingsFault(problems).text]),
});

export = withRoutes(
  nodeType("rs485-bus", (adapter, config) => {
    const { settings, problems } = readBusSettings(config);
    adapter.join("bus", { id: adapter.node.id, settings: settings ?? badBus(problems), records: config.devices }, {});
  }),
);
