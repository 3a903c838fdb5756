// The row `busy`: the trips of the row `interlock`, while Node-RED's own nodes hold its thread for seconds.
import { probe, type FlowNode } from "../masters/node-red";
import { ms, spread, table, type Row } from "../report";
import { relayMoves } from "../wire/reading";
import { interlockNode } from "./blocks";
import { INTERLOCK, startTrips, timeTrips } from "./interlock";

const TRIPS = 100;

/** It rests on two modules that nothing disturbs, and latches if either is not read in time. */
const HEALTHY = { address: 3, node: interlockNode("healthy", "module3/DO1", "module3/DI1", ["module4/DI2"]) };

const every = (seconds: number, to: string): FlowNode => ({
  id: "again",
  type: "inject",
  props: [],
  repeat: seconds,
  once: true,
  onceDelay: 2,
  wires: [[to]],
});

const code = (func: string, to: string): FlowNode => ({
  id: "code",
  type: "function",
  func,
  outputs: 1,
  wires: [[to]],
});

const ROWS =
  "msg.payload = Array.from({ length: 200000 }, (_, row) => `${row},pump ${row},1.5,2.5,3.5,on,off,a,b,c`).join('\\n'); return msg;";

/** Each is made of Node-RED's own nodes, and comes again about as soon as it is over. */
const LOADS: Readonly<Record<string, readonly FlowNode[]>> = {
  quiet: [],
  "a function node spins for 4 s": [
    every(4.2, "code"),
    code("for (const end = Date.now() + 4000; Date.now() < end; );", "sink"),
  ],
  "a CSV node reads 200,000 rows": [
    every(1, "code"),
    code(ROWS, "csv"),
    {
      id: "csv",
      type: "csv",
      sep: ",",
      multi: "mult",
      ret: "\\n",
      temp: "",
      skip: "0",
      strings: true,
      wires: [["sink"]],
    },
  ],
  "a split node sends 100,000 messages": [
    every(3, "code"),
    code("msg.payload = Array(100000).fill(1); return msg;", "split"),
    { id: "split", type: "split", arraySplt: 1, arraySpltType: "len", wires: [["sink"]] },
  ],
};

export const busy: Row = {
  title: "Contact to relay off while Node-RED is busy, and 8 modules overload 9600 baud",
  target: "at most 10 ms more than on a quiet Node-RED, and a healthy interlock does not notice",
  async run({ length }) {
    const print = table(
      "Node-RED",
      "its longest hold",
      "median",
      "p99",
      "longest",
      "trips missed",
      "stops of a healthy interlock",
    );
    for (const [name, load] of Object.entries(LOADS)) {
      const panel = await startTrips([INTERLOCK, HEALTHY.node, probe("sink"), probe("interlocks"), ...load]);
      const { wire, red } = panel;
      const healthy = wire.modules[HEALTHY.address - 1];
      healthy?.setInput("DI1", true);
      await red.expect(() => healthy?.relay("DO1") === true, "start the healthy interlock");
      await red.longestHoldMs();
      const { delays, missed } = await timeTrips(panel, TRIPS * length);
      const holdMs = await red.longestHoldMs();
      await panel.stop();
      const stops = relayMoves(wire.exchanges).filter(({ address, on }) => address === HEALTHY.address && !on);
      print(name, ms(holdMs, 0), ...spread(delays), missed, stops.length);
    }
  },
};
