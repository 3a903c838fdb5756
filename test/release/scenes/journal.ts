// Starts Node-RED beside a journal's folder. 0.2.0/journal/answers.json holds what release 0.2.0 read from it.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { FlowRig } from "../../support/flow-rig";
import { FIXTURES } from "../fixtures";
import { request } from "./admin";

export const JOURNAL = "rs485-io-journal";

/** After the last recorded row. */
const LATER = Date.UTC(2026, 0, 5);
const FLOW = [{ id: "events", type: "io-events" }];

export function besideJournal() {
  const rig = new FlowRig();
  rig.clock.epoch = LATER;
  cpSync(join(FIXTURES, "0.2.0", "journal", JOURNAL), join(rig.userDir, JOURNAL), { recursive: true });
  return rig;
}

/** Starts, lets the journal write rows of its own, reads the old ones, and shuts down. */
export async function readJournal(rig: FlowRig) {
  await rig.start(FLOW, 5000);
  const get = async (path: string) => (await request(rig, "GET", path)).body;
  const { rows } = await get(`journal?to=${LATER - 1}&limit=2000`);
  const { alarms } = await get("journal/frequent");
  const { days, megabytes, fault = null } = await get("journal/state");
  const all = (await get("journal?limit=2000")).rows;
  await rig.shutDown();
  return { rows, alarms, days, megabytes, fault, goesOn: all[0].time >= LATER && all[0].seq > rows[0].seq };
}
