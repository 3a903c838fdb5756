// The row `busy-wire`. Each poll's result is a message, while a function node takes half of Node-RED's thread.
import type { Palette } from "../masters/master";
import { NodeRed, probe, type FlowNode } from "../masters/node-red";
import { OURS, PEER_TUNED } from "../masters/palettes";
import { chosen, percent, table, type Row } from "../report";
import { now, sleepUntil } from "../time";
import { pollLimitMs, shortSilences } from "../wire/reading";
import { TimedWire } from "../wire/timed-wire";

const MODULES = 4;
const POLL_MS = 10;
const WARM_UP_MS = 3000;
const SPAN_MS = 10_000;

/** Spins for 10 ms of every 20. */
const HALF_BUSY: FlowNode = {
  id: "spinner",
  type: "function",
  func: "",
  initialize:
    "const spin = () => { for (const end = Date.now() + 10; Date.now() < end; ); setTimeout(spin, 10); }; spin();",
  wires: [[]],
};

async function measure(palette: Palette, load: readonly FlowNode[], length: number): Promise<(string | number)[]> {
  const wire = await TimedWire.open(115200, MODULES);
  const pollers = wire.modules.flatMap(({ address }) =>
    palette.poller(`module${address}`, "bus", address, POLL_MS, "sink"),
  );
  const red = await NodeRed.start(palette.folder(), [palette.bus("bus", wire), ...pollers, probe("sink"), ...load]);
  await sleepUntil(now() + WARM_UP_MS * length);
  const from = now();
  await sleepUntil(from + SPAN_MS * length);
  const to = now();
  await red.stop();
  await wire.close();
  const exchanges = wire.between(from, to);
  const polls = exchanges.filter(({ answered }) => answered).length;
  return [percent((polls * pollLimitMs(wire.line)) / (to - from)), shortSilences(exchanges, wire.line)];
}

export const busyWire: Row = {
  title: "4 modules polled every 10 ms overload 115200 baud, while Node-RED's thread is half busy",
  target: "88% of the limit",
  async run(choices) {
    const print = table("master", "Node-RED", "of the limit", "short silences");
    for (const palette of chosen([OURS, PEER_TUNED], choices)) {
      print(palette.name, "quiet", ...(await measure(palette, [], choices.length)));
      print(palette.name, "half busy", ...(await measure(palette, [HALF_BUSY], choices.length)));
    }
  },
};
