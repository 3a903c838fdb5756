import assert from "node:assert/strict";
import { EventEmitter } from "node:events";
import fs, { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ControlRig, interlock, needs } from "../support/control-rig";
import { FlowRig, log } from "../support/flow-rig";
import { rowsIn } from "../support/journal-rig";

const STATE = "rs485-io-state.json";
const NOTE = "rs485-io-moved.json";
const FLOW = [
  interlock({ demandTag: "want", conditions: [needs("a", "latch")] }),
  { id: "limit", type: "io-tag", name: "Limit", kind: "number", stored: true, initial: 1 },
];

/** What a start shows: why the pump is latched, and the setpoint. */
const KEPT = ["a", 7];
const FRESH = ["running", 1];
const IN_DOUBT = ["stored state damaged", 7];
const ALL_LOST = ["stored state damaged", undefined];

const keptIn = (folder: string) => `[rs485-io] The stored state, the journal and the history are kept in ${folder}.`;

describe("stateDir", () => {
  const realWrite = fs.writeFileSync;
  let rig: ControlRig;
  let outside: string;
  let volume: string;
  let said: string[];
  const listener = new EventEmitter().on("log", ({ msg }) => String(msg).startsWith("[rs485-io]") && said.push(msg));

  beforeEach(async () => {
    outside = mkdtempSync(join(tmpdir(), "rs485-volumes-"));
    volume = join(outside, "volume");
    rig = new ControlRig({ settings: {} });
    log.addHandler(listener);
    await rig.set({ a: true, want: true }, 0);
  });
  afterEach(async () => {
    fs.writeFileSync = realWrite;
    delete process.env.RS485_IO_STATE_DIR;
    log.removeHandler(listener);
    await FlowRig.stop();
    rmSync(outside, { recursive: true });
  });

  async function start(stateDir?: unknown, more = {}) {
    await rig.shutDown();
    said = [];
    rig.moved();
    rig.sent("limit").length = 0;
    rig.options.settings = { rs485Io: { stateDir }, ...more };
    await rig.run(...FLOW);
    const started = rig.moved().includes("pump on");
    return [started ? "running" : /latched: (.*?) ·/.exec(rig.text())?.[1], rig.last("limit") ?? undefined];
  }

  async function latchAndSet() {
    await rig.set({ a: false });
    await rig.set({ a: true });
    await rig.tell("limit", { payload: 7 });
    await rig.shutDown();
  }

  async function runAndReset(stateDir?: unknown) {
    await start(stateDir);
    await rig.tell("lock", { reset: true });
    await rig.tell("limit", { payload: 7 });
    await rig.shutDown();
  }

  const emptyOut = (folder: string) =>
    readdirSync(folder).forEach((name) => rmSync(join(folder, name), { recursive: true }));

  it("keeps a latch, a setpoint and the journal on a host that does not keep the user directory", async () => {
    assert.deepEqual([await start(volume), said], [FRESH, [keptIn(volume)]]);
    await latchAndSet();
    emptyOut(rig.userDir);
    assert.deepEqual([await start(volume), said], [KEPT, [keptIn(volume)]]);
    assert.ok(rowsIn(join(volume, "rs485-io-journal")).some(({ to }) => to === "latched"));
  });

  it("takes the variable before the setting, says so, and counts a relative path from the user directory", async () => {
    process.env.RS485_IO_STATE_DIR = "storage/rs485-io";
    await start(volume);
    assert.deepEqual([existsSync(join(rig.userDir, "storage/rs485-io", STATE)), existsSync(volume)], [true, false]);
    assert.match(said.join(), /RS485_IO_STATE_DIR.*stateDir/);
  });

  it("moves every file to a first folder, on to another, and back", async () => {
    await start();
    await latchAndSet();
    renameSync(rig.statePath, `${rig.statePath}.new`);
    const others = ["rs485-io-state.north.json", "rs485-io-state.json.damaged-5"];
    for (const name of [...others, "flows.json"]) writeFileSync(join(rig.userDir, name), name);
    const third = join(outside, "third");
    assert.deepEqual([await start(volume), readdirSync(rig.userDir)], [KEPT, ["flows.json", NOTE]]);
    assert.deepEqual([await start(third), readdirSync(volume)], [KEPT, []]);
    assert.deepEqual([await start(), readdirSync(third), existsSync(join(rig.userDir, NOTE))], [KEPT, [], false]);
    assert.deepEqual(
      others.map((name) => readFileSync(join(rig.userDir, name), "utf8")),
      others,
    );
    await rig.shutDown();
    assert.equal(rowsIn(join(rig.userDir, "rs485-io-journal")).filter(({ name }) => name === "start").length, 4);
  });

  it("takes the history along", async () => {
    mkdirSync(join(rig.userDir, "rs485-io-history"));
    writeFileSync(join(rig.userDir, "rs485-io-history", "2026-01-01.0.bin"), "a day");
    await start(volume);
    assert.equal(readFileSync(join(volume, "rs485-io-history", "2026-01-01.0.bin"), "utf8"), "a day");
    assert.ok(!existsSync(join(rig.userDir, "rs485-io-history")));
  });

  it("latches nothing after a first start that stored nothing", async () => {
    rig.options.settings = { rs485Io: { stateDir: volume } };
    await rig.run();
    assert.deepEqual([await start(volume), said], [FRESH, [keptIn(volume)]]);
  });

  it("takes an empty folder for a damaged file, and doubts the volume when it is back", async () => {
    await runAndReset(volume);
    renameSync(volume, `${volume}-unmounted`);
    // The flows that run first have no blocks.
    await rig.run();
    assert.match(said.join(), /volume is not mounted/);
    assert.deepEqual(await start(volume), ALL_LOST);
    await runAndReset(volume);
    assert.deepEqual([await start(volume), said], [["running", 7], [keptIn(volume)]]);
    await latchAndSet();
    rmSync(volume, { recursive: true });
    renameSync(`${volume}-unmounted`, volume);
    assert.deepEqual(await start(volume), IN_DOUBT);
    assert.match(said[0], /holds a stored state, but not that of the last run/);
  });

  it("starts each project latched after an empty folder", async () => {
    await runAndReset(volume);
    mkdirSync(join(rig.userDir, "projects", "北 1"), { recursive: true });
    emptyOut(volume);
    await start(volume);
    assert.ok(existsSync(join(volume, "rs485-io-state.%E5%8C%97%201.json.outdated")));
  });

  const UNSURE = {
    "the setting is removed while the folder is missing": () => rmSync(volume, { recursive: true }),
    "the setting is removed and the note is damaged": () => writeFileSync(join(rig.userDir, NOTE), "{"),
  };
  for (const [what, change] of Object.entries(UNSURE)) {
    it(`starts as after a damaged file when ${what}`, async () => {
      await runAndReset(volume);
      change();
      assert.deepEqual(await start(), ALL_LOST);
    });
  }

  it("follows a folder that the user has renamed, or reaches by a link", async () => {
    await start(volume);
    await latchAndSet();
    renameSync(volume, `${volume}-2`);
    assert.deepEqual(await start(`${volume}-2`), KEPT);
    fs.symlinkSync(`${volume}-2`, volume, "junction");
    assert.deepEqual([await start(volume), await start(volume), said], [KEPT, KEPT, [keptIn(volume)]]);
  });

  it("uses the named folder's file if both places have one, keeps the other, and latches", async () => {
    await runAndReset(volume);
    const other = '{"version": 2, "blocks": {}, "lost": []}';
    writeFileSync(rig.statePath, other);
    assert.deepEqual(await start(volume), IN_DOUBT);
    const aside = readdirSync(volume).find((name) => name.includes("set-aside"));
    assert.deepEqual([readFileSync(join(volume, aside), "utf8"), said.join().includes(aside)], [other, true]);
    await runAndReset(volume);
    assert.deepEqual(await start(volume), ["running", 7]);
  });

  it("leaves the files of the Node-RED from which its user directory was copied", async () => {
    await start(volume);
    await latchAndSet();
    const label = join(volume, "rs485-io-folder.json");
    writeFileSync(label, JSON.stringify({ ...JSON.parse(readFileSync(label, "utf8")), userDir: outside }));
    const before = readdirSync(volume);
    assert.deepEqual([await start(), readdirSync(volume)], [KEPT, before]);
  });

  it("stays where it is while the new folder is too small, and leaves nothing there", async () => {
    await start();
    await rig.shutDown();
    fs.writeFileSync = (file, data, options) => {
      if (data.length > 10_000) throw Object.assign(new Error("no space"), { code: "ENOSPC" });
      realWrite(file, data, options);
    };
    assert.deepEqual(await start(volume), FRESH);
    assert.match(said.join(), /ENOSPC/);
    fs.writeFileSync = realWrite;
    await latchAndSet();
    assert.deepEqual(await start(volume), KEPT);
  });

  it("finishes a move that was cut off, wherever that was", async () => {
    await start();
    await latchAndSet();
    const names = readdirSync(rig.userDir);
    const before = join(outside, "before");
    cpSync(rig.userDir, before, { recursive: true });
    const put = (some: string[], folder: string) =>
      some.forEach((name) => cpSync(join(before, name), join(folder, name), { recursive: true }));
    mkdirSync(volume);
    for (let done = 1; done < 2 * names.length; done++) {
      await rig.shutDown();
      for (const folder of [rig.userDir, volume]) emptyOut(folder);
      put(names.slice(0, done), volume);
      put(names.slice(Math.max(0, done - names.length)), rig.userDir);
      if (done < names.length) writeFileSync(join(volume, `${names[done]}.moving`), "{");
      assert.deepEqual([await start(volume), readdirSync(rig.userDir)], [KEPT, [NOTE]], `after ${done} steps`);
    }
  });

  for (const bad of [7, " ", "~/state", "a\0b", "rs485-io-journal/x"]) {
    it(`names the bad value ${JSON.stringify(bad)}, and goes on with the files where they are`, async () => {
      await start(volume);
      await latchAndSet();
      assert.deepEqual(await start(bad), KEPT);
      assert.match(said.join(), /rs485Io\.stateDir cannot be/);
      assert.ok(existsSync(join(volume, STATE)));
    });
  }

  it("starts latched if the folder cannot be made and there is no state elsewhere", async () => {
    writeFileSync(volume, "a file");
    assert.deepEqual(await start(join(volume, "state")), ALL_LOST);
    assert.match(said.join(), /ENOTDIR/);
    await runAndReset(join(volume, "state"));
    rmSync(volume);
    assert.deepEqual(await start(join(volume, "state")), ["running", 7]);
  });

  it("names a misspelt key, and a setting that is no object", async () => {
    await start(undefined, { rs485Io: { statedir: volume } });
    assert.match(said.join(), /"statedir"/);
    await start(undefined, { rs485Io: volume });
    assert.match(said.join(), /rs485Io cannot be/);
  });

  it("moves nothing with readOnly: true, reads the files where they are, and misses them too", async () => {
    await start();
    await latchAndSet();
    assert.deepEqual([await start(volume, { readOnly: true }), existsSync(volume)], [KEPT, false]);
    await start(volume);
    assert.deepEqual(await start(volume, { readOnly: true }), KEPT);
    emptyOut(volume);
    assert.deepEqual([await start(volume, { readOnly: true }), readdirSync(volume)], [ALL_LOST, []]);
  });
});
