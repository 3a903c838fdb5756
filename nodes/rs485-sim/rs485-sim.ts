import { LONGEST_TEXT, settingsFault } from "../../lib/base/fields";
import type { SimState } from "../../lib/plant/protocol";
import { readSimSettings } from "../../lib/simulation/sim-settings";
import { simValueOf } from "../../lib/simulation/sim-value";
import { nodeType, type Message } from "../runtime/adapter";
import type { Status } from "../runtime/status";

const SIMULATED: Status = { fill: "grey", shape: "ring", text: { en: "simulated", zh: "仿真" } };

const IDLE: Status = { ...SIMULATED, text: { en: "real bus: acts only in tests", zh: "真实总线：仅在测试中生效" } };

const acted = (shown: string): Status => ({
  fill: "blue",
  shape: "dot",
  text: { en: `simulated · ${shown}`, zh: `仿真 · ${shown}` },
});

function statusOf({ idle, result }: SimState): Status {
  if (idle) return IDLE;
  return result === undefined ? SIMULATED : acted(String(result));
}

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
    {
      state(state): void {
        adapter.report(state.fault);
        if (!state.fault) status.show(statusOf(state));
      },
    },
  );

  adapter.onInput(async (message) => {
    const value = simValueOf(message.payload);
    await plant.command("sim.apply", node.id, tag || tagIn(message), value);
    const shown = action === "press" || action === "power-cycle" ? "✓" : value.quoted;
    status.showSoon(() => acted(shown));
    return message;
  });
});
