// The row `share`. Each module has one node at default settings, and answers at once. Every frame and the silence after
// it count as taken. The target is for an M7116 that has shown its byte order.
import { silenceMs } from "../../lib/base/line";
import { VirtualClock } from "../../lib/base/virtual-clock";
import { BUS_DEFAULTS } from "../../lib/bus/settings";
import { M1507 } from "../../lib/devices/m1507";
import { M7116 } from "../../lib/devices/m7116";
import { S7244 } from "../../lib/devices/s7244";
import { readNodeSettings } from "../../lib/io/device/settings";
import { Plant } from "../../lib/plant/plant";
import { createSimModule, Wire } from "../../lib/simulator";
import { table, type Row } from "../report";

const { baudRate } = BUS_DEFAULTS;
const SETTLE_MS = 15_000;
const SPAN_MS = 60_000;

interface Case {
  /** A contact of the M7116 has been held once, and the module has been lost and found since. */
  readonly shown: boolean;
  /** The channel of the M1507's node. Empty for the whole module. */
  readonly channel: string;
}

const CASES: readonly (readonly [string, Case])[] = [
  ["the M7116 has never shown its byte order", { shown: false, channel: "" }],
  ["it has, before an outage", { shown: true, channel: "" }],
  ["the same, and only AI0 of the M1507 is used", { shown: true, channel: "AI0" }],
];

async function measure({ shown, channel }: Case): Promise<[share: string, requests: string]> {
  const clock = new VirtualClock();
  const wire = new Wire(clock);
  const plant = new Plant(clock, () => wire.transport());
  plant.blocks.open({ paths: () => undefined, flows: () => ({ edited: false, types: new Map() }) });
  plant.addBus({ id: "bus", settings: { ...BUS_DEFAULTS, name: "share", port: "share" }, say: () => undefined });
  wire.add(createSimModule("S7244", clock, { address: 1, baudRate }));
  const contacts = wire.add(createSimModule("M7116", clock, { address: 2, baudRate }));
  wire.add(createSimModule("M1507", clock, { address: 3, baudRate }));
  for (const [index, model] of [S7244, M7116, M1507].entries()) {
    const address = index + 1;
    const { settings } = readNodeSettings(model, { address, channel: model === M1507 ? channel : "" });
    if (!settings) throw new Error(`The settings of address ${address} are wrong.`);
    const claim = { ...settings, name: "", station: plant.stations.get("") };
    plant.addUser({ busId: "bus", module: { model, address, claim }, bind: () => undefined });
  }
  plant.apply("deploy");
  if (shown) contacts.press("DI1", 3000);
  for (const silent of [false, true, false]) {
    contacts.silent = silent;
    await clock.advance(SETTLE_MS);
  }
  let busyMs = 0;
  let requests = 0;
  wire.frames.on(({ at, endsAt, line, from }) => {
    busyMs += endsAt - at + silenceMs(line);
    if (from === "master") requests++;
  });
  await clock.advance(SPAN_MS);
  return [`${((100 * busyMs) / SPAN_MS).toFixed(1)}%`, ((1000 * requests) / SPAN_MS).toFixed(1)];
}

export const wireShare: Row = {
  title: `One idle module of each model at ${baudRate} baud, in simulated time (target: 65% of the wire)`,
  async run() {
    const print = table("case", "share of the wire", "requests a second");
    for (const [name, options] of CASES) print(name, ...(await measure(options)));
  },
};
