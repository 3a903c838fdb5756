import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { rowWords } from "../../nodes/setup/editor/journal/words";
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

  it("keeps a trip, a latch and a reset apart from many quick starts", async () => {
    const conditions = [needs("a", "run", "false"), needs("b", "latch", "false")];
    const rig = await new ControlRig().run(interlock({ demandTag: "want", conditions }));
    for (let move = 0; move < 23; move++) await rig.set({ want: move % 2 === 0 }, 1000);
    for (const levels of [{ a: true }, { a: false }, { b: true }, { b: false }]) await rig.set(levels, 1000);
    await rig.tell("lock", { reset: true }, 1000);
    await rig.set({ want: false }, 1000);
    const rows = await rig.plant.journal.query({ kinds: ["interlock"], limit: 5 });
    assert.deepEqual(
      rows.reverse().map(({ from, to, value }) => [from, to, value]),
      [
        ["on", "blocked", "a"],
        ["blocked", "on", null],
        ["on", "latched", "b"],
        ["latched", "on", null],
        ["on", "off", null],
      ],
    );
  });

  it("names the node whose message gave a command, and nobody for a trip", async () => {
    const rig = await new ControlRig().run(interlock({ modes: true, conditions: [needs("a", "latch", "false")] }));
    await rig.tell("lock", { mode: "hand" });
    await rig.set({ a: true });
    await rig.set({ a: false });
    await rig.tell("lock", { reset: true });
    const rows = await rig.plant.journal.query({ name: "Pump 1" });
    const detailsOf = (wanted) => rowWords(rows.find(wanted), false).details.en;
    assert.equal(
      detailsOf(({ to }) => to === "hand"),
      "Setting · by Pump 1",
    );
    assert.equal(
      detailsOf(({ to }) => to === "latched"),
      "Interlock",
    );
    assert.equal(
      detailsOf(({ from }) => from === "latched"),
      "Interlock · by Pump 1",
    );
  });

  it("names each row's subject once in the sidebar", async () => {
    const rig = await new ControlRig().run(...NODES);
    await rig.set({ want: true });
    rig.relays.silent = true;
    await rig.advance(5000);
    const rows = await rig.plant.journal.query({ kinds: ["device", "relay", "interlock"] });
    assert.equal(new Set(rows.map(({ kind }) => kind)).size, 3);
    for (const row of rows) {
      const { title, text } = rowWords(row, false);
      assert.equal(`${title.en} ${text.en}`.split(row.name).length, 2, `${title.en} ${text.en}`);
    }
  });

  it("stays in memory under readOnly", async () => {
    const rig = await new ControlRig({ settings: { readOnly: true } }).run();
    const [row] = await rig.plant.journal.query({});
    await rig.shutDown();
    assert.deepEqual([row.name, readdirSync(rig.userDir)], ["start", []]);
  });
});
