// The row `silent`. Each outage is counted from the moment when two modules fall silent. Two of the other six take
// commands, a different two each time. So few outages seldom end at the worst moment, which is just after a probe.
import type { Palette } from "../masters/master";
import { OURS, PEER_DEFAULT, PEER_TUNED, staggered } from "../masters/palettes";
import { Random } from "../random";
import { chosen, ms, percent, percentile, sum, table, type Row } from "../report";
import { cameTrue, now, sleepUntil } from "../time";
import { delaysMs, relayMoves } from "../wire/reading";
import { ADDRESSES, MODULES, Panel } from "./panel";

const POLL_MS = 500;
const PAUSE_MS = 250;
const SILENT = [3, 6];
const SOUND = ADDRESSES.filter((address) => !SILENT.includes(address));
/** A whole number of poll periods, so that the number of polls due is exact. */
const OUTAGE_MS = 8000;
const OUTAGES = 3;
/** How long a module that answers again is waited for. */
const PATIENCE_MS = 4000;

interface Outage {
  readonly from: number;
  /** The modules whose polls count. */
  readonly counted: readonly number[];
  readonly backMs: number;
}

/** This package reads a module after writing to it, and that must not pass for a poll: so only modules that get no writes count. */
async function outage(panel: Panel, written: readonly number[], random: Random): Promise<Outage> {
  const silence = (silent: boolean): number => {
    for (const module of panel.wire.modules) module.silent = silent && SILENT.includes(module.address);
    return now();
  };
  await sleepUntil(now() + random.between(1, 2) * POLL_MS);
  const from = silence(true);
  await panel.switchRelays(written, PAUSE_MS, random, () => now() < from + OUTAGE_MS);
  const resumedAt = silence(false);
  const backMs = (): number =>
    Math.max(...SILENT.map((address) => panel.polledAt(address).find((at) => at > resumedAt) ?? Infinity)) - resumedAt;
  await cameTrue(() => backMs() < Infinity, PATIENCE_MS);
  return { from, counted: SOUND.filter((address) => !written.includes(address)), backMs: backMs() };
}

function longestGapMs(times: readonly number[], from: number, to: number): number {
  const edges = [from, ...times.filter((at) => at > from && at < to), to];
  return Math.max(...edges.map((at, index) => at - (edges[index - 1] ?? at)));
}

async function measure(palette: Palette, count: number): Promise<(string | number)[]> {
  const panel = await Panel.start(palette, () => POLL_MS);
  const random = new Random();
  const outages: Outage[] = [];
  while (outages.length < count)
    outages.push(
      await outage(
        panel,
        SOUND.filter((_, index) => index % OUTAGES === outages.length % OUTAGES),
        random,
      ),
    );
  await panel.stop();
  const polls = sum(outages.map(({ from, counted }) => panel.pollsBetween(counted, from, from + OUTAGE_MS)));
  const due = sum(outages.map(({ counted }) => (counted.length * OUTAGE_MS) / POLL_MS));
  const gaps = outages.flatMap(({ from, counted }) =>
    counted.map((address) => longestGapMs(panel.polledAt(address), from, from + OUTAGE_MS)),
  );
  const { commands, wire } = panel;
  const delays = delaysMs(commands, relayMoves(wire.exchanges));
  return [
    `${percent(polls / due)} (${polls} of ${due})`,
    ms(Math.max(...gaps), 0),
    `${commands.length - delays.length} of ${commands.length}`,
    ms(percentile(delays, 1), 0),
    ms(Math.max(...outages.map(({ backMs }) => backMs)), 0),
  ];
}

export const silent: Row = {
  title: "8 modules every 500 ms, 2 of them silent",
  target: "at least 98% of the others' polls, no write lost, back within 3 s",
  async run(choices) {
    const print = table(
      "master",
      "the others' polls",
      "longest without a poll",
      "writes lost",
      "slowest write",
      "both back after, at worst",
    );
    for (const palette of chosen([OURS, PEER_DEFAULT, PEER_TUNED, staggered(MODULES)], choices))
      print(palette.name, ...(await measure(palette, Math.ceil(OUTAGES * choices.length))));
  },
};
