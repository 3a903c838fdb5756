import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { VirtualClock } from "../../../lib/base/virtual-clock";
import { STORED_SHAPES } from "../../../lib/control/blocks";
import { LOST } from "../../../lib/store/block-store";
import { StoredState } from "../../../lib/store/stored-state";
import { FullDisk, OVER_QUOTA } from "../../support/full-disk";

const BLOCKS = [{ id: "lock", kind: "interlock" }];
const latchedBy = (tag: string) => ({ latched: true, latchedBy: tag, firstOut: null, demand: false, stopped: false });

describe("the reserve for the stored state", () => {
  let folder;
  let path;
  let disk: FullDisk;
  let stored: StoredState;
  let clock: VirtualClock;
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), "rs485-reserve-"));
    path = join(folder, "state.json");
    disk = new FullDisk();
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  /** A new process, after a kill. @returns what the interlock is latched by */
  function start() {
    disk.restart();
    clock = new VirtualClock();
    stored = new StoredState(clock, STORED_SHAPES, { own: path, common: path }, disk);
    stored.takeDamage(BLOCKS);
    stored.reserveFor(BLOCKS.length);
    const entry = stored.take("interlock", "lock");
    stored.save();
    return entry?.latchedBy;
  }
  function latch(tag: string) {
    stored.set("interlock", "lock", latchedBy(tag), ["latchedBy"]);
    stored.save();
  }
  const inFile = () => JSON.parse(readFileSync(path, "utf8")).blocks.lock?.latchedBy;

  const FULL = {
    "is full": { freeBlocks: 0 },
    "is over its quota": { freeBlocks: 0, error: OVER_QUOTA },
    "says at the flush that it is full": { failsAtFlush: true },
  };
  for (const [how, change] of Object.entries(FULL)) {
    it(`takes save after save while the disk ${how}, and gives way to the file afterwards`, async () => {
      start();
      Object.assign(disk, change);
      for (const tag of ["a long name", "b", "c"]) {
        latch(tag);
        await stored.saved();
        assert.equal(start(), tag);
      }
      Object.assign(disk, { freeBlocks: Infinity, failsAtFlush: false });
      latch("d");
      assert.deepEqual([inFile(), start(), stored.unsaved], ["d", "d", undefined]);
      assert.deepEqual(readdirSync(folder), ["state.json", "state.json.reserve-1", "state.json.reserve-2"]);
    });
  }

  it("grows with the state", () => {
    start();
    latch("x".repeat(50_000));
    disk.freeBlocks = 0;
    latch("y".repeat(90_000));
    assert.equal(start()?.length, 90_000);
  });

  it("does not pass an older state off as the newest when the state has outgrown it", () => {
    start();
    disk.freeBlocks = 0;
    latch("a");
    latch("x".repeat(50_000));
    disk.restart();
    const next = new StoredState(clock, STORED_SHAPES, { own: path, common: path }, disk);
    next.takeDamage(BLOCKS);
    assert.equal(next.take("interlock", "lock"), LOST);
  });

  it("costs a disk with room nothing once it is made, and a full one two flushes for a save", async () => {
    start();
    const costOf = async (tag: string) => {
      Object.assign(disk.counts, { bytes: 0, flushes: 0 });
      latch(tag);
      await clock.advance(60_000);
      return { ...disk.counts };
    };
    assert.deepEqual(await costOf("a"), { bytes: statSync(path).size, flushes: 2 });
    disk.freeBlocks = 0;
    assert.equal((await costOf("b")).flushes, 2);
  });

  it("gives the last save or the one that was cut off, wherever a kill falls as the disk fills and empties", () => {
    const step = fc.record({ full: fc.boolean(), killAfter: fc.option(fc.nat(3), { nil: undefined, freq: 2 }) });
    let cutOff = 0;
    const run = (steps) => {
      for (const name of readdirSync(folder)) rmSync(join(folder, name));
      disk.freeBlocks = Infinity;
      let last = start();
      for (const [index, { full, killAfter }] of steps.entries()) {
        const tag = String(index).repeat(1 + (index % 3) * 500);
        disk.freeBlocks = full ? 0 : Infinity;
        disk.writesLeft = killAfter ?? Infinity;
        latch(tag);
        const allowed = disk.killed ? [last, tag] : [tag];
        if (disk.killed) cutOff++;
        last = killAfter === undefined ? tag : start();
        assert.ok(allowed.includes(last), `step ${index}`);
      }
      assert.equal(start(), last);
    };
    fc.assert(fc.property(fc.array(step, { minLength: 4, maxLength: 9 }), run), { seed: 1, numRuns: 60 });
    assert.ok(cutOff > 50, `${cutOff} saves were cut off`);
  });
});
