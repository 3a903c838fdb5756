import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { alarm, ControlRig, interlock, needs } from "../support/control-rig";
import { rowsIn } from "../support/journal-rig";

const NODES = [alarm(), interlock({ demandTag: "want", conditions: [needs("a", "run", "false")] })];

describe("the journal of a plant", () => {
  afterEach(ControlRig.stop);

  it("holds who acknowledged, the stop, and the last off under its relay's name and station", async () => {
    const rig = await new ControlRig().run(...NODES);
    await rig.set({ a: true, want: true });
    await rig.tell("alarm", { ack: true, user: "ann" });
    await rig.set({ a: false });
    await rig.shutDown();
    const rows = rowsIn(join(rig.userDir, "rs485-io-journal")).filter(({ kind }) => kind !== "interlock");
    assert.deepEqual(
      rows.map(({ name, to, by, stationIds }) => [name, to, by, ...stationIds].join(" ").trim()),
      [
        "start",
        "Alarm unacked Alarm tab",
        "Alarm acked ann tab",
        "Alarm normal Alarm tab",
        "pump true Pump 1 tab",
        "stop",
        "pump false Pump 1 tab",
      ],
    );
  });

  it("stays in memory under readOnly", async () => {
    const rig = await new ControlRig({ settings: { readOnly: true } }).run();
    const [row] = await rig.api.journal.query({});
    await rig.shutDown();
    assert.deepEqual([row.name, readdirSync(rig.userDir)], ["start", []]);
  });
});
