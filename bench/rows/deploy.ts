// The row `deploy`. The CPU is counted until every interlock has reported its relay on or itself latched, and includes
// Node-RED's own work and the polls. A `--length` of 0.5 or less halves both flows.
import { NodeRed, tallyingProbe, type FlowNode } from "../masters/node-red";
import { OURS } from "../masters/palettes";
import { ms, sum, table, times, type Row } from "../report";
import { now, sleepUntil } from "../time";
import { relayMoves } from "../wire/reading";
import { TimedWire } from "../wire/timed-wire";
import { alarmNode, interlockNode, moduleNode, several } from "./blocks";

/** 20 buses carry 5,000 alarms and 2,000 interlocks, and the polls fill a seventh of each wire. */
const BUSES = 20;
const MODULES_PER_BUS = 25;
const POLL_MS = 1000;
const ALARMS_PER_MODULE = 10;
const RELAYS = ["DO1", "DO2", "DO3", "DO4"];
/** Longer than an interlock waits for its first readings, so that a late latch is counted too. */
const WATCH_MS = 3000;

interface Outcome {
  readonly cpuMs: number;
  readonly tookMs: number;
  readonly latched: number;
  readonly relaysOn: number;
  readonly writes: number;
}

/** On each module, DI1 is the demand, DI2 a fault, and DI3 raises the alarms. An alarm trips each interlock. */
function nodesOf(wire: TimedWire, busIndex: number): FlowNode[] {
  const bus = `bus${busIndex}`;
  const modules = wire.modules.flatMap(({ address }) => {
    const name = `${bus}-${address}`;
    return [
      moduleNode(name, bus, address, POLL_MS),
      ...several(ALARMS_PER_MODULE, (index) => alarmNode(`${name}-alarm${index}`, `${name}/DI3`)),
      ...RELAYS.map((relay, index) =>
        interlockNode(`${name}-pump${index}`, `${name}/${relay}`, `${name}/DI1`, [
          `${name}/DI2`,
          `${name}-alarm${index}`,
        ]),
      ),
    ];
  });
  return [OURS.bus(bus, wire), ...modules];
}

/** @returns the first deploy, into an empty Node-RED, and a full deploy of the same flow while it runs */
async function measure(busCount: number): Promise<readonly [Outcome, Outcome]> {
  const wires = await Promise.all(several(busCount, () => TimedWire.open(115200, MODULES_PER_BUS)));
  const modules = wires.flatMap((wire) => wire.modules);
  const interlocks = modules.length * RELAYS.length;
  const relaysOn = (): number => sum(modules.map((module) => RELAYS.filter((relay) => module.relay(relay)).length));
  const flow = [tallyingProbe("alarms"), tallyingProbe("interlocks"), ...wires.flatMap(nodesOf)];
  const red = await NodeRed.start(OURS.folder(), []);

  async function deployOnce(): Promise<Outcome> {
    await red.report();
    const from = now();
    const before = red.usage();
    await red.deploy(flow);
    await red.expectTally("interlocks", ({ on, latched }) => on + latched >= interlocks, "start every interlock");
    const tookMs = now() - from;
    const { cpuMs } = red.usage(before);
    await sleepUntil(now() + WATCH_MS);
    const { latched } = await red.tally("interlocks");
    const writes = sum(wires.map((wire) => relayMoves(wire.between(from, Infinity)).length));
    return { cpuMs, tookMs, latched, relaysOn: relaysOn(), writes };
  }

  for (const module of modules) module.setInput("DI1", true);
  const outcomes = [await deployOnce(), await deployOnce()] as const;
  for (const module of modules) module.setInput("DI3", true);
  await red.expectTally("alarms", ({ active }) => active === modules.length * ALARMS_PER_MODULE, "raise every alarm");
  await red.expect(() => relaysOn() === 0, "drop every relay for its alarm");
  await red.stop();
  await Promise.all(wires.map((wire) => wire.close()));
  return outcomes;
}

export const deploy: Row = {
  title: "A deploy of 5,000 alarms and 2,000 interlocks, against a tenth of them",
  target: "at most 12 times the CPU of a tenth, and no interlock latches",
  async run({ length }) {
    const print = table("alarms / interlocks", "deploy", "CPU", "of a tenth", "took", "latched", "relays on", "writes");
    const tenthBuses = Math.ceil((BUSES / 10) * Math.min(length, 1));
    let tenth: readonly Outcome[] | undefined;
    for (const buses of [tenthBuses, 10 * tenthBuses]) {
      const outcomes = await measure(buses);
      const size = [ALARMS_PER_MODULE, RELAYS.length].map((each) => each * MODULES_PER_BUS * buses).join(" / ");
      for (const [index, { cpuMs, tookMs, latched, relaysOn, writes }] of outcomes.entries()) {
        const ratio = tenth?.[index] ? times(cpuMs / tenth[index].cpuMs) : "";
        print(size, index === 0 ? "first" : "again", ms(cpuMs, 0), ratio, ms(tookMs, 0), latched, relaysOn, writes);
      }
      tenth ??= outcomes;
    }
  },
};
