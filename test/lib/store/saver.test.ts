import assert from "node:assert/strict";
import { VirtualClock } from "../../../lib/base/virtual-clock";
import { Saver } from "../../../lib/store/saver";
import { FakeDisk } from "../../support/fake-disk";

const PATH = "/user/state.json";
const DAY_MS = 86_400_000;

describe("saving the state", () => {
  let clock;
  let disk;
  let saver;
  let state;
  let errors;
  beforeEach(() => {
    clock = new VirtualClock(0);
    disk = new FakeDisk(clock);
    errors = [undefined];
    const report = (error) => error === errors.at(-1) || errors.push(error);
    saver = new Saver({ clock, writer: disk, path: PATH, text: () => state, report, blocks: () => 0 });
  });

  /** @returns how long the caller was held up */
  function change(text, urgent = false) {
    const start = clock.now();
    state = text;
    saver.noteChange(urgent);
    saver.save();
    return clock.now() - start;
  }
  const texts = () => [...disk.files.values()].map(({ text }) => text);
  const flushed = () => (disk.files.get(PATH)?.flushed ? disk.files.get(PATH).text : undefined);

  it("has written a latch when it returns, even while an earlier text is being flushed", () => {
    Object.assign(disk, { writeMs: 3, fsyncMs: 700 });
    change("alarm");
    assert.deepEqual([change("latch", true), texts()], [3, ["alarm", "latch"]]);
  });

  it("says that a change is saved when it has been flushed, and not when an earlier text has", async () => {
    Object.assign(disk, { writeMs: 3, fsyncMs: 700 });
    const found = [];
    for (const text of ["1", "2", "3"]) {
      change(text, true);
      void saver.saved().then((error) => found.push(error ?? Number(flushed()) >= Number(text)));
      await clock.advance(100);
    }
    assert.deepEqual(found, []);
    await clock.advance(3000);
    assert.deepEqual(found, [true, true, true]);
  });

  it("saves a total within its time however large the state is, and runs up no debt by that", async () => {
    const padding = " ".repeat(100_000);
    for (let second = 1; second <= 3600; second++) {
      state = second + padding;
      saver.noteChange(false, 45_000);
      saver.save();
      await clock.advance(1000);
      assert.ok(second - parseInt(flushed()) <= 45, `at ${second} s`);
    }
    assert.ok(disk.counts.writes < 100, `${disk.counts.writes} writes`);
    await clock.advance(300_000);
    change("alarm");
    assert.ok(texts().includes("alarm"));
  });

  it("does nothing while nothing changes", async () => {
    change("latch", true);
    for (let pass = 0; pass < 100; pass++) saver.save();
    saver.flush();
    saver.flush();
    await clock.advance(DAY_MS);
    assert.deepEqual(disk.counts, { writes: 1, bytes: 5, fsyncs: 2 });
  });

  it("waits 20 ms at most for all the trips during a write of 2 s, and then saves the newest", async () => {
    disk.writeMs = 2000;
    let waited = 0;
    for (let trip = 1; trip <= 50; trip++) waited += change(`latch ${trip}`, true);
    assert.ok(waited > 10 && waited <= 20, `${waited} ms`);
    await clock.advance(4000);
    assert.deepEqual([flushed(), disk.counts.writes, errors], ["latch 50", 2, [undefined]]);
  });

  for (const urgent of [false, true]) {
    it(`has a latch in the flushed file within two slow flushes, amid ${urgent ? "latches" : "chatter"}`, async () => {
      disk.fsyncMs = 700;
      const latchedAt = [];
      for (let step = 0; step < 400; step++) {
        const latches = step % 23 === 1;
        if (latches) latchedAt.push(clock.now());
        change(`${latchedAt.length} ${step}`, latches || urgent);
        await clock.advance(50);
        const due = latchedAt.filter((time) => time + 1400 <= clock.now()).length;
        assert.ok(parseInt(flushed() ?? "0") >= due, `latch ${due} at ${clock.now()} ms`);
      }
      assert.ok(parseInt(flushed()) >= 17);
    });
  }

  for (const bytes of [200, 12_000, 100_000]) {
    it(`keeps a day of chatter on a state of ${bytes} bytes within 10,000 flushes and 50 MB`, async () => {
      const [open, closed] = ["o", "c"].map((letter) => letter.repeat(bytes));
      for (let second = 0; second < DAY_MS / 1000; second++) {
        change(second % 2 ? open : closed);
        await clock.advance(1000);
      }
      const { writes, fsyncs, bytes: total } = disk.counts;
      assert.ok(writes > 300 && fsyncs <= 10_000 && total <= 50e6, JSON.stringify(disk.counts));
      change("latch", true);
      assert.ok(texts().includes("latch"));
    });
  }

  it("saves ten changes after a quiet time at once, and a later one within 30 s", async () => {
    for (const round of [1, 2]) {
      for (let step = 1; step <= 12; step++) change(`${round}.${step}`);
      await clock.advance(29_000);
      assert.equal(flushed(), `${round}.10`);
      await clock.advance(1000);
      assert.equal(flushed(), `${round}.12`);
      await clock.advance(300_000);
    }
  });

  it("flushes a change that was put off, for a shutdown, and sets no timer for later", async () => {
    disk.fsyncMs = 3;
    for (let step = 1; step <= 12; step++) change(`${step}`);
    saver.flush();
    assert.deepEqual([flushed(), texts()], ["12", ["12"]]);
    await clock.advance(10);
    assert.equal(clock.pendingTimers, 0);
  });

  it("holds a shutdown's offs up for 20 ms at most, and leaves every change with the writer", async () => {
    disk.writeMs = 2000;
    change("first", true);
    change("second", true);
    const start = clock.now();
    saver.flush();
    assert.ok(clock.now() - start <= 20);
    disk.waitWhile(() => true, clock, 5000);
    assert.equal(flushed(), "second");
  });

  it("gives a dead disk 5 s when it is closed", () => {
    disk.writeMs = DAY_MS;
    const waited = change("latch", true);
    saver.close();
    assert.equal(clock.now() - waited, 5000);
  });

  it("reports a failing flush once, keeps the old file, and recovers", async () => {
    change("old");
    await clock.advance(0);
    disk.fsyncError = "EIO";
    change("new", true);
    await clock.advance(5000);
    assert.deepEqual([flushed(), errors], ["old", [undefined, "EIO"]]);
    disk.fsyncError = undefined;
    await clock.advance(1000);
    assert.deepEqual([flushed(), errors], ["new", [undefined, "EIO", undefined]]);
  });

  describe("on an emulated Windows", () => {
    beforeEach(() => Object.assign(disk, { windows: true, fsyncMs: 50 }));

    it("saves quick changes while the first is open for its flush", async () => {
      for (const text of ["first", "second", "third"]) {
        change(text, true);
        assert.ok(texts().includes(text), text);
      }
      await clock.advance(100);
      assert.deepEqual([flushed(), texts(), errors], ["third", ["third"], [undefined]]);
    });

    it("keeps a draft while another program has the file open, and replaces the file afterwards", async () => {
      change("old");
      await clock.advance(100);
      const backup = disk.openSync(PATH);
      change("new", true);
      await clock.advance(2500);
      assert.deepEqual(texts(), ["old", "new"]);
      disk.closeSync(backup);
      await clock.advance(1100);
      assert.deepEqual([texts(), errors], [["new"], [undefined, "EPERM", undefined]]);
    });
  });
});
