import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { openSync, closeSync, mkdtempSync, readSync, rmSync, writeSync, constants } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Disk } from "../../bench/disk/disk";
import { FtdiAdapter } from "../../bench/wire/adapter";
import { shortSilences } from "../../bench/wire/reading";
import { TimedWire } from "../../bench/wire/timed-wire";
import { now } from "../../bench/time";
import { Program } from "../support/program";
import { until } from "../support/until";

const bench = (...args) =>
  new Program(process.execPath, ["--import", "tsx", join(__dirname, "../../bench/run.ts"), ...args]);

describe("the benchmark", () => {
  it("runs its rows, which are judged here only by their being there", async () => {
    const program = bench("115200", "overload", "interlock", "--masters", "ours,libmodbus", "--length", "0.05");
    assert.equal(await program.exited, 0, program.stderr);
    assert.equal(program.stdout.match(/^\| this package \| \d/gm).length, 2);
    assert.equal(program.stdout.match(/^\| (direct|through [a-z ]+) \| \d/gm).length, 3);
    assert.match(program.stdout, /^\| libmodbus, paced \| \d/m);
  });

  it("drives alarms and interlocks on simulated time and on a slow disk", async () => {
    const program = bench("chatter", "disk", "history", "--masters", "ours", "--length", "0.004");
    assert.equal(await program.exited, 0, program.stderr);
    assert.match(program.stdout, /^\| 0\.02 \| 4\d\d \| .* \| yes \|$/m);
    assert.match(program.stdout, /^\| 1 days of 1 of the tags \| 10 \| 24 of 24 \| \d/m);
    assert.match(program.stdout, /^\| 2 s a write \| 1 \| \d/m);
  });

  it("accepts a list in the editor, beside Node-RED's own import", async () => {
    const program = bench("accept", "--masters", "ours", "--length", "0.004");
    assert.equal(await program.exited, 0, program.stderr);
    assert.equal(program.stdout.match(/^\| .* \| \d+ ms \| \d+ ms \| [\d.]+ times \|$/gm).length, 3);
  });

  it("refuses an unknown row, master or option, and lists the known ones", async () => {
    for (const args of [["fast"], ["--masters", "other"], ["--length", "0"], ["--quick"]]) {
      const program = bench(...args);
      assert.equal(await program.exited, 1);
      assert.match(program.stderr, /Usage: .*\n +ROW +9600, 115200, /);
    }
  });
});

describe("the benchmark's disk", () => {
  it("counts the writes and flushes of the state's files, also from a thread, and of no other file", () => {
    const disk = new Disk();
    const cwd = mkdtempSync(join(tmpdir(), "rs485-bench-"));
    const inThread = 'fs.writeFileSync("rs485-io-state.json.new", "123", { flush: true })';
    const script = `
      fs.writeFileSync("rs485-io-state.json", "12345");
      fs.writeFileSync("flows.json", "1234567", { flush: true });
      fs.fsync(fs.openSync(".", "r"), () => {});
      new worker_threads.Worker('const fs = require("fs"); ${inThread}', { eval: true });`;
    try {
      execFileSync(process.execPath, ["-e", script], { cwd, env: { ...process.env, ...disk.env } });
      assert.deepEqual(disk.use(), { writes: 2, bytes: 8, flushes: 2 });
    } finally {
      disk.close();
      rmSync(cwd, { recursive: true });
    }
  });
});

describe("the benchmark's FTDI adapter", () => {
  async function after(script) {
    const adapter = new FtdiAdapter();
    const wire = await TimedWire.open(9600, 1, adapter);
    try {
      execFileSync(process.execPath, ["--require", "tsx/cjs", "-e", `${script}.then(() => process.exit())`], {
        cwd: __dirname,
        env: { ...process.env, ...adapter.env, PORT: wire.port },
      });
      return [adapter.handsOverAt(32.5), adapter.lineDropped];
    } finally {
      await wire.close();
    }
  }
  const plain = 'require("serialport").SerialPort.binding.open({ path: process.env.PORT, baudRate: 9600 })';

  it("keeps its 16 ms for a master that only opens the port", async () => {
    assert.deepEqual(await after(plain), [48, false]);
  });

  it("sees DTR and RTS drop when the binding is asked for the flag alone", async () => {
    assert.deepEqual(await after(`${plain}.then((port) => port.set({ lowLatency: true }))`), [33, true]);
  });

  it("is set to 1 ms by our driver, with DTR and RTS undisturbed", async () => {
    const ours = 'require("../../lib/transport/driver").loadDriver().open(process.env.PORT, { baudRate: 9600 })';
    assert.deepEqual(await after(ours), [33, false]);
  });
});

describe("the benchmark's wire", () => {
  const POLL = Buffer.from("01010064000c7dd0", "hex");
  let wire;
  let port;

  beforeEach(async () => {
    wire = await TimedWire.open(300, 1);
    port = openSync(wire.port, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
  });

  afterEach(async () => {
    closeSync(port);
    await wire.close();
  });

  function read() {
    const buffer = Buffer.alloc(64);
    try {
      return buffer.toString("hex", 0, readSync(port, buffer));
    } catch (error) {
      assert.equal(error.code, "EAGAIN");
      return undefined;
    }
  }

  it("answers no sooner than both frames and a silence allow", async () => {
    const sentAt = now();
    writeSync(port, POLL);
    assert.equal(await until(read), "0101020000b9fc");
    assert.ok(now() - sentAt >= (15 * 10_000 + 3.5 * 11_000) / 300);
  });

  it("loses two requests that run together, and counts a short silence", async () => {
    writeSync(port, Buffer.concat([POLL, POLL]));
    await until(() => wire.exchanges.length === 2 && now() > wire.exchanges[1].heardAt + 300);
    assert.deepEqual(
      [read(), wire.exchanges.map(({ heard }) => heard), shortSilences(wire.exchanges, wire.line)],
      [undefined, [false, false], 1],
    );
  });
});
