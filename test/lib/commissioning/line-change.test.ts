import assert from "node:assert/strict";
import { M1507 } from "../../../lib/devices/m1507";
import { M7116 } from "../../../lib/devices/m7116";
import { S7244 } from "../../../lib/devices/s7244";
import { dipSwitches } from "../../../lib/commissioning/dip-switches";
import { READING_CHOICES } from "../../../lib/simulator";
import { Bench, OWNER } from "./bench";

const FACTORY = { address: 1, baudRate: 9600 };
const change = (bench, to, model = S7244, from = FACTORY) =>
  bench.run(bench.open().changeLine({ model, from, to: { ...from, ...to } }));

describe("changing a module's address and baud rate", () => {
  for (const lineChange of READING_CHOICES.lineChange) {
    for (const [to, write] of [
      [{ address: 9 }, "10=9"],
      [{ baudRate: 115200 }, "8=1,49664"],
      [{ address: 255, baudRate: 1200 }, "8=0,1200,255"],
    ]) {
      it(`takes one write for ${JSON.stringify(to)}, and finds a module that applies it ${lineChange}`, async () => {
        const bench = new Bench();
        const module = bench.add("M7116", 1, { readings: { lineChange } });
        const wanted = { ...FACTORY, ...to };
        const needsRestart = lineChange === "at-restart";
        assert.deepEqual(await change(bench, to, M7116), { needsRestart, answersAt: needsRestart ? FACTORY : wanted });
        assert.deepEqual(bench.transcript.writes, [`1 registers ${write}`]);
        module.powerCycle();
        await bench.clock.advance(10);
        assert.deepEqual({ address: module.address, baudRate: module.line.baudRate }, wanted);
      });
    }
  }

  it("brings a module from another baud rate to the bus's own", async () => {
    const bench = new Bench();
    const module = bench.add("S7244", 1, { baudRate: 38400 });
    await change(bench, { baudRate: 9600 }, S7244, { address: 1, baudRate: 38400 });
    assert.equal(module.line.baudRate, 9600);
  });

  it("moves a deployed module, and a replacement to the address that the flow is waiting on", async () => {
    const bench = new Bench();
    bench.add("S7244", 1);
    await bench.deploy(S7244, { address: 1 });
    const waiting = await bench.deploy(S7244, { address: 5 });
    await bench.clock.advance(2000);
    assert.equal(waiting.online, false);
    assert.equal((await change(bench, { address: 5 })).needsRestart, false);
    await bench.clock.advance(2000);
    assert.equal(waiting.online, true);
  });

  const refusals = {
    "an address that a module of the other parity has": ["address-in-use", (bench) => bench.add("M1507", 2)],
    "an address that two modules have": ["address-in-use", (bench) => [bench.add("S7244", 2), bench.add("M7116", 2)]],
    "an address that the flow has for another model": [
      "address-in-use",
      (bench) => bench.deploy(M1507, { address: 2 }),
    ],
    "two modules at the old address": ["bad-frame", (bench) => bench.add("S7244", 1)],
    "a silent module": ["timeout", (_, module) => (module.silent = true)],
    "another model": ["conflict", (_, module) => module.poke(11, 0x5837)],
    "a module whose relay an interlock owns": [
      "blocked",
      async (bench) => (await bench.deploy(S7244, { address: 1 })).relays.output("DO1").hold(OWNER),
    ],
    "a module that carries an interlock's condition": [
      "blocked",
      async (bench) => (await bench.deploy(S7244, { address: 1 })).keepPolled({ guarded: true }),
    ],
    "a deployed module with a relay on": [
      "blocked",
      (bench, module) => (module.setRelay("DO2", true), bench.deploy(S7244, { address: 1 })),
    ],
  };
  for (const [what, [code, arrange]] of Object.entries(refusals)) {
    it(`refuses ${what}, and writes nothing`, async () => {
      const bench = new Bench();
      await arrange(bench, bench.add("S7244", 1));
      await assert.rejects(change(bench, { address: 2 }), { code });
      assert.deepEqual(bench.transcript.writes, []);
    });
  }

  it("refuses when an interlock comes while the new address is being tried", async () => {
    const bench = new Bench();
    bench.add("S7244", 1);
    const module = await bench.deploy(S7244, { address: 1 });
    bench.clock.at(bench.clock.now() + 300, () => module.relays.output("DO1").hold(OWNER));
    await assert.rejects(change(bench, { address: 2 }), { code: "blocked" });
    assert.deepEqual(bench.transcript.writes, []);
  });

  it("says so when the write was lost, and does not send it twice", async () => {
    const bench = new Bench();
    bench.add("S7244", 1);
    bench.wire.onRequest = (request) => (request[1] === 16 ? "lose" : undefined);
    await assert.rejects(change(bench, { address: 2 }), {
      code: "bad-parameter",
      message: /answers at address 1 and 9600 baud/,
    });
    assert.equal(bench.transcript.writes.length, 1);
  });

  for (const [offMs, outcome] of [
    [1500, "found"],
    [60_000, "outcome-unknown"],
  ]) {
    it(`gives "${outcome}" for a module that is away for ${offMs} ms after the write`, async () => {
      const bench = new Bench();
      const module = bench.add("S7244", 1);
      bench.wire.onReply = (reply) => void (reply[1] === 16 && module.powerCycle(offMs));
      assert.equal(
        await change(bench, { address: 2 }).then(
          () => "found",
          ({ code }) => code,
        ),
        outcome,
      );
    });
  }

  it("does not claim that nothing changed when the adapter is pulled after the write", async () => {
    const bench = new Bench();
    bench.add("S7244", 1);
    bench.wire.onRequest = (request) => void (request[1] === 16 && bench.adapter.unplug());
    await assert.rejects(change(bench, { address: 2 }), { code: "outcome-unknown" });
  });

  it("finishes when the panel closes in the middle, and then releases the port", async () => {
    const bench = new Bench();
    const module = bench.add("S7244", 1);
    const lease = bench.open();
    const changed = lease.changeLine({ model: S7244, from: FACTORY, to: { ...FACTORY, address: 2 } });
    lease.end();
    await bench.run(changed);
    await bench.clock.advance(100);
    assert.deepEqual([module.address, bench.plant.runtimes], [2, []]);
  });
});

describe("an M1507's DIP switches", () => {
  const fromTenToOne = (...setting) =>
    dipSwitches(...setting)
      ?.map(Number)
      .reverse()
      .join("");

  it("follow the tables of its manual", () => {
    assert.equal(fromTenToOne(1, 1200, false), "0000000001");
    assert.equal(fromTenToOne(2, 9600, false), "0001100010");
    assert.equal(fromTenToOne(16, 19200, true), "1110010000");
    assert.equal(fromTenToOne(31, 115200, false), "0011111111");
  });

  it("cannot make other settings", () => {
    for (const [address, baudRate] of [
      [0, 9600],
      [32, 9600],
      [1.5, 9600],
      [1, 14400],
    ])
      assert.equal(dipSwitches(address, baudRate, false), undefined);
  });
});
