// The row `burst`. The CPU is counted from when one input closes until all alarms have risen and the state has been
// flushed. It includes the polls of that time, and Node-RED's work to deliver each message. Much of it is V8 compiling
// the code that the first burst makes hot. `--no-opt` saves about a third, but makes the row `deploy` so slow that it
// latches. All writes but one make the stored state's reserve larger.
import { Disk } from "../disk/disk";
import { NodeRed, probe, tallyingProbe } from "../masters/node-red";
import { OURS } from "../masters/palettes";
import { megabytes, ms, table, type Row } from "../report";
import { now, sleepUntil } from "../time";
import { TimedWire } from "../wire/timed-wire";
import { alarmNode, moduleNode, several } from "./blocks";

const ALARMS = 500;
const ON_DELAY_MS = 500;
const WARM_UP_MS = 3000;
/** The burst is over when there has been no write and no list for this long. */
const QUIET_MS = 500;

/** @param withLists how many of the alarms have their output 2 wired */
async function measure(withLists: number, length: number): Promise<(string | number)[]> {
  const wire = await TimedWire.open(9600, 1);
  const disk = new Disk();
  const alarms = several(ALARMS, (index) =>
    alarmNode(`alarm${index}`, "module/DI1", {
      onDelayMs: ON_DELAY_MS,
      wires: [["alarms"], index < withLists ? ["lists"] : []],
    }),
  );
  const red = await NodeRed.start(
    OURS.folder(),
    [OURS.bus("bus", wire), moduleNode("module", "bus", 1, 200), ...alarms, tallyingProbe("alarms"), probe("lists")],
    { env: disk.env },
  );
  await red.expect(() => wire.exchanges.length > 2, "poll");
  await red.report();
  await sleepUntil(now() + WARM_UP_MS * length);
  const listsBefore = (await red.tally("lists")).messages;
  const lists = async (): Promise<number> => (await red.tally("lists")).messages - listsBefore;
  const progress = async (): Promise<string> => JSON.stringify([await lists(), disk.use()]);

  disk.startCounting();
  const before = red.usage();
  wire.modules[0]?.setInput("DI1", true);
  const { active } = await red.expectTally("alarms", ({ active }) => active === ALARMS, "raise every alarm");
  await red.expect(() => disk.use().flushes > 0, "save the alarms");
  for (let last = ""; last !== (last = await progress());) await sleepUntil(now() + QUIET_MS);
  const { cpuMs } = red.usage(before);
  const { writes, bytes } = disk.use();
  const listCount = await lists();
  if (listCount < withLists) await red.fail("send a list on every wired output");
  await red.stop();
  await wire.close();
  disk.close();
  return [withLists, active, ms(cpuMs, 0), writes, megabytes(bytes, 2), listCount];
}

export const alarmBurst: Row = {
  title: "500 delayed alarms rise together",
  target: "0.2 s of CPU and 1 MB written, and one list for each wired output",
  async run({ length }) {
    const print = table("output 2 wired on", "alarms that rose", "CPU", "writes", "written", "lists");
    for (const withLists of [0, 100]) print(...(await measure(withLists, length)));
  },
};
