// The row `interlock`. A contact opens at random moments, the same for each line, and the time runs until a relay on
// another module drops. No block between them has a delay.
import { DAY_MS } from "../../lib/base/fields";
import type { FlowNode } from "../masters/node-red";
import { OURS } from "../masters/palettes";
import { Random } from "../random";
import { spread, table, type Row } from "../report";
import { now, sleepUntil } from "../time";
import { delaysMs, relayMoves, shortSilences, type Switching } from "../wire/reading";
import { Panel } from "./panel";

const TRIPS = 200;
const CONTACT = { address: 1, pollMs: 50 };
const CONTACT_TAG = `module${CONTACT.address}/DI1`;
const RELAY = { address: 2, relay: 0 };
const OTHERS_POLL_MS = 100;
/** Longer than a poll period and a frame, and no multiple of either, so that the contact opens at every phase. */
const OPENS_AFTER_MS = { least: 20, most: 110 };

export const INTERLOCK = {
  id: "interlock",
  type: "io-interlock",
  name: "pump",
  output: `module${RELAY.address}/DO${RELAY.relay + 1}`,
  demandTag: CONTACT_TAG,
  conditions: [{ tag: CONTACT_TAG, test: "true", mode: "run" }],
  wires: [[]],
};

const block = (name: string, type: string, settings: object): FlowNode => ({
  id: name,
  type,
  name,
  ...settings,
  wires: [[]],
});

/** The contact reaches the same interlock only by way of a logic block, an alarm and another logic block. */
const THROUGH_BLOCKS = [
  block("closed", "io-logic", { conditions: [{ tag: CONTACT_TAG, test: "true" }] }),
  block("opened", "io-alarm", { source: "closed", when: "false" }),
  block("safe", "io-logic", { conditions: [{ tag: "opened", test: "false" }] }),
  { ...INTERLOCK, demandTag: "safe", conditions: [{ tag: "safe", test: "true", mode: "run" }] },
];

/** The contact pauses a sequence by way of a formula, and the interlock has only that sequence's step as its demand. */
const THROUGH_SEQUENCE = [
  block("safe", "io-formula", { formula: `{${CONTACT_TAG}} and not {module${CONTACT.address}/DI2}` }),
  block("wash", "io-sequence", {
    demandTag: "safe",
    steps: [{ name: "drain", forMs: DAY_MS }],
    conditions: [{ tag: "safe", test: "true", mode: "run" }],
  }),
  { ...INTERLOCK, demandTag: "wash/drain", conditions: [] },
];

export function startTrips(nodes: readonly FlowNode[]): Promise<Panel> {
  const pollMs = (address: number): number => (address === CONTACT.address ? CONTACT.pollMs : OTHERS_POLL_MS);
  return Panel.start(OURS, pollMs, nodes);
}

export async function timeTrips(panel: Panel, count: number): Promise<{ delays: number[]; missed: string }> {
  const { wire, red } = panel;
  const setContact = (closed: boolean): void => wire.modules[CONTACT.address - 1]?.setInput("DI1", closed);
  const relayGoes = (on: boolean): Promise<void> =>
    red.expect(
      () => wire.modules[RELAY.address - 1]?.relay(`DO${RELAY.relay + 1}`) === on,
      `switch the relay ${on ? "on" : "off"}`,
    );
  const random = new Random();
  const trips: Switching[] = [];
  while (trips.length < count) {
    setContact(true);
    await relayGoes(true);
    const at = now() + random.between(OPENS_AFTER_MS.least, OPENS_AFTER_MS.most);
    wire.changeAt(at, () => setContact(false));
    trips.push({ at, ...RELAY, on: false });
    await sleepUntil(at);
    await relayGoes(false);
  }
  const delays = delaysMs(trips, relayMoves(wire.exchanges));
  return { delays, missed: `${trips.length - delays.length} of ${trips.length}` };
}

/** @returns the cells of one line */
async function measure(nodes: readonly FlowNode[], count: number): Promise<(string | number)[]> {
  const panel = await startTrips(nodes);
  const { delays, missed } = await timeTrips(panel, count);
  await panel.stop();
  return [...spread(delays), missed, shortSilences(panel.wire.exchanges, panel.wire.line)];
}

export const interlock: Row = {
  title: "Contact to relay off through an interlock, while 8 modules overload 9600 baud",
  target: "p99 within the contact's poll period of 50 ms and three polls = 118.8 ms, also through other blocks",
  async run({ length }) {
    const print = table("trip", "median", "p99", "longest", "trips missed", "short silences");
    print("direct", ...(await measure([INTERLOCK], TRIPS * length)));
    print("through three blocks", ...(await measure(THROUGH_BLOCKS, TRIPS * length)));
    print("through a formula and a sequence", ...(await measure(THROUGH_SEQUENCE, TRIPS * length)));
  },
};
