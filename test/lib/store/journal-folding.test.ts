import assert from "node:assert/strict";
import fs, { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { verbatim } from "../../../lib/base/text";
import { ALLOWANCE, QUIET_MS } from "../../../lib/store/journal/tail";
import { JournalRig, rowsIn } from "../../support/journal-rig";

const ALARM = { kind: "alarm", id: "a1", by: "Float" } as const;
const eventsIn = (rows) => rows.reduce((total, { count = 1 }) => total + count, 0);

describe("the journal's folding", () => {
  let rig: JournalRig;
  beforeEach(() => void (rig = new JournalRig().start()));
  afterEach(() => rig.remove());

  const rows = (query = {}) => rig.journal.query({ limit: 1000, ...query });
  async function chatter(times: number, ms = 200) {
    for (let index = 0; index < times; index++)
      await rig.emit("Float", { ...ALARM, to: index % 2 ? "returned" : "unacked" }, ms);
  }

  it("counts every event of hours of chatter in a few rows, and ends on the last state", async () => {
    await rig.emit("before");
    await chatter(261, 30_000);
    const all = await rows({ name: "Float" });
    // It earns 6 more rows while it uses up its allowance, and the two hours after that are 8 folds.
    assert.deepEqual([all.length, eventsIn(all), all[0].to], [ALLOWANCE.point + 6 + 8, 261, "unacked"]);
    assert.equal(all[1].time - all[1].since, 870_000);
    assert.equal((await rig.names()).at(-1), "before");
  });

  it("folds nothing of a pump that starts every five minutes, nor of many points at once", async () => {
    for (let index = 0; index < 60; index++) await rig.emit("pump", { kind: "interlock" }, 150_000);
    for (let index = 0; index < 300; index++) void rig.emit("level", { stationIds: [`${index}`] }, 0);
    await rig.clock.advance(5000);
    assert.equal(rowsIn(rig.folder).length, 360);
  });

  it("gives a point its own rows again after a quiet time", async () => {
    await chatter(30);
    await rig.clock.advance(QUIET_MS);
    await chatter(1);
    assert.deepEqual(
      (await rows({ limit: 2 })).map(({ count }) => count),
      [undefined, 10],
    );
  });

  it("keeps each acknowledgement in its place, with or without a user", async () => {
    await chatter(30);
    for (let index = 0; index < 30; index++) {
      await chatter(3);
      await rig.emit("Float", { ...ALARM, to: "acked", by: index % 6 ? "Float" : "ann" }, 200);
    }
    const all = await rows();
    assert.equal(all.filter(({ to, count }) => to === "acked" && !count).length, 30);
    assert.deepEqual([all[0].to, all[1].count, eventsIn(all)], ["acked", 100, 150]);
  });

  it("folds a flow's flood of commands, but not a person's command to the same relay", async () => {
    for (let index = 0; index < 300; index++)
      await rig.emit("pump", { kind: "relay", to: index % 2 === 0, by: index === 250 ? "ann" : "timer" }, 100);
    const [flood, person] = await rows();
    assert.deepEqual(
      [flood.count, flood.to, person.by, person.count],
      [299 - ALLOWANCE.commands, false, "ann", undefined],
    );
  });

  describe("of an interlock whose permissive chatters", () => {
    const change = (from, to, value, text, ms = 500) =>
      rig.emit("Pump", { kind: "interlock", id: "p", by: "Pump", from, to, value, text: verbatim(text) }, ms);
    async function trips(times: number, cause = (): string => "blocked: doors (door 1 is open)") {
      for (let index = 0; index < times; index++) {
        await change("on", "blocked", "doors", cause());
        await change("blocked", "on", null, "on");
      }
    }

    it("counts the same trip in a row that names it", async () => {
      await trips(50);
      const [, { to, value, count }] = await rows();
      assert.deepEqual([to, value, count], ["blocked", "doors", 50 - ALLOWANCE.point]);
    });

    it("keeps a row for a latch, for another first-out and for another cause behind the same", async () => {
      await trips(50);
      const others = [
        ["on", "latched", "overload", "latched: overload"],
        ["on", "off", "stop", "blocked: stop is true"],
        ["on", "blocked", "doors", "blocked: doors (door 2 is open)"],
      ] as const;
      for (const [from, to, value, text] of others) {
        await change(from, to, value, text);
        await trips(5);
      }
      const single = (await rows()).filter(({ count }) => !count).map(({ text }) => text.en);
      assert.deepEqual(
        single.slice(0, 3).reverse(),
        others.map(([, , , text]) => text),
      );
    });

    const CAUSES = {
      "stays the same": () => "blocked: doors",
      "names the time": () => `blocked: it is minute ${Math.floor(rig.clock.now() / 60_000)}`,
      "is never the same": () => `blocked: not above ${rig.clock.now()}`,
    };
    for (const [how, cause] of Object.entries(CAUSES)) {
      it(`stays within 10,000 flushes a day if its cause ${how}`, async () => {
        const realFlush = fs.fsyncSync;
        let flushes = 0;
        fs.fsyncSync = () => void flushes++;
        try {
          await trips(1800, cause);
        } finally {
          fs.fsyncSync = realFlush;
        }
        assert.ok(flushes * 48 <= 10_000, `${flushes} in half an hour`);
        assert.equal(eventsIn(await rows()), 3600);
      });
    }
  });

  it("keeps a row for a new fault of a module that comes and goes", async () => {
    for (const text of [...Array(30).fill("no reply"), "bad frames", "no reply"])
      await rig.emit("module", { text: verbatim(text) });
    assert.deepEqual(
      (await rows({ limit: 2 })).map(({ text }) => text.en),
      ["no reply", "bad frames"],
    );
  });

  it("loses no count to a crash, or to a second one, and repeats none", async () => {
    await chatter(50);
    await rig.emit("behind");
    const before = await rows();
    assert.deepEqual([eventsIn(before), rowsIn(rig.folder).length], [51, ALLOWANCE.point]);
    assert.deepEqual(await rig.start().journal.query({}), before);
    await rig.emit("after");
    assert.deepEqual((await rig.start().journal.query({})).slice(1), before);
  });

  describe("while a fold only counts on", () => {
    const realFlush = fs.fsyncSync;
    let flushes;
    beforeEach(async () => {
      await chatter(50);
      await rig.clock.advance(5000);
      flushes = 0;
      fs.fsyncSync = () => void flushes++;
      await chatter(600);
      await rig.clock.advance(5000);
    });
    afterEach(() => void (fs.fsyncSync = realFlush));
    const afterCrash = async () => eventsIn(await rig.start().journal.query({}));

    it("flushes nothing, and loses no count to a crash", async () => {
      assert.deepEqual([flushes, await afterCrash()], [0, 650]);
    });

    it("flushes any other row, and takes no older count after it", async () => {
      await chatter(3);
      await rig.emit("behind");
      assert.deepEqual([flushes, await afterCrash()], [1, 654]);
    });

    it("keeps the last flushed count when a power cut tears the newer one", async () => {
      const path = join(rig.folder, "counts.jsonl");
      writeFileSync(path, readFileSync(path, "utf8").replace('"count":630', '"count":999'));
      // The fold was flushed by the first write after it began, at 6 s.
      assert.equal(await afterCrash(), 31);
    });

    it("reads counts that are shorter than those they overwrote", async () => {
      await rig.emit("Float", { ...ALARM, to: "unacked", value: "x".repeat(500) });
      await chatter(1, 5000);
      assert.deepEqual([flushes, await afterCrash()], [0, 652]);
    });

    it("files each count once after a crash", async () => {
      await rig.start().emit("after");
      assert.deepEqual([eventsIn(rowsIn(rig.folder)), await afterCrash()], [651, 651]);
    });
  });

  it("begins a new fold when the clock steps back", async () => {
    await chatter(30);
    rig.clock.epoch -= 3_600_000;
    await chatter(4);
    assert.deepEqual(
      (await rows({ limit: 2 })).map(({ count, since, time }) => [count, time - since]),
      [
        [4, 600],
        [10, 1800],
      ],
    );
  });

  it("lists the ten alarms raised most often, from folds, files and memory", async () => {
    await chatter(101);
    for (let alarm = 1; alarm <= 12; alarm++)
      for (let time = 0; time < alarm; time++)
        for (const to of ["unacked", "acked"]) await rig.emit(`A${alarm}`, { kind: "alarm", id: `${alarm}`, to }, 1000);
    await rig.clock.advance(QUIET_MS);
    await rig.emit("Renamed", { kind: "alarm", id: "12", to: "unacked" }, 60);
    const listed = async () => (await rig.journal.frequent({})).map(({ name, count }) => `${name} ${count}`).join();
    const expected = "Float 51,Renamed 13,A11 11,A10 10,A9 9,A8 8,A7 7,A6 6,A5 5,A4 4";
    assert.equal(await listed(), expected);
    await rig.clock.advance(5000);
    assert.equal(await listed(), expected);
  });
});
