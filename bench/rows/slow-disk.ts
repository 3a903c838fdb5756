// The row `disk`. A contact latches an interlock with the disk as it is, and then while each write takes 2 s.
import { Disk } from "../disk/disk";
import { NodeRed, tallyingProbe } from "../masters/node-red";
import { OURS } from "../masters/palettes";
import { Random } from "../random";
import { ms, percentile, table, type Row } from "../report";
import { now, sleepUntil } from "../time";
import { relayMoves } from "../wire/reading";
import { TimedWire } from "../wire/timed-wire";
import { interlockNode, moduleNode } from "./blocks";

const TRIPS = 10;
const POLL_MS = 50;
/** Time for the saves of the reset to end, so that the trip finds the disk idle. It spans one poll period. */
const TRIPS_AFTER_MS = { least: 200, most: 250 };

/** Times until the relay dropped, and until the latch was written. */
interface Trip {
  readonly fromContactMs: number;
  /** From the poll that saw the contact, which leaves out the chance of when the next poll comes. */
  readonly fromPollMs: number;
  readonly savedMs: number;
}

export const slowDisk: Row = {
  title: "Contact to relay off through an interlock that latches, while each write to the disk takes 2 s",
  target: "20 ms more than usual",
  async run({ length }) {
    const wire = await TimedWire.open(9600, 1);
    const disk = new Disk();
    const random = new Random();
    const pump = { ...interlockNode("pump", "module/DO1", "module/DI1", ["module/DI2"]), resetTag: "module/DI3" };
    const red = await NodeRed.start(
      OURS.folder(),
      [OURS.bus("bus", wire), moduleNode("module", "bus", 1, POLL_MS), pump, tallyingProbe("interlocks")],
      { env: disk.env },
    );
    const setInput = (input: string, closed: boolean): void => wire.modules[0]?.setInput(input, closed);

    async function start(): Promise<void> {
      setInput("DI1", true);
      setInput("DI2", false);
      // The reset button is pressed again and again, because it counts only once the fault is seen to have gone.
      await red.expect(() => {
        setInput("DI3", Math.floor(now() / (3 * POLL_MS)) % 2 === 0);
        return wire.modules[0]?.relay("DO1") === true;
      }, "start the pump");
      setInput("DI3", false);
    }

    async function trip(slow: boolean): Promise<Trip> {
      await start();
      await sleepUntil(now() + random.between(TRIPS_AFTER_MS.least, TRIPS_AFTER_MS.most));
      disk.startCounting();
      disk.set("slow", slow);
      const at = now() + POLL_MS;
      wire.changeAt(at, () => setInput("DI2", true));
      await red.expect(() => disk.use().writes > 0, "save the latch");
      const savedMs = now() - at;
      disk.set("slow", false);
      await red.expectTally("interlocks", ({ on, latched }) => on === 0 && latched === 1, "latch");
      const since = wire.exchanges.filter(({ heardAt }) => heardAt >= at);
      const off = relayMoves(since).find(({ on }) => !on) ?? (await red.fail("switch the relay off"));
      return { fromContactMs: off.at - at, fromPollMs: off.at - (since[0]?.heardAt ?? NaN), savedMs };
    }

    const print = table(
      "disk",
      "trips",
      "contact to off, median / longest",
      "its poll to off, median / longest",
      "contact to latch written, median",
    );
    for (const slow of [false, true]) {
      const trips: Trip[] = [];
      while (trips.length < TRIPS * length) trips.push(await trip(slow));
      const rank = (key: keyof Trip, share: number): number =>
        percentile(
          trips.map((each) => each[key]),
          share,
        );
      const both = (key: keyof Trip): string => `${ms(rank(key, 0.5))} / ${ms(rank(key, 1))}`;
      const saved = ms(rank("savedMs", 0.5), 0);
      print(slow ? "2 s a write" : "as usual", trips.length, both("fromContactMs"), both("fromPollMs"), saved);
    }
    await red.stop();
    await wire.close();
    disk.close();
  },
};
