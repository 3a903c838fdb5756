// The row `noise`. It runs without Node-RED, at default settings. After the hours shown, the noise goes on, and modules
// fall silent in turn. The "off" waits for the frame that is on the wire, so the relay can drop a little after the 1.5
// s in which the interlock trips.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { Result } from "../noise/noisy-run";
import { ms, percent, table, type Row } from "../report";
import { bundled, mastersNode } from "../tools";

/** The share of replies that are lost or damaged, and for how many simulated hours. */
const RUNS = [
  [0, 1],
  [0.02, 24],
  [0.05, 24],
  [0.1, 12],
] as const;

export const noise: Row = {
  title: "A pump's interlock on a noisy wire, in simulated time",
  target: "no trip in a day at 2% and 5%, at most 1 an hour at 10%, no wrong value, a silent module trips within 1.5 s",
  async run({ length }) {
    const program = bundled("noise/noisy-run.ts");
    // Runs on simulated time do not disturb one another.
    const results = await Promise.all(
      RUNS.map(async ([share, hours]) => {
        const { stdout } = await promisify(execFile)(mastersNode(), [program, String(share), String(hours * length)]);
        return { hours: hours * length, ...(JSON.parse(stdout) as Result) };
      }),
    );
    const print = table(
      "replies lost or damaged",
      "hours",
      "trips",
      "modules given up",
      "wrong values",
      "longest without a read",
      "silent module to relay off, at worst",
    );
    for (const { hours, requests, spoiled, tally, slowestStopMs } of results) {
      print(
        `${percent(spoiled / requests)} (${spoiled})`,
        hours,
        tally.trips,
        tally.outages,
        `${tally.wrongValues} in ${tally.states}`,
        ms(tally.longestUnreadMs, 0),
        ms(slowestStopMs, 0),
      );
      if (tally.wrongValues > 0) process.exitCode = 1;
    }
  },
};
