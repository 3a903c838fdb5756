import { settingsFault } from "../../lib/base/fields";
import { Wakeup } from "../../lib/base/wakeup";
import { readDiagnosticsSettings } from "../../lib/bus/diagnostics-settings";
import type { BusDiagnostics } from "../../lib/io/device/diagnostics";
import { busIdOf, nodeType, type Message } from "../runtime/adapter";
import { withRestartHint } from "../runtime/restart-hint";
import { faultStatus, markSimulated, READY, type Status } from "../runtime/status";

function statusOf({ load: share, modules, hints }: BusDiagnostics): Status {
  const load = `${Math.round(share * 100)}%`;
  const online = `${modules.filter((module) => module.online).length}/${modules.length}`;
  const text = { en: `load ${load} · ${online} online`, zh: `负载 ${load} · ${online} 在线` };
  return { fill: hints.length > 0 ? "yellow" : "green", shape: "dot", text };
}

export = nodeType("rs485-diagnostics", (adapter, config) => {
  const { settings, problems } = readDiagnosticsSettings(config);
  if (!settings) return adapter.refuseAll(settingsFault(problems));
  const { plant, clock, node, language, status } = adapter;
  let simulated = false;

  const report = async (message: Message): Promise<Message> => {
    const { trace, fault, ...answer } = await plant.query("diagnostics.report", node.id, language, settings.trace);
    const figures = withRestartHint(answer.figures, plant, language);
    status.show(markSimulated(fault ? faultStatus(fault) : statusOf(figures), simulated));
    const payload = trace ? { ...figures, trace } : figures;
    return Object.assign(message, { topic: message.topic || figures.name, payload, timestamp: clock.wall() });
  };

  const ticker = new Wakeup(clock, () => {
    ticker.set(clock.now() + settings.intervalMs);
    // It fails only while the node closes or there is no plant, which its status shows.
    report({}).then(
      (message) => node.send(message),
      () => undefined,
    );
  });
  adapter.join(
    "diagnostics",
    { id: node.id, busId: busIdOf(config) },
    {
      bound(binding) {
        ({ simulated } = binding);
        adapter.report(binding.fault);
        if (binding.fault) return ticker.cancel();
        status.show(markSimulated(READY, simulated));
        if (settings.intervalMs > 0 && !ticker.isSet) ticker.set(clock.now() + settings.intervalMs);
      },
    },
  );
  adapter.onClose(() => ticker.cancel());
  adapter.onInput(report);
});
