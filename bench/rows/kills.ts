// The row `kills`. Node-RED, the plant and both are killed in turn, and Node-RED is started again as soon as the pumps
// are off. Times are those of the frames on the wire.
import { NodeRed, probe, tallyingProbe, type FlowNode } from "../masters/node-red";
import { OURS } from "../masters/palettes";
import { Random } from "../random";
import { ms, percentile, table, type Row } from "../report";
import { now, sleepUntil } from "../time";
import { relayMoves, type Switching } from "../wire/reading";
import { TimedWire } from "../wire/timed-wire";
import { interlockNode, moduleNode, several } from "./blocks";

const MODULES = 3;
const KILLS = 15;
/** A message that has not switched its relay on within this time must never do so. */
const ON_LIFE_MS = 2100;
const COMMANDED = { address: 1, relay: 2 };
const LATCHED = { address: 1, relay: 1 };

const VICTIMS = ["Node-RED", "the plant", "both"] as const;
type Victim = (typeof VICTIMS)[number];

/** A pump on each module, one interlock that stays latched, and a relay that messages switch. */
function flowOf(wire: TimedWire): FlowNode[] {
  const pumps = several(MODULES, (index) => [
    moduleNode(`module${index}`, "bus", index + 1, 200),
    interlockNode(`pump${index}`, `module${index}/DO1`, `module${index}/DI1`, []),
  ]);
  return [
    OURS.bus("bus", wire),
    ...pumps.flat(),
    interlockNode("latched", "module0/DO2", "module0/DI1", ["module0/DI2"]),
    probe("command", "write"),
    OURS.writer("write", "bus", COMMANDED.address, COMMANDED.relay),
    tallyingProbe("interlocks"),
  ];
}

const isOn = (move: Switching, { address, relay }: typeof COMMANDED): boolean =>
  move.on && move.address === address && move.relay === relay;

class KilledStation {
  /** When each "on" was handed to Node-RED. */
  readonly ons: number[] = [];
  lostOffs = 0;
  private readonly random = new Random();

  constructor(
    private readonly wire: TimedWire,
    public red: NodeRed,
  ) {}

  running(): Promise<unknown> {
    return this.red.expectTally("interlocks", ({ on, latched }) => on === MODULES && latched === 1, "run its pumps");
  }

  /** @returns how long the pumps took to stop, or the new plant to poll */
  async kill(victim: Victim): Promise<number> {
    const { wire, red } = this;
    await this.sendMessages();
    const at = now();
    if (victim === "the plant") return this.killPlant(at);
    await (victim === "both" ? red.crash() : red.killAlone());
    if (victim === "Node-RED")
      await red.expect(() => wire.modules.every((module) => !module.relay("DO1")), "stop its pumps");
    const lastOff = relayMoves(wire.between(at, Infinity)).findLast(({ on, relay }) => !on && relay === 0);
    this.red = await red.startAgain();
    await this.running();
    return (lastOff?.at ?? Infinity) - at;
  }

  /** The kill comes at a random moment after the last, which is an "off". */
  private async sendMessages(): Promise<void> {
    for (const on of [true, false, true, false]) {
      if (on) this.ons.push(now());
      this.red.send("command", on);
      await sleepUntil(now() + this.random.between(0, on ? 150 : 40));
    }
  }

  private async killPlant(at: number): Promise<number> {
    const { wire, red } = this;
    red.killChildren();
    await sleepUntil(at + 50);
    await red.expect(() => wire.between(at + 50, Infinity).length > 4 * MODULES, "start another plant");
    if (wire.modules[COMMANDED.address - 1]?.relay(`DO${COMMANDED.relay + 1}`)) this.lostOffs++;
    await this.running();
    return (wire.between(at + 50, Infinity)[0]?.at ?? Infinity) - at;
  }
}

export const kills: Row = {
  title: "kill -9 of either process or of both, under three pumps on three modules at 9600 baud",
  target: "the pumps off within 0.5 s of a kill of Node-RED; no stray on, no lost off and no lost latch",
  async run({ length }) {
    const wire = await TimedWire.open(9600, MODULES);
    for (const module of wire.modules) module.setInput("DI1", true);
    wire.modules[0]?.setInput("DI2", true);
    const station = new KilledStation(wire, await NodeRed.start(OURS.folder(), flowOf(wire)));
    await station.running();
    wire.modules[0]?.setInput("DI2", false);
    const times: Record<Victim, number[]> = { "Node-RED": [], "the plant": [], both: [] };
    for (let round = 0; round < KILLS * length; round++)
      for (const victim of VICTIMS) times[victim].push(await station.kill(victim));
    await station.red.stop();
    await wire.close();

    const moves = relayMoves(wire.exchanges);
    const commanded = moves.filter((move) => isOn(move, COMMANDED));
    const stray = commanded.filter(({ at }) => !station.ons.some((sentAt) => at > sentAt && at < sentAt + ON_LIFE_MS));
    const unlatched = moves.filter((move) => isOn(move, LATCHED));
    const both = (samples: number[]): string => `${ms(percentile(samples, 0.5), 0)} / ${ms(percentile(samples, 1), 0)}`;
    const print = table("what", "result");
    print("kills of each kind", times.both.length);
    print("kill of Node-RED to the last pump's off, median / longest", both(times["Node-RED"]));
    print("kill of the plant to the next one's first poll, median / longest", both(times["the plant"]));
    print("ons with no recent message", `${stray.length} of ${commanded.length}`);
    print("offs lost with a plant", station.lostOffs);
    print("starts of the latched interlock", unlatched.length);
    if (stray.length + station.lostOffs + unlatched.length > 0) process.exitCode = 1;
  },
};
