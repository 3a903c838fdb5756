// The row `chatter`. The plant runs inside Node-RED, on a simulated clock. The files of the stored state and of the
// journal count together. Flushes are counted but not carried out, so that the disk keeps up. The bytes are those that
// the program writes: a file system and an SD card add their own.
import { isRecord } from "../../lib/base/fields";
import { Disk } from "../disk/disk";
import { NodeRed, probe, tallyingProbe, type FlowNode } from "../masters/node-red";
import { OURS } from "../masters/palettes";
import { megabytes, table, type Row } from "../report";
import { alarmNode, interlockNode, moduleNode } from "./blocks";

/** The contact changes once for each poll, which is as fast as the plant can see it. */
const POLL_MS = 200;
/** A whole day takes minutes to simulate. `--length 4` runs it. */
const HOURS = 6;
const FAULT_TAG = "module/DI2";
const START = { steps: 15, stepMs: POLL_MS };

/** The probe `id` sets a simulated input. */
const contact = (id: string, tag: string): FlowNode[] => [
  probe(id, `${id}-sim`),
  { id: `${id}-sim`, type: "rs485-sim", action: "set", tag, wires: [[]] },
];

const FLOW = [
  { id: "bus", type: "rs485-bus", transport: "simulator", baudRate: 9600 },
  moduleNode("module", "bus", 1, POLL_MS),
  ...contact("chatter", "module/DI1"),
  ...contact("fault", FAULT_TAG),
  alarmNode("alarm", "module/DI1"),
  interlockNode("pump", "module/DO1", "module/DI3", [FAULT_TAG]),
  { id: "run-on", type: "io-logic", conditions: [{ tag: "module/DI1" }], offDelayMs: POLL_MS / 2, wires: [[]] },
  probe("alarms"),
  tallyingProbe("interlocks"),
];

/** Latches the interlock, and kills Node-RED within 10 simulated ms of that. It ends `red`. */
async function latchSurvivesCrash(red: NodeRed): Promise<boolean> {
  if ((await red.tally("interlocks")).latched > 0) await red.fail("keep its interlock unlatched");
  red.send("fault", true);
  for (let waitedMs = 0; (await red.tally("interlocks")).latched === 0; waitedMs += 10) {
    if (waitedMs > 2 * POLL_MS) await red.fail("latch its interlock");
    await red.simulate({ steps: 1, stepMs: 10 });
  }
  // The new process has a new simulated module, whose fault input is open: only the file can latch the interlock.
  await red.crash();
  const restarted = await red.startAgain();
  await restarted.simulate(START);
  await restarted.stop();
  const state = restarted.arrivals.find(({ probe }) => probe === "interlocks")?.payload;
  return isRecord(state) && state.latched === true && state.firstOut === FAULT_TAG;
}

export const chatter: Row = {
  title: "A contact chatters under an alarm and a run-on, in simulated time",
  target: "at most 10,000 flushes and 50 MB in a day, and a latch is still saved at once",
  async run({ length }) {
    const print = table(
      "hours",
      "transitions",
      "flushes",
      "writes",
      "written",
      "a day at that rate",
      "a latch survives a crash",
    );
    const disk = new Disk();
    disk.set("no-flush", true);
    disk.set("journal", true);
    const red = await NodeRed.start(OURS.folder(), FLOW, { env: disk.env, simulatedTime: true });
    await red.simulate(START);
    disk.startCounting();
    const hours = HOURS * length;
    const steps = Math.ceil((hours * 3_600_000) / POLL_MS);
    await red.simulate({ steps, stepMs: POLL_MS, toggle: "chatter" });
    const { flushes, writes, bytes } = disk.use();
    const { messages } = await red.tally("alarms");
    if (messages < steps / 2 || writes === 0) await red.fail(`follow and save ${steps} changes (${messages} sent)`);
    const survives = await latchSurvivesCrash(red);
    disk.close();
    const perDay = `${Math.round((flushes * 24) / hours)} flushes, ${megabytes((bytes * 24) / hours)}`;
    print(Number(hours.toFixed(2)), messages, flushes, writes, megabytes(bytes, 2), perDay, survives ? "yes" : "no");
    if (!survives) process.exitCode = 1;
  },
};
