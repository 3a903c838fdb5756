// The row `alarms`: the CPU of a span, divided by its polls. The input then closes, and every alarm must rise.
import { NodeRed, tallyingProbe } from "../masters/node-red";
import { OURS } from "../masters/palettes";
import { ms, table, times, type Row } from "../report";
import { now, sleepUntil } from "../time";
import { TimedWire } from "../wire/timed-wire";
import { alarmNode, moduleNode, several } from "./blocks";

const COUNTS = [5, 500, 5000];
const POLL_MS = 50;
const WARM_UP_MS = 3000;
const SPAN_MS = 5000;

/** Every alarm watches the one module that is polled, and no input changes while the CPU is counted. */
async function measure(count: number, length: number): Promise<{ polls: number; cpuMs: number; rose: number }> {
  const wire = await TimedWire.open(9600, 1);
  const red = await NodeRed.start(OURS.folder(), [
    OURS.bus("bus", wire),
    moduleNode("module", "bus", 1, POLL_MS),
    ...several(count, (index) => alarmNode(`alarm${index}`, "module/DI1")),
    tallyingProbe("alarms"),
  ]);
  await red.expect(() => wire.exchanges.length > 2, "poll");
  // What the start left behind is collected now, and not while the CPU is counted.
  await red.report();
  await sleepUntil(now() + WARM_UP_MS * length);
  const from = now();
  const before = red.usage();
  await sleepUntil(from + SPAN_MS * length);
  await red.expect(() => wire.between(from, Infinity).length > 0, "go on polling");
  const polls = wire.between(from, Infinity).length;
  const { cpuMs } = red.usage(before);
  wire.modules[0]?.setInput("DI1", true);
  const { active } = await red.expectTally("alarms", ({ active }) => active === count, "raise every alarm");
  await red.stop();
  await wire.close();
  return { polls, cpuMs: cpuMs / polls, rose: active };
}

export const idleAlarms: Row = {
  title: "A poll that changes nothing, under many alarms",
  target: "at most twice the CPU of a poll under 5 alarms",
  async run({ length }) {
    const print = table("alarms", "CPU per poll", "against 5 alarms", "polls", "alarms that rose afterwards");
    let firstMs: number | undefined;
    for (const count of COUNTS) {
      const { polls, cpuMs, rose } = await measure(count, length);
      firstMs ??= cpuMs;
      print(count, ms(cpuMs, 2), times(cpuMs / firstMs), polls, rose);
    }
  },
};
