import assert from "node:assert/strict";
import fs, { mkdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { mock } from "node:test";
import fc from "fast-check";
import { DAY_MS } from "../../../lib/base/fields";
import { pointsOf } from "../../../lib/history/query";
import { ArchiveThread } from "../../../lib/store/archive/link";
import { MOST_HISTORY_QUERIES } from "../../../lib/store/history/history";
import { decodeNumbers, encodeNumbers } from "../../../lib/store/history/numbers";
import { seeded } from "../../support/effort";
import { HistoryRig, MINUTE, NOON } from "../../support/history-rig";
import { withoutThread } from "../../support/journal-rig";

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

describe("the history", () => {
  let rig: HistoryRig;
  beforeEach(() => (rig = new HistoryRig()));
  afterEach(() => {
    mock.restoreAll();
    rig.remove();
  });

  describe("a minute", () => {
    it("has the least, the most, and a mean that is weighted by time", async () => {
      rig.start({ level: 1 });
      await rig.set("level", 1, 45_000);
      await rig.set("level", 5, 75_000);
      assert.deepEqual(await rig.read("level", 2), [
        [1, 2, 5],
        [5, 5, 5],
      ]);
    });

    it("counts true as 1, so that a relay's mean is its share of running time", async () => {
      rig.start({ pump: true });
      await rig.set("pump", true, 15_000);
      await rig.set("pump", false, 45_000);
      assert.deepEqual(await rig.read("pump", 1), [[0, 0.25, 1]]);
    });

    it("leaves out the time in which the tag was unknown, and is a gap if that was all of it", async () => {
      rig.start({ level: 4 });
      await rig.set("level", 4, 10_000);
      await rig.set("level", null, 160_000);
      await rig.set("level", 6, 5000);
      assert.deepEqual(await rig.means("level", 4), [4, null, 6, null]);
    });

    it("counts in a longer mean by the time for which it was known, which is stored too", async () => {
      rig.start({ pump: true });
      await rig.set("pump", true, 15_000);
      await rig.set("pump", null, 45_000);
      await rig.set("pump", false, 4 * MINUTE);
      const answer = await rig.start({}).history.read({ keys: ["pump"], from: NOON, to: NOON + 2 * MINUTE, points: 1 });
      assert.deepEqual(pointsOf(answer, 0), [{ time: NOON, min: 0, mean: 0.2, max: 1, known: 0.625 }]);
    });

    it("keeps a peak of no length, also as one point of a month and after a restart", async () => {
      rig.start({ level: 1 });
      await rig.set("level", 1, 90_000);
      rig.set("level", 99.5);
      await rig.set("level", 1, 10 * MINUTE);
      assert.deepEqual(await rig.start({}).read("level", 30 * 1440, { points: 1 }), [[1, 1, 99.5]]);
    });

    it("goes on through a deploy that adds one tag and removes another", async () => {
      rig.start({ gone: 1, kept: 2 });
      await rig.clock.advance(90_000);
      rig.record({ added: 7, kept: 4 });
      await rig.clock.advance(4 * MINUTE);
      rig.start({});
      assert.deepEqual(await rig.means("kept", 5), [2, 3, 4, 4, 4]);
      assert.deepEqual(await rig.means("added", 3), [null, 7, 7]);
      assert.deepEqual(await rig.means("gone", 3), [1, null, null]);
    });

    it("is not begun again by a wall clock that runs slow", async () => {
      rig.start({ level: 1 });
      await rig.clock.advance(30_000);
      rig.clock.epoch -= 20;
      await rig.clock.advance(4.75 * MINUTE);
      assert.deepEqual(await rig.start({}).means("level", 6), [1, 1, 1, 1, 1, null]);
    });
  });

  it("gives what an independent count gives, over changes, outages, deploys and restarts", async () => {
    const value = fc.option(fc.integer({ min: -5000, max: 5000 }).map((whole) => whole / 100));
    const step = fc.record({ value, seconds: fc.integer({ min: 1, max: 200 }), then: fc.nat(9) });
    let knownSpans = 0;
    const check = async (steps, minutesEach: number) => {
      rig.remove();
      rig = new HistoryRig().start({ level: steps[0].value });
      const seconds = [];
      for (const { value, seconds: count, then } of steps) {
        if (then === 0) rig.record({ [`new ${seconds.length}`]: 1, level: value });
        if (then === 1) rig.record({}).start({ level: value });
        await rig.set("level", value, count * 1000);
        seconds.push(...Array(count).fill(value));
      }
      const points = Math.ceil(seconds.length / 60 / minutesEach);
      const spans = await rig.read("level", points * minutesEach, { points });
      for (const [index, span] of spans.entries()) {
        const start = index * minutesEach * 60;
        const within = seconds.slice(start, start + minutesEach * 60).filter((one) => one !== null);
        // A value that changes on the stroke of a minute is in both minutes.
        const touching = [...within, seconds[start - 1] ?? NaN].filter((one) => !Number.isNaN(one));
        if (touching.length === 0) assert.equal(span, null);
        if (within.length === 0) continue;
        knownSpans++;
        const [min, mean, max] = span;
        assert.ok([Math.min(...within), Math.min(...touching)].includes(min), `least ${min}`);
        assert.ok([Math.max(...within), Math.max(...touching)].includes(max), `most ${max}`);
        const exact = within.reduce((sum, one) => sum + one, 0) / within.length;
        // The files keep a minute's known time to one percent.
        if (within.length >= 30)
          assert.ok(Math.abs(mean - exact) <= (max - min) * 0.04 + 1e-9, `mean ${mean}, not ${exact}`);
      }
    };
    const steps = fc.array(step, { minLength: 5, maxLength: 25 });
    await fc.assert(fc.asyncProperty(steps, fc.integer({ min: 1, max: 7 }), check), seeded(40));
    assert.ok(knownSpans > 100, `only ${knownSpans} spans were compared`);
  });

  describe("numbers", () => {
    const again = (values: number[]) => [
      ...decodeNumbers(Uint8Array.from(encodeNumbers(values)), new Float64Array(values.length)),
    ];

    it("come back as they were: readings, totals, 32-bit counts, and the very large and small", () => {
      const values = [NaN, 0, 2.53, -0.1, 12_345_678.901, 4_294_967_295, NaN, NaN, 3.4e38, 1.5e-12, 7, 7, 7];
      assert.deepEqual(again(values), values);
    });

    it("keep 7 digits of any other", () => {
      const check = (values: number[]) => {
        for (const [index, read] of again(values).entries())
          assert.ok(Math.abs(read - values[index]) <= Math.abs(values[index]) * 5.1e-7 + 1e-22, `${values[index]}`);
      };
      fc.assert(fc.property(fc.array(fc.double({ min: -1e300, max: 1e300, noNaN: true })), check), seeded(500));
    });
  });

  describe("its files", () => {
    it("are flushed once in five minutes, so a crash loses less than that", async () => {
      const flushes = mock.method(fs, "fsyncSync");
      rig.start({ level: 1 });
      await rig.clock.advance(15 * MINUTE - 1);
      assert.equal(flushes.mock.callCount(), 2);
      assert.deepEqual(await rig.start({}).means("level", 11), [...Array(10).fill(1), null]);
    });

    it("get the running minute at a shutdown, and both halves of a minute count", async () => {
      rig.start({ level: 2 });
      await rig.clock.advance(20_000);
      rig.record({});
      await rig.clock.advance(20_000);
      await rig.start({ level: 4 }).clock.advance(10_000);
      const [[min, mean, max]] = await rig.read("level", 1);
      assert.deepEqual([min, mean.toFixed(1), max], [2, "2.7", 4]);
    });

    it("are written by the real thread before the process ends, and read by it", async () => {
      const archive = new ArchiveThread();
      await rig.start({ level: 2 }, { archive }).clock.advance(2.5 * MINUTE);
      rig.record({});
      archive.waitForWrites();
      assert.equal(rig.files.length, 1);
      assert.deepEqual(await rig.means("level", 4), [2, 2, 2, null]);
    });

    it("are one for each day, with the format's version", async () => {
      await rig.start({ level: 2 }).clock.advance(13 * 60 * MINUTE);
      assert.deepEqual(rig.files, [join(rig.folder, "2027-01-04.0.bin"), join(rig.folder, "2027-01-05.720.bin")]);
      const header = readFileSync(rig.files[1], "latin1").split("\n")[0];
      assert.equal(header, '{"format":"rs485-io-history","version":1,"ranMs":43200000}');
      assert.deepEqual(await rig.start({}).means("level", 780), Array(780).fill(2));
    });

    /** Starts on a folder that holds only this file, given in base64. @returns when its first minute begins */
    function startOn(stored: string) {
      mkdirSync(rig.folder);
      writeFileSync(join(rig.folder, "2027-01-04.0.bin"), Buffer.from(stored, "base64"));
      rig.start({});
      return Date.UTC(2027, 0, 4, 12);
    }

    it("of format 1 open whole. These bytes are never made anew", async () => {
      const stored =
        "eyJmb3JtYXQiOiJyczQ4NS1pby1oaXN0b3J5IiwidmVyc2lvbiI6MSwicmFuTXMiOjB9ChkAAABbImxldmVsIiwi5rO1IiwidG90YWwiXav/QgAAAJCGyQEFJVQXAAAALwAAADoAAAABZAAAZGQXCxY0FvoDFwsAAAEAABgIttcAAgAWMhgCAgDp5AAXqrTedXJeKQAAAJWGyQEBM6UXAAAAHAAAACEAAAAAGAiF+QACAI9fABeqtN51cl4=";
      const from = startOn(stored);
      assert.deepEqual(await rig.read("level", 1, { from }), [[-0.5, 0.26, 2.53]]);
      assert.deepEqual(await rig.means("level", 7, { from }), [0.26, -0.5, null, 4, 4, 4, null]);
      assert.deepEqual(await rig.means("泵", 2, { from }), [0.25, 0]);
      assert.deepEqual(await rig.means("total", 6, { from }), Array(6).fill(12_345_678.9));
    });

    it("of format 1 keep how much of a minute was known. These bytes are never made anew either", async () => {
      const stored =
        "eyJmb3JtYXQiOiJyczQ4NS1pby1oaXN0b3J5IiwidmVyc2lvbiI6MSwicmFuTXMiOjB9CgoAAABbInB1bXAiXbusIAAAAJCGyQEFlDYPAAAAARkAZGRkGAIAAAEAAAIAqfU=";
      const from = startOn(stored);
      const answer = await rig.history.read({ keys: ["pump"], from, to: from + 3 * MINUTE, points: 3 });
      assert.deepEqual(
        pointsOf(answer, 0).map(({ mean, known }) => [mean, known]),
        [
          [1, 0.25],
          [null, 0],
          [0, 1],
        ],
      );
    });

    it("give a gap and never a wrong value, wherever one is torn or has a bad byte", async () => {
      rig.start({ first: 5, level: 1 });
      await rig.play("level", upTo(10));
      const [path] = rig.files;
      const whole = readFileSync(path);
      const right = await rig.start({}).read("level", 10);
      let gaps = 0;
      for (let place = 0; place < whole.length; place++) {
        const flipped = Buffer.from(whole);
        flipped[place] ^= 0x10;
        for (const content of [whole.subarray(0, place), flipped, Buffer.from(whole).fill(0, place)]) {
          writeFileSync(path, content);
          const read = await rig.start({}).read("level", 10);
          for (const [minute, span] of read.entries()) if (span) assert.deepEqual(span, right[minute], `byte ${place}`);
          gaps += Number(read.includes(null));
        }
      }
      assert.ok(gaps > 2 * whole.length, `${gaps} gaps`);
    });

    it("go on after a torn end in silence, and name a damaged file once", async () => {
      await rig.start({ level: 1 }).clock.advance(10 * MINUTE);
      const [path] = rig.files;
      truncateSync(path, statSync(path).size - 3);
      await rig.start({ level: 2 }).clock.advance(5 * MINUTE);
      assert.deepEqual([await rig.means("level", 15, { points: 3 }), rig.said], [[1, null, 2], []]);
      const content = readFileSync(rig.files[1]);
      writeFileSync(rig.files[1], content.fill(9, content.length - 3));
      await rig.means("level", 15);
      assert.deepEqual(await rig.means("level", 15, { points: 3 }), [1, null, null]);
      assert.match(rig.said.join("|"), /^A part of [^|]*\.5\.bin is damaged[^|]*$/);
    });

    it("name a file whose keys are damaged, wherever the bad byte is", async () => {
      await rig.start({ level: 1 }).clock.advance(5 * MINUTE);
      const [path] = rig.files;
      const whole = readFileSync(path);
      const start = whole.indexOf("\n") + 1;
      const keyBytes = 4 + whole.readUInt32LE(start);
      for (let place = start; place < start + keyBytes; place++) {
        const flipped = Buffer.from(whole);
        flipped[place] ^= 0x10;
        writeFileSync(path, flipped);
        assert.deepEqual(await rig.start({}).means("level", 1), [null]);
      }
      assert.equal(rig.said.filter((text) => /is damaged/.test(text)).length, keyBytes);
    });

    it("go on when their folder is deleted", async () => {
      await rig.start({ level: 1 }).clock.advance(5 * MINUTE);
      rmSync(rig.folder, { recursive: true });
      await rig.clock.advance(10 * MINUTE);
      assert.deepEqual(rig.said, []);
      assert.deepEqual(await rig.start({}).means("level", 15, { points: 3 }), [null, 1, 1]);
    });

    it("are pruned by their running time, so a clock that steps deletes nothing", async () => {
      await rig.start({ level: 1 }).clock.advance(5 * MINUTE);
      for (const days of [4000, -8000, 4000]) {
        rig.clock.epoch += days * DAY_MS;
        await rig.clock.advance(5 * MINUTE);
      }
      assert.deepEqual(await rig.means("level", 5), [1, 1, 1, 1, 1]);
      assert.deepEqual(await rig.means("level", 3, { from: NOON + 4000 * DAY_MS + 5 * MINUTE }), [null, 1, 1]);

      const minutes = 92 * 1440;
      writeFileSync(join(rig.folder, `2027-04-06.${minutes}.bin`), "");
      await rig.start({ level: 2 }).clock.advance(5 * MINUTE);
      assert.deepEqual(await rig.means("level", 5), Array(5).fill(null));
      assert.equal(rig.files.length, 2);
    });

    it("are pruned to 200 MB, the oldest first", async () => {
      for (const level of [1, 2, 3]) await rig.start({ level }).clock.advance(5 * MINUTE);
      for (const path of rig.files.slice(0, 2)) truncateSync(path, 101e6);
      await rig.start({ level: 4 }).clock.advance(5 * MINUTE);
      assert.deepEqual(await rig.means("level", 20, { points: 4 }), [null, 2, 3, 4]);
    });

    it("keep the peaks of both runs through a time that the clock repeats", async () => {
      await rig.start({ level: 1 }).clock.advance(5 * MINUTE);
      rig.clock.epoch -= 5 * MINUTE;
      await rig.set("level", 9, 10 * MINUTE);
      assert.deepEqual(await rig.read("level", 1, { from: NOON + 2 * MINUTE }), [[1, 5, 9]]);
    });
  });

  describe("when it cannot write", () => {
    it("says once that the disk is full, and then writes the last hour", async () => {
      const realWrite = fs.writeFileSync;
      await rig.start({ level: 1 }).clock.advance(5 * MINUTE);
      const full = mock.method(fs, "writeFileSync", (file, content) => {
        realWrite(file, content.subarray(0, 9));
        throw Object.assign(new Error("no space"), { code: "ENOSPC" });
      });
      await rig.clock.advance(70 * MINUTE);
      assert.match(rig.said.join("|"), /^The history in [^|]*ENOSPC[^|]*$/);
      assert.equal(rig.history.fault.code, "history-failed");
      assert.ok(rig.files.length <= 2, `${rig.files.length} files`);
      const kept = [1, null, null, ...Array(12).fill(1)];
      assert.deepEqual(await rig.means("level", 75, { points: 15 }), kept);
      full.mock.restore();
      await rig.clock.advance(5 * MINUTE);
      assert.deepEqual([rig.history.fault, rig.said.length], [undefined, 2]);
      assert.deepEqual(await rig.start({}).means("level", 80, { points: 16 }), [
        1,
        null,
        null,
        null,
        ...Array(12).fill(1),
      ]);
    });

    it("leaves the last 10 MB of a disk to others", async () => {
      mock.method(fs, "statfsSync", () => ({ blocks: 1e6, bavail: 2400, bsize: 4096 }));
      await rig.start({ level: 1 }).clock.advance(10 * MINUTE);
      assert.deepEqual(rig.files, []);
      assert.match(rig.said.join("|"), /^The history is not written[^|]*less than 10 MB free[^|]*$/);
    });

    it("says that the disk has stalled, and bounds the queries that wait", async () => {
      let release;
      const stall = new Promise((resolve) => (release = resolve));
      const history = (place) => {
        const link = withoutThread.history(place);
        return { run: (task) => stall.then(() => link.run(task)) };
      };
      await rig.start({ level: 1 }, { archive: { ...withoutThread, history } }).clock.advance(20 * MINUTE);
      assert.match(rig.said.join("|"), /^The history's disk does not answer[^|]*$/);
      const waiting = upTo(MOST_HISTORY_QUERIES).map(() => rig.means("level", 20));
      await assert.rejects(rig.means("level", 20), { code: "queue-full" });
      release();
      for (const means of await Promise.all(waiting)) assert.deepEqual(means, Array(20).fill(1));
    });

    it("only reads with readOnly, and leaves a later version's files alone", async () => {
      await rig.start({ level: 1 }).clock.advance(5 * MINUTE);
      await rig.start({ level: 2 }, { readOnly: true }).clock.advance(5 * MINUTE);
      assert.deepEqual(await rig.means("level", 10, { points: 2 }), [1, 2]);
      writeFileSync(join(rig.folder, "2027-01-04.99.bin"), '{"format":"rs485-io-history","version":2}\n');
      await rig.start({ level: 3 }).clock.advance(5 * MINUTE);
      assert.deepEqual(await rig.means("level", 15, { points: 3 }), [1, null, 3]);
      assert.equal(rig.files.length, 2);
      assert.match(rig.said.join("|"), /readOnly: true[^|]*\|[^|]*format version 2[^|]*$/);
    });

    it("does not pass off a folder that it cannot read as a gap", async () => {
      mkdirSync(join(rig.folder, "2027-01-04.0.bin"), { recursive: true });
      await assert.rejects(rig.start({ level: 1 }).means("level", 5), { code: "history-failed", message: /EISDIR/ });
    });
  });
});
