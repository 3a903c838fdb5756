import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writerThread } from "../../lib/store/writer-thread";
import { alarm, ControlRig, interlock, needs } from "../support/control-rig";
import { FlowRig } from "../support/flow-rig";
import { FullDisk } from "../support/full-disk";

const LOCK = interlock({ demandTag: "want", conditions: [needs("a", "latch")] });
const OTHER = interlock({ id: "two", name: "Pump 2", output: "other", demandTag: "want", modes: true });

describe("flows on a full disk", () => {
  const { write, waitWhile } = writerThread;
  let disk: FullDisk;
  let rig: ControlRig;
  beforeEach(async () => {
    disk = new FullDisk();
    Object.assign(writerThread, { write: disk.write.bind(disk), waitWhile: disk.waitWhile.bind(disk) });
    rig = new ControlRig();
    await rig.set({ a: true, want: true }, 0);
  });
  afterEach(async () => {
    await FlowRig.stop();
    Object.assign(writerThread, { write, waitWhile });
  });

  async function trip() {
    await rig.set({ a: false });
    await rig.set({ a: true });
  }

  const ENDS = {
    "a shutdown": () => rig.shutDown(),
    "a kill": async () => {
      const asKilled = mkdtempSync(join(tmpdir(), "rs485-killed-"));
      cpSync(rig.userDir, asKilled, { recursive: true });
      await rig.shutDown();
      rmSync(rig.userDir, { recursive: true });
      cpSync(asKilled, rig.userDir, { recursive: true });
      rmSync(asKilled, { recursive: true });
    },
  };
  for (const [how, end] of Object.entries(ENDS)) {
    it(`keep a latch and a mode through ${how}, and then a reset`, async () => {
      await rig.run(LOCK, OTHER);
      await rig.tell("two", { mode: "auto" });
      assert.deepEqual(rig.moved(), ["pump on", "other on"]);
      disk.freeBlocks = 0;
      await trip();
      await rig.tell("two", { mode: "off" });
      await end();
      rig.moved();
      await rig.run(LOCK, OTHER);
      assert.deepEqual([rig.moved(), rig.text()], [[], "latched: a · ready for a reset"]);
      await rig.tell("lock", { reset: true });
      await end();
      rig.moved();
      await rig.run(LOCK, OTHER);
      assert.deepEqual(rig.moved(), ["pump on"]);
    });
  }

  it("keep the latches of 500 alarms that rise together, and say once that the disk is full", async () => {
    const alarms = Array.from({ length: 500 }, (_, n) =>
      alarm({ id: `a${n}`, name: `A${n}`, source: "b", latch: true }),
    );
    await rig.run(LOCK);
    await rig.redeploy(LOCK, ...alarms);
    disk.freeBlocks = 0;
    await rig.set({ b: true });
    await rig.set({ b: false });
    await trip();
    assert.deepEqual(
      rig.logged("error").map((line) => /disk .* is full/.test(line)),
      [true],
    );
    disk.freeBlocks = Infinity;
    await rig.restart(LOCK, ...alarms);
    const entries = Object.values(JSON.parse(readFileSync(rig.statePath, "utf8")).blocks);
    assert.equal(entries.filter(({ latched }) => latched).length, 501);
  });

  describe("that was full before a reserve could be made", () => {
    const LIMIT = { id: "limit", type: "io-tag", name: "Limit", kind: "number", stored: true, initial: 1 };
    beforeEach(() => (disk.freeBlocks = 0));

    it("start latched after a latch in the very first save, until a reset has been saved", async () => {
      await rig.run(LOCK);
      assert.match(rig.text(), /^state not saved/);
      await trip();
      await ENDS["a kill"]();
      await rig.run(LOCK);
      disk.freeBlocks = Infinity;
      await rig.restart(LOCK);
      assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
      await rig.tell("lock", { reset: true });
      await rig.restart(LOCK);
      assert.deepEqual(rig.moved(), ["pump on", "pump off", "pump on"]);
    });

    it("start latched after a latch, say why, and keep their setpoints", async () => {
      writeFileSync(rig.statePath, '{"version": 2, "blocks": {"limit": {"kind": "tag", "value": 7}}, "lost": []}');
      await rig.run(LOCK, LIMIT);
      await trip();
      await rig.shutDown();
      disk.freeBlocks = Infinity;
      rig.log.length = 0;
      await rig.run(LOCK, LIMIT);
      assert.deepEqual([rig.moved(), rig.last("limit")], [["pump on", "pump off"], 7]);
      assert.deepEqual(
        rig.logged("error").map((line) => /may be out of date/.test(line)),
        [true],
      );
    });

    it("latch nothing if nothing had changed", async () => {
      await rig.run(LOCK);
      await rig.advance(3000);
      await rig.restart(LOCK);
      assert.deepEqual(rig.moved(), ["pump on", "pump off", "pump on"]);
    });
  });
});
