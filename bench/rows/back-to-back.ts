// The rows `9600`, `115200` and `ftdi-*`: each master reads one module as fast as it can. After a warm-up, the seconds
// count in which the wire was most punctual. Short silences are counted over the whole run. They are still answered,
// which is how a library can pass 100%.
import { loops } from "../masters/loops";
import { LOOP_INPUTS, type Master } from "../masters/master";
import type { MasterProcess } from "../process";
import { chosen, ms, percent, percentile, sum, table, type Row } from "../report";
import { cameTrue, now, sleepUntil } from "../time";
import { FtdiAdapter } from "../wire/adapter";
import { pollLimitMs, shortSilences } from "../wire/reading";
import { TimedWire } from "../wire/timed-wire";

const WARM_UP_MS = 2000;
const SLICE_MS = 1000;
const SLICES = { counted: 7, most: 21 };
/** The mean lateness of the wire's replies, above which the machine was busy with something else. */
const DISTURBED_MS = 0.02;

interface Slice {
  readonly from: number;
  readonly to: number;
  readonly cpuMs: number;
  readonly lateMs: readonly number[];
}

const mean = (values: readonly number[]): number => sum(values) / values.length;

/** A virtual machine is now and then held up by its host. So the slices are chosen by the wire's own error, never by the master's result. */
async function calmSlices(wire: TimedWire, running: MasterProcess, sliceMs: number): Promise<Slice[]> {
  const slices: Slice[] = [];
  while (
    slices.length < SLICES.most &&
    slices.filter(({ lateMs }) => mean(lateMs) <= DISTURBED_MS).length < SLICES.counted
  ) {
    const from = now();
    const before = running.usage();
    const replies = wire.lateMs.length;
    await sleepUntil(from + sliceMs);
    if (!(await cameTrue(() => wire.lateMs.length > replies + 2, 5000)))
      throw new Error(`A master has stopped reading:\n${running.log}`);
    slices.push({ from, to: now(), cpuMs: running.usage(before).cpuMs, lateMs: wire.lateMs.slice(replies) });
  }
  return slices.sort((a, b) => mean(a.lateMs) - mean(b.lateMs)).slice(0, SLICES.counted);
}

async function measure(
  master: Master,
  baudRate: number,
  length: number,
  ftdi?: FtdiAdapter,
): Promise<(string | number)[]> {
  const wire = await TimedWire.open(baudRate, 1, ftdi);
  LOOP_INPUTS.forEach((level, index) => wire.modules[0]?.setInput(`DI${index + 1}`, level));
  const running = await master.loop(wire);
  await cameTrue(() => wire.exchanges.length > 0, 10_000);
  await sleepUntil(now() + WARM_UP_MS * length);
  const slices = await calmSlices(wire, running, SLICE_MS * length);
  await running.stop();
  const timer = ftdi ? [ms(ftdi.timerMs, 0)] : [];
  await wire.close();

  const runs = slices.map(({ from, to }) => wire.between(from, to));
  const exchanges = runs.flat();
  const lateMs = slices.flatMap((slice) => slice.lateMs);
  // From the start of one request to the start of another, so that no part of a poll is rounded off.
  const answered = runs.flatMap((run) => run.slice(0, -1)).filter((exchange) => exchange.answered).length;
  const perSecond = (1000 * answered) / sum(runs.map((run) => (run.at(-1)?.at ?? 0) - (run[0]?.at ?? 0)));
  return [
    perSecond.toFixed(1),
    percent((perSecond * pollLimitMs(wire.line)) / 1000),
    `${shortSilences(wire.exchanges, wire.line)} of ${wire.exchanges.length}`,
    ms(
      percentile(
        exchanges.map(({ silenceMs }) => silenceMs),
        0.5,
      ),
      2,
    ),
    ms(sum(slices.map(({ cpuMs }) => cpuMs)) / exchanges.length, 2),
    `${mean(lateMs).toFixed(3)} / ${ms(percentile(lateMs, 0.99), 3)}`,
    ...timer,
  ];
}

export function backToBack(baudRate: number, target: string, adapter: "ideal" | "FTDI" = "ideal"): Row {
  const ftdi = adapter === "FTDI";
  return {
    title: `One module back to back, ${baudRate} baud, ${adapter} adapter`,
    target: `${target} of the limit, no short silence, and no more CPU per poll than node-red-contrib-modbus`,
    async run(choices) {
      const print = table(
        "master",
        "polls a second",
        "of the limit",
        "short silences",
        "median silence",
        "CPU per poll",
        "wire late, mean / p99",
        ...(ftdi ? ["latency timer"] : []),
      );
      for (const master of chosen(loops({ baudRate, parity: "none" }), choices))
        print(master.name, ...(await measure(master, baudRate, choices.length, ftdi ? new FtdiAdapter() : undefined)));
    },
  };
}
