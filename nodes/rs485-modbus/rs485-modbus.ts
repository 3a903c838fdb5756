import { asFault, Fault } from "../../lib/base/fault";
import { settingsFault } from "../../lib/base/fields";
import { quote, verbatim } from "../../lib/base/text";
import { readRawSettings } from "../../lib/io/raw/settings";
import { rawPayload, rawRequest } from "../../lib/io/raw/values";
import { isWrite } from "../../lib/modbus/request";
import type { BusBinding } from "../../lib/plant/protocol";
import { busIdOf, nodeType } from "../runtime/adapter";
import { faultStatus, markSimulated, READY, type Status } from "../runtime/status";

export = nodeType("rs485-modbus", (adapter, config) => {
  const { settings, problems } = readRawSettings(config);
  if (!settings) return adapter.refuseAll(settingsFault(problems));
  const { plant, node, clock } = adapter;
  let bus: BusBinding = { simulated: false };
  const show = (status: Status): void => adapter.status.showSoon(() => markSimulated(status, bus.simulated));

  adapter.join(
    "raw",
    { id: node.id, busId: busIdOf(config), address: settings.address, parity: settings.parity },
    {
      bound(binding) {
        bus = binding;
        adapter.report(bus.fault);
        if (!bus.fault) show(READY);
      },
    },
  );

  adapter.onInput(async (message) => {
    if (bus.fault) throw new Fault(bus.fault.code, bus.fault.text);
    try {
      const { address, request } = rawRequest(settings, message);
      const data = await plant.command("raw.send", node.id, address, request);
      if (!isWrite(request)) message.payload = rawPayload(settings, request, data);
      show({ fill: "green", shape: "dot", text: verbatim(quote(message.payload)) });
      return Object.assign(message, { quality: "good", timestamp: clock.wall() });
    } catch (error) {
      show(faultStatus(asFault(error)));
      throw error;
    }
  });
});
