import { LONGEST_TEXT, settingsFault } from "../../lib/base/fields";
import { readSimSettings } from "../../lib/simulation/sim-settings";
import { simValueOf } from "../../lib/simulation/sim-value";
import { nodeType, type Message } from "../runtime/adapter";
import { faultStatus, type Status } from "../runtime/status";

const SIMULATED: Status = { fill: "grey", shape: "ring", text: { en: "simulated", zh: "仿真" } };

/** A topic that is too long to be a tag's name is cut short. The ellipsis keeps the rest from matching one. */
function tagIn({ topic }: Message): string {
  if (typeof topic !== "string") return "";
  return topic.length > LONGEST_TEXT ? `${topic.slice(0, LONGEST_TEXT)}…` : topic;
}

export = nodeType("rs485-sim", (adapter, config) => {
  const { settings, problems } = readSimSettings(config);
  if (!settings) return adapter.refuseAll(settingsFault(problems));
  const { plant, node, status } = adapter;
  const { action, tag } = settings;

  adapter.join(
    "sim",
    { id: node.id, stationId: adapter.stationId, ...settings },
    { checked: (fault) => status.show(fault ? faultStatus(fault) : SIMULATED) },
  );

  adapter.onInput(async (message) => {
    const value = simValueOf(message.payload);
    await plant.command("sim.apply", node.id, tag || tagIn(message), value);
    const shown = action === "press" || action === "power-cycle" ? "✓" : value.quoted;
    status.showSoon(() => ({
      fill: "blue",
      shape: "dot",
      text: { en: `simulated · ${shown}`, zh: `仿真 · ${shown}` },
    }));
    return message;
  });
});
