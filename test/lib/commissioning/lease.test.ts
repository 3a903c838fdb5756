import assert from "node:assert/strict";
import { M1507 } from "../../../lib/devices/m1507";
import { M7116 } from "../../../lib/devices/m7116";
import { S7244 } from "../../../lib/devices/s7244";
import { LEASE_MS } from "../../../lib/commissioning/bus-lease";
import { MOST_LEASES } from "../../../lib/commissioning/bus-leases";
import { readScanSettings } from "../../../lib/commissioning/scan-plan";
import { Bench, OWNER } from "./bench";

const PANEL = { model: S7244, address: 1 };
const DOSING = { model: M1507, address: 2 };
const WATCHED = {
  watchdogMs: 2000,
  channels: {
    DO0: { onTimeout: "off" },
    DO1: { onTimeout: "hold" },
    DO2: { onTimeout: "hold" },
    DO3: { onTimeout: "hold" },
  },
};

describe("a panel's loan of a bus", () => {
  it("polls a module only while the panel looks, and shows a short closure once", async () => {
    const bench = new Bench();
    const module = bench.add("S7244", 1);
    const session = bench.open().sessionWith(PANEL);
    assert.equal(session.snapshot().online, null);
    await bench.clock.advance(500);
    module.setInput("DI2", true);
    module.press("DI1", 5);
    await bench.clock.advance(500);
    const { online, raw, closures } = session.snapshot();
    assert.deepEqual(
      [online, raw.DI1, raw.DI2, closures, session.snapshot().closures],
      [true, false, true, ["DI1"], []],
    );
    await bench.clock.advance(2000);
    assert.notDeepEqual(bench.transcript.lines, []);
    bench.transcript.clear();
    await bench.clock.advance(20_000);
    assert.deepEqual(bench.transcript.lines, []);
  });

  it("ends when the browser goes away: the tested relay goes off, the port is released and no timer is left", async () => {
    const bench = new Bench();
    const module = bench.add("S7244", 1);
    module.setRelay("DO2", true);
    const lease = bench.open();
    await bench.run(lease.sessionWith(PANEL).switchRelay("DO1", true));
    assert.equal(module.relay("DO1"), true);
    lease.stop();
    await bench.clock.advance(LEASE_MS.plain + 500);
    assert.deepEqual(
      [module.relay("DO1"), module.relay("DO2"), bench.plant.runtimes, bench.clock.pendingTimers],
      [false, true, [], 0],
    );
  });

  it("switches a tested relay off at a shutdown", async () => {
    const bench = new Bench();
    const module = bench.add("S7244", 1);
    await bench.run(bench.open().sessionWith(PANEL).switchRelay("DO1", true));
    assert.equal(module.relay("DO1"), true);
    bench.plant.apply("shutdown");
    await bench.run(bench.plant.idle());
    assert.equal(module.relay("DO1"), false);
  });

  it("leaves a relay that the flow commands to the flow", async () => {
    const bench = new Bench();
    const module = bench.add("S7244", 1);
    await bench.deploy(S7244, { address: 1, action: "write", channel: "DO1" });
    const lease = bench.open();
    for (const id of ["DO1", "DO2"]) await bench.run(lease.sessionWith(PANEL).switchRelay(id, true));
    lease.end();
    await bench.clock.advance(500);
    assert.deepEqual([module.relay("DO1"), module.relay("DO2")], [true, false]);
  });

  it("gets past no interlock, by a command or by a parameter", async () => {
    const bench = new Bench();
    bench.add("S7244", 1);
    (await bench.deploy(S7244, { address: 1 })).relays.output("DO1").hold(OWNER);
    const session = bench.open().sessionWith(PANEL);
    await assert.rejects(bench.run(session.switchRelay("DO1", true)), { code: "blocked" });
    await assert.rejects(bench.run(session.writeParameters({ channels: { DO1: { powerOn: true } } }, {})), {
      code: "bad-parameter",
    });
    assert.deepEqual([session.snapshot().interlocked, bench.transcript.writes], [["DO1"], []]);
  });

  it("refuses another model than the flow's, also after a deploy", async () => {
    const bench = new Bench();
    bench.add("M7116", 1);
    const lease = bench.open();
    lease.sessionWith(PANEL);
    await bench.deploy(M7116, { address: 1 });
    assert.throws(() => lease.sessionWith(PANEL), { code: "conflict" });
    await bench.clock.advance(10);
    assert.deepEqual(
      bench.plant.runtimes[0].live.modules.map(({ model }) => model.name),
      ["M7116"],
    );
  });

  it("writes in the panel's word order before a deploy, and in none but the flow's after it", async () => {
    const bench = new Bench();
    const module = bench.add("M1507", 2, { readings: { timeoutOrder: "low-first" } });
    const session = bench.open().sessionWith(DOSING);
    await bench.run(session.writeParameters(WATCHED, { timeoutOrder: "low-first" }));
    assert.deepEqual([module.peek(30000), module.peek(30001)], [2000, 0]);
    await bench.deploy(M1507, { address: 2 });
    await assert.rejects(session.writeParameters(WATCHED, { timeoutOrder: "low-first" }), { code: "conflict" });
  });

  it("offers one module of each model on an empty simulator, and else the flow's own", async () => {
    for (const [named, expected] of [
      [[], ["S7244", "M7116", "M1507"]],
      [[DOSING], ["M1507"]],
    ]) {
      const bench = new Bench({ transport: "simulator" });
      const lease = bench.open();
      lease.scan(readScanSettings({ last: 3 }).settings, named);
      await bench.clock.advance(3000);
      assert.deepEqual(
        lease.state.task.found.map(({ model }) => model),
        expected,
      );
    }
  });

  it("sets no input of a real module", () => {
    assert.throws(() => new Bench().open().sessionWith(PANEL).simulateInput("DI1", true), { code: "bad-request" });
  });

  it("is one of a bounded number", () => {
    const bench = new Bench();
    const leases = Array.from({ length: MOST_LEASES }, () => bench.open());
    assert.throws(() => bench.open(), { code: "queue-full" });
    leases[0].end();
    bench.open();
  });
});

describe("the guided watchdog test", () => {
  async function running() {
    const bench = new Bench();
    const simulated = bench.add("M1507", 2);
    bench.add("S7244", 1);
    await bench.deploy(S7244, { address: 1 });
    const module = await bench.deploy(M1507, { address: 2, ...WATCHED });
    await bench.run(module.relays.command(new Map([["DO0", true]])));
    return { bench, simulated, module, lease: bench.open() };
  }

  it("leaves that module alone until its LED has blinked, and does not bring the relay back", async () => {
    const { bench, simulated, module, lease } = await running();
    await bench.run(lease.testWatchdog(DOSING, {}));
    bench.transcript.clear();
    await bench.clock.advance(1500);
    assert.deepEqual([simulated.timedOut, lease.state.task.blinksInMs], [false, 500]);
    await bench.clock.advance(5000);
    assert.deepEqual([simulated.timedOut, simulated.relay("DO0"), bench.transcript.to(2)], [true, false, []]);
    assert.ok(bench.transcript.to(1).length > 30);
    const moves = [];
    simulated.relayMoved.on((move) => moves.push(move));
    await bench.clock.advance(2000);
    assert.deepEqual(
      [lease.state.task.running, lease.state.task.spoilt, simulated.timedOut, module.online, moves],
      [false, false, false, true, []],
    );
  });

  it("says when an off has fed the watchdog", async () => {
    const { bench, module, lease } = await running();
    await bench.run(lease.testWatchdog(DOSING, {}));
    await bench.clock.advance(1000);
    await bench.run(module.relays.command(new Map([["DO0", false]])));
    await bench.clock.advance(7000);
    assert.equal(lease.state.task.spoilt, true);
  });

  it("ends with the panel, in time to keep the relay on", async () => {
    const { bench, simulated, lease } = await running();
    await bench.run(lease.testWatchdog(DOSING, {}));
    await bench.clock.advance(500);
    lease.end();
    await bench.clock.advance(5000);
    assert.deepEqual([simulated.timedOut, simulated.relay("DO0")], [false, true]);
  });

  it("is refused under an interlock, and without a timeout", async () => {
    const { bench, module, lease } = await running();
    module.keepPolled({ guarded: true });
    await assert.rejects(bench.run(lease.testWatchdog(DOSING, {})), { code: "blocked" });
    await assert.rejects(bench.run(lease.testWatchdog(PANEL, {})), { code: "bad-parameter" });
  });
});
