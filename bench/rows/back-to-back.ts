import { loops } from "../masters/loops";
import { LOOP_INPUTS, type Master } from "../masters/master";
import { chosen, ms, percent, percentile, sum, table, type Row } from "../report";
import { cameTrue, now, sleepUntil } from "../time";
import { pollLimitMs, shortSilences } from "../wire/reading";
import { TimedWire } from "../wire/timed-wire";

const WARM_UP_MS = 2000;
const SPAN_MS = 7000;

async function measure(master: Master, baudRate: number, length: number): Promise<(string | number)[]> {
  const wire = await TimedWire.open(baudRate, 1);
  LOOP_INPUTS.forEach((level, index) => wire.modules[0]?.setInput(`DI${index + 1}`, level));
  const running = await master.loop(wire);
  await cameTrue(() => wire.exchanges.length > 0, 10_000);
  await sleepUntil(now() + WARM_UP_MS * length);
  const [from, before, repliesBefore] = [now(), running.usage(), wire.lateMs.length];
  await sleepUntil(from + SPAN_MS * length);
  const [to, { cpuMs }, lateMs] = [now(), running.usage(before), wire.lateMs.slice(repliesBefore)];
  await running.stop();
  await wire.close();

  const exchanges = wire.between(from, to);
  const [first, last] = [exchanges[0], exchanges.at(-1)];
  if (!first || !last || to - last.at > 500) throw new Error(`${master.name} has stopped reading:\n${running.log}`);
  // From the start of one request to the start of another, so that no part of a poll is rounded off.
  const perSecond = (1000 * exchanges.slice(0, -1).filter(({ answered }) => answered).length) / (last.at - first.at);
  return [
    perSecond.toFixed(1),
    percent((perSecond * pollLimitMs(wire.line)) / 1000),
    `${shortSilences(exchanges, wire.line)} of ${exchanges.length}`,
    ms(percentile(exchanges.map(({ silenceMs }) => silenceMs), 0.5), 2),
    ms(cpuMs / exchanges.length, 2),
    `${(sum(lateMs) / lateMs.length).toFixed(3)} / ${ms(percentile(lateMs, 0.99), 3)}`,
  ];
}

export function backToBack(baudRate: number, target: string): Row {
  return {
    title: `One module back to back, ${baudRate} baud`,
    target: `${target} of the limit, no short silence, and no more CPU per poll than node-red-contrib-modbus`,
    async run(choices) {
      const print = table("master", "polls a second", "of the limit", "short silences", "median silence", "CPU per poll", "wire late, mean / p99");
      for (const master of chosen(loops({ baudRate, parity: "none" }), choices)) print(master.name, ...(await measure(master, baudRate, choices.length)));
    },
  };
}
