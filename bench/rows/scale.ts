// The row `scale`. Each bus has a wire of its own. The heap is Node-RED's, after a garbage collection, and the memory
// is that of both processes.
import { NodeRed, probe } from "../masters/node-red";
import { OURS } from "../masters/palettes";
import { megabytes, percent, sum, table, times, type Row } from "../report";
import { now, sleepUntil } from "../time";
import { pollLimitMs, shortSilences } from "../wire/reading";
import { TimedWire } from "../wire/timed-wire";

const MODULES = 32;
const POLL_MS = 200;
const WARM_UP_MS = 5000;
const SPAN_MS = 10_000;

interface Cost {
  readonly cpuShare: number;
  readonly heapBytes: number;
  readonly memoryBytes: number;
  readonly traffic: readonly (string | number)[];
}

/** Every wire is full, and every poll becomes a message. */
async function measure(busCount: number, length: number): Promise<Cost> {
  const wires = await Promise.all(Array.from({ length: busCount }, () => TimedWire.open(9600, MODULES)));
  const flow = wires.flatMap((wire, index) => [
    OURS.bus(`bus${index}`, wire),
    ...wire.modules.flatMap(({ address }) =>
      OURS.poller(`module${index}-${address}`, `bus${index}`, address, POLL_MS, "sink"),
    ),
  ]);
  const red = await NodeRed.start(busCount > 0 ? OURS.folder() : undefined, [...flow, probe("sink")]);
  await sleepUntil(now() + WARM_UP_MS * length);
  const from = now();
  const before = red.usage();
  await sleepUntil(from + SPAN_MS * length);
  const to = now();
  const { cpuMs } = red.usage(before);
  const { heapBytes, messages } = await red.report();
  const memoryBytes = red.proportionalBytes();
  await red.stop();
  await Promise.all(wires.map((wire) => wire.close()));

  const inAll = (count: (wire: TimedWire) => number): number => sum(wires.map(count));
  const polls = (wire: TimedWire): number => wire.between(from, to).filter(({ answered }) => answered).length;
  // The last reply on each wire may still be on its way.
  if (messages < inAll(polls) - busCount)
    throw new Error(`${inAll(polls)} polls gave only ${messages} messages:\n${red.log}`);
  const slowest = Math.min(...wires.map((wire) => (polls(wire) * pollLimitMs(wire.line)) / (to - from)));
  const traffic = [
    ((1000 * inAll(polls)) / (to - from)).toFixed(0),
    busCount > 0 ? percent(slowest) : "",
    inAll((wire) => shortSilences(wire.between(from, to), wire.line)),
  ];
  return { cpuShare: cpuMs / (to - from), heapBytes, memoryBytes, traffic };
}

export const scale: Row = {
  title: "10 buses of 32 modules against 1, at 9600 baud",
  target: "CPU and memory at most 10 times, and under 50 MB of heap in all",
  async run({ length }) {
    const print = table(
      "buses",
      "CPU, of one core",
      "Node-RED's heap",
      "memory, by PSS",
      "polls a second",
      "slowest bus, of the limit",
      "short silences",
    );
    const none = await measure(0, length);
    const one = await measure(1, length);
    const ten = await measure(10, length);
    print("Node-RED alone", percent(none.cpuShare), megabytes(none.heapBytes), megabytes(none.memoryBytes), "", "", "");
    for (const [count, cost] of [
      [1, one],
      [10, ten],
    ] as const)
      print(count, percent(cost.cpuShare), megabytes(cost.heapBytes), megabytes(cost.memoryBytes), ...cost.traffic);
    const addedHeap = (ten.heapBytes - none.heapBytes) / (one.heapBytes - none.heapBytes);
    print(
      "10 against 1",
      times(ten.cpuShare / one.cpuShare),
      `${times(addedHeap)} what 1 adds`,
      times(ten.memoryBytes / one.memoryBytes),
      "",
      "",
      "",
    );
  },
};
