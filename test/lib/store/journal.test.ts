import assert from "node:assert/strict";
import fs, { appendFileSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DAY_MS } from "../../../lib/base/fields";
import { verbatim } from "../../../lib/base/text";
import { MOST_QUERIES } from "../../../lib/store/journal/journal";
import { MOST_UNWRITTEN } from "../../../lib/store/journal/tail";
import { dayFilesIn, JournalRig, rowsIn, withoutThread } from "../../support/journal-rig";

describe("the journal", () => {
  let rig: JournalRig;
  const realWrite = fs.writeFileSync;
  beforeEach(() => void (rig = new JournalRig().start()));
  afterEach(() => {
    fs.writeFileSync = realWrite;
    rig.remove();
  });

  const path = (name = dayFilesIn(rig.folder)[0]) => join(rig.folder, name);
  const filed = () => rowsIn(rig.folder).map(({ name }) => name);
  const contents = () => readdirSync(rig.folder).map((name) => [name, readFileSync(path(name), "utf8")]);
  async function many(count: number, more = {}) {
    for (let index = 0; index < count; index++) void rig.emit(`n${index}`, more, 0);
    await rig.clock.advance(5000);
  }
  /** Each write gets so many of its characters onto the disk. */
  function fillDisk(characters: number) {
    fs.writeFileSync = (file, text: string) => {
      realWrite(file, text.slice(0, characters));
      throw Object.assign(new Error("no space"), { code: "ENOSPC" });
    };
  }

  it("writes a file for each day, with its version, and one line for each event", async () => {
    await rig.emit('a\n"b"\u2028泵');
    rig.clock.epoch += DAY_MS;
    await rig.emit("next");
    assert.deepEqual(filed(), ['a\n"b"\u2028泵', "next"]);
    assert.match(dayFilesIn(rig.folder).join(), /^20\d\d-\d\d-\d\d\.1\.jsonl,2026-01-0\d\.2\.jsonl$/);
    assert.match(readFileSync(path(), "utf8"), /^\{"format":"rs485-io-journal","version":1,"ranMs":\d+\}\n/);
    assert.deepEqual(await rig.names({ search: '\n"B"' }), ['a\n"b"\u2028泵']);
  });

  it("filters rows alike in memory and on the disk", async () => {
    const start = rig.clock.wall();
    await rig.emit("first");
    await rig.emit("Low", { kind: "alarm", priority: "low", stationIds: ["north"] }, 1000);
    await rig.emit("High", { kind: "alarm", priority: "high", text: { en: "Wet well", zh: "集水井" } }, 100);
    await rig.emit("pump", { kind: "relay", by: "Ann", stationIds: ["south"] }, 100);
    assert.deepEqual(filed(), ["first", "Low"]);
    for (const [query, names] of [
      [{}, "pump High Low first"],
      [{ limit: 3 }, "pump High Low"],
      [{ before: 4, limit: 1 }, "High"],
      [{ kinds: ["alarm"], minPriority: "high" }, "High"],
      [{ stationId: "north" }, "High Low first"],
      [{ name: " LOW " }, "Low"],
      [{ name: "Lo" }, ""],
      [{ search: "水井" }, "High"],
      [{ search: "ann" }, "pump"],
      [{ search: "alarm" }, ""],
      [{ from: start + 5000, to: start + 6000 }, "High Low"],
    ].flatMap((one) => [one, one]) as [object, string][]) {
      assert.equal((await rig.names(query)).join(" "), names, JSON.stringify(query));
      await rig.clock.advance(200);
    }
    assert.equal(filed().length, 4);
  });

  it("gives long answers whole, and refuses a bad limit and a pile of queries", async () => {
    await many(1300);
    const rows = await rig.journal.query({ limit: 1200 });
    assert.deepEqual(
      rows.map(({ seq }) => seq),
      Array.from({ length: 1200 }, (_, index) => 1300 - index),
    );
    await assert.rejects(rig.journal.query({ limit: 10_001 }), /1 to 10000/);
    const answers = await Promise.allSettled(Array.from({ length: MOST_QUERIES + 1 }, () => rig.names()));
    assert.equal(
      answers.findIndex(({ status }) => status === "rejected"),
      MOST_QUERIES,
    );
  });

  it("has every event on the disk within 5 s", async () => {
    for (let index = 0; index < 40; index++) {
      await rig.emit(`n${index}`, {}, 500);
      assert.ok(filed().length >= index + 1 - 7, `at ${index}`);
    }
  });

  for (const [what, tear] of Object.entries({
    "a torn line": () => appendFileSync(path(), '{"seq":2,"time":17'),
    "zeros and foreign lines": () => appendFileSync(path(), 'null\n{"seq":9,"text":1}\n\0\0\0'),
    "an empty new file": () => writeFileSync(path(dayFilesIn(rig.folder)[0].replace(".1.", ".2.")), ""),
  }))
    it(`goes on after ${what}`, async () => {
      await rig.emit("before");
      tear();
      await rig.start().emit("after");
      assert.deepEqual(await rig.start().names(), ["after", "before"]);
      // Each of the two starts names the foreign line.
      assert.equal(rig.said.length, what.includes("foreign") ? 2 : 0);
    });

  it("goes on when its folder is deleted", async () => {
    await rig.emit("before");
    rmSync(rig.folder, { recursive: true });
    await rig.emit("after", {}, 40_000);
    assert.deepEqual([filed(), rig.journal.state.fault], [["after"], undefined]);
  });

  it("says once that the disk is full, and then writes each row that waited once", async () => {
    await rig.emit("a");
    fillDisk(200);
    for (const name of "bcd") await rig.emit(name, {}, 40_000);
    assert.deepEqual([await rig.names(), rig.journal.state.fault.code], [[..."dcba"], "journal-failed"]);
    assert.match(rig.said.join("|"), /^The journal in [^|]*ENOSPC[^|]*$/);
    fs.writeFileSync = realWrite;
    await rig.clock.advance(40_000);
    assert.deepEqual([rig.journal.state.fault, rig.said.length], [undefined, 2]);
    assert.deepEqual(await rig.start().names(), [..."dcba"]);
  });

  it("says that the disk has stalled, bounds what waits, and records how much is missing", async () => {
    let release;
    const stall = new Promise((resolve) => (release = resolve));
    const connect = (place) => {
      const link = withoutThread.journal(place);
      return { run: (task) => stall.then(() => link.run(task)) };
    };
    await rig.start({ connect }).emit("first", {}, 40_000);
    await many(MOST_UNWRITTEN);
    assert.match(rig.said.join("|"), /^The journal's disk does not answer[^|]*$/);
    release();
    await rig.clock.advance(10_000);
    const [gap] = await rig.journal.query({ limit: 1 });
    assert.deepEqual([gap.name, gap.value, filed().length], ["journal", 1000, MOST_UNWRITTEN - 1000 + 3]);
  });

  it("keeps its order and all rows when the clock steps back, years ahead, and back again", async () => {
    for (const [index, days] of [0, -400, 4000, -3600, 0.5].entries()) {
      rig.clock.epoch += days * DAY_MS;
      await (index % 2 ? rig : rig.start()).emit(`n${index}`);
    }
    assert.deepEqual(await rig.names(), ["n4", "n3", "n2", "n1", "n0"]);
    assert.deepEqual(await rig.names({ from: rig.clock.wall() + 1000 * DAY_MS }), ["n2"]);
  });

  it("prunes by its running time, which it carries over restarts", async () => {
    await rig.journal.keep({ days: 3, megabytes: 50 }, "ann");
    for (let day = 0; day < 8; day++) {
      await rig.emit(`day ${day}`, {}, DAY_MS + 1000);
      await rig.emit("stop", { kind: "system" }, 100);
      rig.journal.flush();
      rig.start();
    }
    const days = await rig.names({ search: "day " });
    assert.deepEqual(days, ["day 7", "day 6", "day 5"]);
  });

  it("stays within its size on a single day, and keeps the newest rows", async () => {
    await rig.journal.keep({ days: 90, megabytes: 1 }, "ann");
    await many(3000, { text: verbatim("泵".repeat(100)) });
    const bytes = dayFilesIn(rig.folder).reduce((total, name) => total + statSync(path(name)).size, 0);
    assert.ok(bytes > 900_000 && bytes <= 1_000_000, `${bytes}`);
    assert.deepEqual([rig.journal.state.bytes, filed().at(-1)], [bytes, "n2999"]);
  });

  it("stores its limits, records who set them, and refuses bad ones", async () => {
    await rig.journal.keep({ days: 400, megabytes: 70 }, "ann");
    await assert.rejects(rig.journal.keep({ days: 0, megabytes: 70 }, "bob"), /1 to 3650/);
    await rig.clock.advance(5000);
    const [row, ...others] = await rig.start().journal.query({});
    assert.deepEqual([row.by, others, rig.journal.state.days, rig.journal.state.megabytes], ["ann", [], 400, 70]);
  });

  it("prunes nothing by the default limits when the user's are damaged", async () => {
    await rig.emit("old");
    writeFileSync(path("journal.json"), "{");
    await rig.start().emit("new", {}, 200 * DAY_MS);
    await rig.emit("newer");
    assert.deepEqual([filed(), rig.said.length], [["old", "new", "newer"], 1]);
    await rig.journal.keep({ days: 90, megabytes: 50 }, "ann");
    assert.deepEqual([filed(), rig.journal.state.fault], [["newer"], undefined]);
  });

  for (const [why, readOnly] of [
    ["format version 2", false],
    ["readOnly: true", true],
  ] as const)
    it(`changes no file, and says why, with ${why}`, async () => {
      await rig.emit("old");
      if (!readOnly) writeFileSync(path("2027-01-01.2.jsonl"), '{"format":"rs485-io-journal","version":2}\n[1]\n');
      const before = contents();
      await rig.start({ readOnly }).emit("new", {}, 100_000);
      await assert.rejects(rig.journal.keep({ days: 1, megabytes: 1 }, ""), new RegExp(why));
      assert.deepEqual([contents(), await rig.names()], [before, ["new", "old"]]);
      assert.deepEqual(
        rig.said.map((line) => line.includes(why)),
        [true],
      );
    });
});
