import assert from "node:assert/strict";
import { readBusSettings } from "../../../lib/bus/settings";
import { M1507 } from "../../../lib/devices/m1507";
import { S7244 } from "../../../lib/devices/s7244";
import { estimateMs, readScanSettings, spotsToScan } from "../../../lib/commissioning/scan-plan";
import { SimMeter } from "../../../lib/simulator";
import { Bench } from "./bench";

const brief = ({ found }) =>
  found.map(({ address, kind, model, baudRate, parity }) => `${address} ${model ?? kind} ${baudRate} ${parity}`);
const setName = (module, words) => words.forEach((word, index) => module.poke(11 + index, word));
const ALL_OFF = Object.fromEntries(["DO0", "DO1", "DO2", "DO3"].map((id) => [id, { onTimeout: "off" }]));

describe("a scan", () => {
  it("finds each model and another maker's device among addresses 1 to 31 in under 10 s, as estimated, and only reads", async () => {
    const bench = new Bench();
    bench.add("S7244", 1);
    bench.add("M7116", 31);
    bench.add("M1507", 7);
    bench.wire.add(new SimMeter({ address: 12, baudRate: 9600, parity: "even" }));
    const result = await bench.scan();
    assert.deepEqual(brief(result), [
      "1 S7244 9600 none",
      "31 M7116 9600 none",
      "7 M1507 9600 even",
      "12 unknown 9600 even",
    ]);
    assert.deepEqual(
      [result.found[0].serial, result.found[0].firmware, result.done, result.total, result.error],
      [7244001, "1.0", 62, 62, undefined],
    );
    assert.ok(result.ms < 10_000, `${result.ms} ms`);
    assert.ok(
      Math.abs(result.ms / estimateMs(bench.settings, spotsToScan(bench.settings, readScanSettings({}).settings)) - 1) <
        0.1,
      `${result.ms} ms`,
    );
    assert.deepEqual(bench.transcript.writes, []);
  });

  it("leaves latched pulse bits alone, whatever number of descriptors a module claims", async () => {
    const bench = new Bench();
    const known = bench.add("S7244", 1);
    const other = bench.add("S7244", 2);
    setName(other, [0x5839, 0x3900, 0]);
    other.poke(18, 31);
    for (const module of [known, other]) module.press("DI1", 10);
    await bench.scan({ last: 2 });
    assert.deepEqual([known.peek(104), other.peek(104)], [1, 1]);
    assert.ok(bench.transcript.lines.includes("2 read 19+80"));
  });

  it("tells what the descriptors of another NKWOD model say", async () => {
    const bench = new Bench();
    setName(bench.add("M7116", 4), [0x3c62, 0x3e58, 0x3900]);
    const [{ kind, model, descriptors }] = (await bench.scan({ first: 4, last: 4 })).found;
    assert.deepEqual(
      { kind, model, descriptors },
      {
        kind: "nkwod",
        model: "<b>X9",
        descriptors: [
          { count: 16, kind: "inputs" },
          { count: 16, kind: "pulses" },
        ],
      },
    );
  });

  for (const [reading, words] of Object.entries({
    "low byte first": [0x3753, 0x3432, 0x0034],
    "one letter a register": [0x53, 0x37, 0x32, 0x34, 0x34],
    "after the maker's mark": [0x4c57, 0x2053, 0x3732, 0x3434],
  })) {
    it(`knows a name that is stored ${reading}`, async () => {
      const bench = new Bench();
      setName(bench.add("S7244", 1), words);
      assert.deepEqual(brief(await bench.scan({ last: 1 })), ["1 S7244 9600 none"]);
    });
  }

  it("does not take a device that refuses every read for an M1507", async () => {
    const bench = new Bench();
    bench.add("M1507", 1);
    bench.wire.onRequest = () => ({ exception: 2 });
    assert.deepEqual(brief(await bench.scan({ last: 1 })), ["1 unknown 9600 even"]);
  });

  it("finds modules at every baud rate, the likely ones first, and two that differ only in parity", async () => {
    const bench = new Bench();
    bench.add("S7244", 2, { baudRate: 1200 });
    bench.add("M7116", 32);
    bench.add("M1507", 30, { baudRate: 115200 });
    bench.add("S7244", 1);
    bench.add("M1507", 1);
    assert.deepEqual(brief(await bench.scan({ baudRate: "all", last: 32 })), [
      "1 S7244 9600 none",
      "1 M1507 9600 even",
      "30 M1507 115200 even",
      "2 S7244 1200 none",
      "32 M7116 9600 none",
    ]);
  }).timeout(20_000);

  it("shows two modules on one address as garbled", async () => {
    const bench = new Bench();
    bench.add("S7244", 3);
    bench.add("M7116", 3);
    assert.deepEqual(brief(await bench.scan({ last: 4 })), ["3 garbled 9600 none"]);
  });

  it("does not take a slow module's late reply for a device at the next address, and finds it with a longer timeout", async () => {
    for (const [timeoutMs, expected] of [
      [undefined, []],
      [300, ["1 S7244 9600 none"]],
    ]) {
      const bench = new Bench({ timeoutMs });
      bench.add("S7244", 1).replyDelayMs = 150;
      assert.deepEqual(brief(await bench.scan({ last: 3, parity: "none" })), expected);
    }
  });

  it("stops on endless noise, and says so", async () => {
    const bench = new Bench();
    bench.wire.frames.on(
      ({ from, endsAt }) =>
        from === "master" && bench.clock.at(endsAt + 5, () => bench.wire.inject(Uint8Array.of(9, 9, 9, 9, 9, 9))),
    );
    const { found, error } = await bench.scan();
    assert.deepEqual([found, error.code], [[], "bad-frame"]);
  });

  it("shows progress and findings as it goes, and sends nothing after Cancel", async () => {
    const bench = new Bench();
    bench.add("S7244", 1);
    const lease = bench.open();
    lease.scan(readScanSettings({}).settings, []);
    await bench.clock.advance(2000);
    const { running, done, remainingMs, found, at } = lease.state.task;
    assert.deepEqual([running, found.length, at.address], [true, 1, done + 1]);
    assert.ok(remainingMs > 4000 && remainingMs < 5500, `${remainingMs} ms`);
    assert.throws(() => bench.open().scan(readScanSettings({}).settings, []), { code: "busy" });
    lease.cancelTask();
    bench.transcript.clear();
    await bench.clock.advance(2000);
    assert.deepEqual(
      [lease.state.task.running, lease.state.task.error, bench.transcript.lines],
      [false, undefined, []],
    );
  });

  it("lets polls and watchdogs carry on, even at other baud rates", async () => {
    const bench = new Bench();
    bench.add("S7244", 1);
    const valve = bench.add("M1507", 2);
    const panel = await bench.deploy(S7244, { address: 1, pollMs: 200 });
    const dosing = await bench.deploy(M1507, { address: 2, action: "write", watchdogMs: 600, channels: ALL_OFF });
    await bench.run(dosing.relays.command(new Map([["DO0", true]])));
    const moves = [];
    const reads = [bench.clock.now()];
    valve.relayMoved.on((move) => moves.push(move));
    panel.updated.on(() => reads.push(bench.clock.now()));
    const result = await bench.scan({ baudRate: "all", last: 6 });
    assert.deepEqual([brief(result), moves], [["1 S7244 9600 none", "2 M1507 9600 even"], []]);
    assert.ok(Math.max(...reads.slice(1).map((time, index) => time - reads[index])) < 600);
    assert.ok(reads.length > (0.85 * result.ms) / 200, `${reads.length} polls in ${result.ms} ms`);
  }).timeout(20_000);

  it("does not wait for a deployed module that is silent", async () => {
    const bench = new Bench();
    await bench.deploy(S7244, { address: 1 });
    await bench.clock.advance(2000);
    const { found, ms } = await bench.scan({ last: 1, parity: "none" });
    assert.deepEqual([found, ms], [[], 100]);
  });

  it("names a line that the adapter cannot set, and goes on", async () => {
    const bench = new Bench({}, { cannotSwitchLine: true });
    bench.add("S7244", 2);
    const result = await bench.scan({ last: 3 });
    assert.deepEqual([brief(result), result.error, result.notes.length], [["2 S7244 9600 none"], undefined, 1]);
    assert.match(result.notes[0].en, /^9600 8E1 was not scanned/);
  });

  it("asks a gateway each address once", () => {
    const { settings } = readBusSettings({ transport: "modbus-tcp", host: "127.0.0.1", tcpPort: 502 });
    assert.equal(spotsToScan(settings, readScanSettings({ baudRate: "all" }).settings).length, 31);
  });

  it("never asks address 0, which is a broadcast", () => {
    for (const bad of [{ first: 0 }, { last: 256 }, { first: 9, last: 8 }, { baudRate: "some" }, { parity: 1 }])
      assert.equal(readScanSettings(bad).problems.length, 1);
  });
});
