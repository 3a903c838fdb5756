// A panel's actions while a module that was tested on the Live tab is being let go.
import assert from "node:assert/strict";
import { readScanSettings } from "../../../lib/commissioning/scan-plan";
import { S7244 } from "../../../lib/devices/s7244";
import { KNOCK } from "../../../lib/commissioning/probe";
import { Bench } from "./bench";

const PANEL = { model: S7244, address: 1 };
const MOVE = { model: S7244, from: { address: 1, baudRate: 9600 }, to: { address: 7, baudRate: 9600 } };
const PULSES = { channels: { DO1: { pulseMs: 500 }, DO3: { powerOn: true } } };
const WRITE_COILS = 15;

describe("a panel's action after a test on the Live tab", () => {
  let bench;
  let module;
  beforeEach(() => {
    bench = new Bench();
    module = bench.add("S7244", 1);
  });

  async function tested() {
    const lease = bench.open();
    lease.sessionWith(PANEL).snapshot();
    await bench.run(lease.sessionWith(PANEL).switchRelay("DO1", true));
    return lease;
  }
  const loseOffs = () => (bench.wire.onRequest = (request) => (request[1] === WRITE_COILS ? "lose" : undefined));
  const outcome = () => ({ address: module.address, on: module.relay("DO1"), owed: bench.plant.unsentOffs.warnings });
  const MOVED = { address: 7, on: false, owed: [] };

  for (const pauseMs of [0, 30, 100, 210, 2000])
    it(`changes the address ${pauseMs} ms after a relay went on, which goes off`, async () => {
      const lease = await tested();
      await bench.clock.advance(pauseMs);
      await bench.run(lease.changeLine(MOVE));
      assert.deepEqual(outcome(), MOVED);
    });

  it("changes the address of a module that the flow only reads", async () => {
    await bench.deploy(S7244, { address: 1 });
    const lease = await tested();
    await bench.clock.advance(500);
    await bench.run(lease.changeLine(MOVE));
    assert.deepEqual(outcome(), MOVED);
  });

  it('first delivers an "off" that an earlier panel left owed', async () => {
    const earlier = await tested();
    const lease = bench.open();
    module.silent = true;
    earlier.end();
    await bench.clock.advance(4000);
    assert.equal(outcome().owed.length, 1);
    module.silent = false;
    await bench.run(lease.changeLine(MOVE));
    assert.deepEqual(outcome(), MOVED);
  });

  it('keeps the address while the "off" does not get through, and delivers it later', async () => {
    const lease = await tested();
    loseOffs();
    await assert.rejects(bench.run(lease.changeLine(MOVE)), { code: "blocked", message: /"off" for DO1/ });
    bench.wire.onRequest = undefined;
    await bench.clock.advance(10_000);
    assert.deepEqual(outcome(), { ...MOVED, address: 1 });
  });

  it("keeps the address while another panel has a relay on", async () => {
    const other = await tested();
    await assert.rejects(bench.run(bench.open().changeLine(MOVE)), { code: "blocked", message: /DO1 on/ });
    other.end();
    await bench.clock.advance(1000);
    assert.deepEqual(outcome(), { ...MOVED, address: 1 });
  });

  it("scans on while another panel closes", async () => {
    const other = await tested();
    const lease = bench.open();
    lease.scan(readScanSettings({ first: 1, last: 2 }).settings, []);
    other.end();
    await bench.clock.advance(5000);
    const { running, error, found } = lease.state.task;
    assert.deepEqual([running, error, found.map(({ model }) => model)], [false, undefined, ["S7244"]]);
  });

  it("leaves a flow's own request to that address alone", async () => {
    const lease = await tested();
    bench.open();
    const { bus } = bench.plant.runtimes[0].live;
    const job = { priority: "read", dueAt: bench.clock.now() + 500, request: () => KNOCK };
    const { result } = bus.submit(bus.devices.trackedDeviceFor({ address: 1 }), job);
    lease.end();
    assert.equal((await bench.run(result)).length, 2);
  });

  it("serves a panel that opens while the last one's relay is going off", async () => {
    (await tested()).end();
    const session = bench.open().sessionWith(PANEL);
    await bench.clock.advance(500);
    await bench.run(session.switchRelay("DO2", true));
    assert.deepEqual([module.relay("DO1"), module.relay("DO2")], [false, true]);
  });

  const leavings = {
    closes: (lease) => lease.end(),
    "turns to another module": (lease) => lease.sessionWith({ ...PANEL, address: 2 }),
    "changes the address": (lease) => lease.changeLine(MOVE),
  };
  for (const [what, leave] of Object.entries(leavings))
    it(`writes all parameters although the panel ${what} meanwhile`, async () => {
      const lease = await tested();
      const written = lease.sessionWith(PANEL).writeParameters(PULSES, {});
      const [writes] = await bench.run(Promise.all([written, leave(lease)]));
      lease.end();
      await bench.clock.advance(3000);
      assert.deepEqual([writes, module.relay("DO1"), bench.plant.runtimes], [2, false, []]);
    });
});
