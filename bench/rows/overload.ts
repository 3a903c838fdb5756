// The row `overload`. Commands come 50 to 150 ms apart, to all 32 relays in turn. The time runs from when a message is
// handed to Node-RED's process until the relay moves. With its default settings, node-red-contrib-modbus sends to all
// addresses at once, so its times are those of the few writes that get through.
import type { Palette } from "../masters/master";
import { OURS, PEER_DEFAULT, PEER_TUNED } from "../masters/palettes";
import { Random } from "../random";
import { chosen, spread, table, type Row } from "../report";
import { cameTrue, now } from "../time";
import { delaysMs, relayMoves, shortSilences } from "../wire/reading";
import { ADDRESSES, MODULES, Panel, RELAYS } from "./panel";

const POLL_MS = 100;
const PAUSE_MS = 100;
const COMMANDS = 500;

/** Each relay once on and once off. With more, a frame that is many seconds late could not be told from a later command's. */
const COMMANDS_TO_A_PEER = 2 * MODULES * RELAYS;
/** How long after the last command its frame is waited for. */
const PATIENCE_MS = 12_000;

async function measure(palette: Palette, count: number): Promise<(string | number)[]> {
  const panel = await Panel.start(palette, () => POLL_MS);
  const { wire, commands } = panel;
  const delays = (): number[] => delaysMs(commands, relayMoves(wire.exchanges));
  const from = now();
  await panel.switchRelays(ADDRESSES, PAUSE_MS, new Random(), () => commands.length < count);
  const to = now();
  await cameTrue(() => delays().length === count, PATIENCE_MS);
  await panel.stop();
  const polls = panel.pollsBetween(ADDRESSES, from, to);
  return [
    ...spread(delays()),
    `${count - delays().length} of ${count}`,
    ((1000 * polls) / (to - from)).toFixed(1),
    shortSilences(wire.between(from, to), wire.line),
  ];
}

export const overload: Row = {
  title: "Message to relay, while 8 modules polled every 100 ms overload 9600 baud",
  target: "p99 within 1.2 × (one poll + the write's frame and silence) = 44.4 ms",
  async run(choices) {
    const print = table("master", "median", "p99", "longest", "writes lost", "polls a second", "short silences");
    const count = Math.ceil(COMMANDS * choices.length);
    for (const palette of chosen([OURS, PEER_DEFAULT, PEER_TUNED], choices)) {
      print(palette.name, ...(await measure(palette, palette === OURS ? count : Math.min(count, COMMANDS_TO_A_PEER))));
    }
  },
};
