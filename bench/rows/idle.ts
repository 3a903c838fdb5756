// The row `idle`. A module that no node polls is asked every 10 s whether it is there, so the span holds one frame or
// none. Nearly all of this package's CPU goes to its two processes, which ask each other the same.
import type { Palette } from "../masters/master";
import { NodeRed, probe } from "../masters/node-red";
import { OURS, PEER_TUNED } from "../masters/palettes";
import { chosen, ms, table, type Row } from "../report";
import { cameTrue, now, sleepUntil } from "../time";
import { TimedWire } from "../wire/timed-wire";

/** V8 tidies its heap within about half a minute of a start, and then rests. */
const SETTLE_MS = 40_000;
const SPAN_MS = 10_000;

/** A bus with an open port and a node that has read once. Without a palette, Node-RED has no flow at all. */
async function measure(palette: Palette | undefined, length: number): Promise<(string | number)[]> {
  const wire = await TimedWire.open(9600, 1);
  const red = await NodeRed.start(
    palette?.folder(),
    palette
      ? [palette.bus("bus", wire), probe("ask", "read"), palette.reader("read", "bus", 1, "answer"), probe("answer")]
      : [],
  );
  await sleepUntil(now() + 2000);
  if (palette) red.send("ask", true);
  if (palette && !(await cameTrue(() => red.arrivals.length > 0, 5000)))
    throw new Error(`${palette.name} did not read:\n${red.log}`);
  await sleepUntil(now() + SETTLE_MS * length);
  const from = now();
  const before = red.usage();
  await sleepUntil(from + SPAN_MS * length);
  const { cpuMs, wakeups } = red.usage(before);
  await red.stop();
  await wire.close();
  return [palette?.name ?? "Node-RED alone", ms(cpuMs, 2), wakeups, wire.between(from, Infinity).length];
}

export const idle: Row = {
  title: "An idle bus",
  target: "no CPU, but to see that its modules are there",
  async run(choices) {
    const print = table("master", `CPU in ${(SPAN_MS * choices.length) / 1000} s`, "wake-ups", "frames");
    // Idle processes do not disturb one another.
    const lines = await Promise.all(
      [undefined, ...chosen([OURS, PEER_TUNED], choices)].map((palette) => measure(palette, choices.length)),
    );
    for (const line of lines) print(...line);
  },
};
