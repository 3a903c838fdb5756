// The journal in a real Node-RED process, with its real thread.
import assert from "node:assert/strict";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { rowsIn } from "../support/journal-rig";
import { NodeRedProcess } from "../support/node-red-process";

const SETS = 60;
const FLOWS = [
  { id: "tab", type: "tab", label: "North" },
  { id: "set", type: "inject", z: "tab", props: [], wires: [["limit"]] },
  { id: "limit", type: "io-tag", z: "tab", name: "Limit", kind: "number", stored: true, initial: 0, wires: [] },
];

describe("the journal in Node-RED's process", () => {
  let red: NodeRedProcess;
  after(() => red?.dispose());

  it("has all but the last 5 s after kill -9, an open fold included, and goes on after it", async function () {
    this.timeout(120_000);
    red = await NodeRedProcess.start({ flows: FLOWS.map((node) => ({ x: 0, y: 0, ...node })) });
    for (let payload = 1; payload <= SETS; payload++) await red.inject("set", { payload });
    await red.inject("set", { payload: 99, user: "ann" });
    await sleep(5000);
    await red.kill();
    await red.restart();
    await red.stop();
    const rows = rowsIn(join(red.userDir, "rs485-io-journal"));
    const [fold, person, ...system] = rows.slice(-4);
    assert.deepEqual([fold.to, fold.count, person.by], [SETS, SETS - 20, "ann"]);
    assert.deepEqual([system.map(({ name }) => name), rows.length], [["start", "stop"], 25]);
  });
});
