// The row `memory`. Each module has an alarm and a running interlock. The kernel's proportional set size (PSS) is
// summed over the processes, so that the pages which they share count once. 1 MB is 1,000,000 bytes.
import { NodeRed, probe } from "../masters/node-red";
import { OURS } from "../masters/palettes";
import { megabytes, table, type Row } from "../report";
import { now, sleepUntil } from "../time";
import { TimedWire } from "../wire/timed-wire";
import { alarmNode, interlockNode, moduleNode, several } from "./blocks";

const MODULES = 3;
/** V8 tidies its heap within about half a minute of a start. */
const SETTLE_MS = 45_000;

async function measure(ownProcess: boolean, length: number): Promise<number> {
  const wire = await TimedWire.open(9600, MODULES);
  const station = several(MODULES, (index) => [
    moduleNode(`module${index}`, "bus", index + 1, 200),
    alarmNode(`alarm${index}`, `module${index}/DI3`),
    interlockNode(`pump${index}`, `module${index}/DO1`, `module${index}/DI1`, [`module${index}/DI2`]),
  ]);
  const flow = [OURS.bus("bus", wire), ...station.flat(), probe("alarms"), probe("interlocks")];
  const red = await NodeRed.start(OURS.folder(), flow, { ownProcess });
  for (const module of wire.modules) module.setInput("DI1", true);
  await red.expect(() => wire.modules.every((module) => module.relay("DO1")), "start the pumps");
  await sleepUntil(now() + SETTLE_MS * length);
  const bytes = red.proportionalBytes();
  await red.stop();
  await wire.close();
  return bytes;
}

export const memory: Row = {
  title: "The memory of a station of three modules, by PSS",
  target: "at most 35 MB more than release 0.2.0",
  async run({ length }) {
    const print = table("the plant runs", "all processes");
    print("in its own process", megabytes(await measure(true, length)));
    print("inside Node-RED", megabytes(await measure(false, length)));
  },
};
