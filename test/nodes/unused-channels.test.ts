// Tables that nothing uses are read less often, and never give an old value as a fresh one.
import assert from "node:assert/strict";
import { FlowRig } from "../support/flow-rig";
import { HoledDevice } from "../support/holed-device";

const CHANNELS = { DI0: { name: "permit" }, DO0: { name: "pump" } };
const node = (more = {}) => ({ id: "n", type: "m1507-aio", address: 3, channel: "AI0", channels: CHANNELS, ...more });
const LOCK = { id: "lock", type: "io-interlock", name: "Lock", output: "pump", demandTag: "permit", conditions: [] };
const LOGIC = { id: "logic", type: "io-logic", name: "Logic", conditions: [{ tag: "permit", test: "true" }] };

describe("channels that nothing uses", () => {
  let rig;
  let module;
  beforeEach(() => {
    rig = new FlowRig();
    module = rig.add("M1507", 3);
  });
  afterEach(FlowRig.stop);
  /** Reads of the coils, the discrete inputs and the input registers in 10 s. */
  async function reads() {
    rig.transcript.clear();
    await rig.advance(10_000);
    const count = (fn) => rig.transcript.requests.filter((request) => request.fn === fn).length;
    return [1, 2, 4].map((fn) => (count(fn) >= 49 ? "each" : count(fn) >= 4 && count(fn) <= 6 ? "seldom" : count(fn)));
  }
  async function justAfterReadOf(fn) {
    rig.transcript.clear();
    while (!rig.transcript.requests.some((request) => request.fn === fn)) await rig.advance(10);
    await rig.advance(60);
  }

  for (const [name, flow, expected] of [
    ["one channel", [node()], ["seldom", "seldom", "each"]],
    ["the whole module", [node({ channel: "" })], ["each", "each", "each"]],
    ["a node that reads when asked", [node(), node({ id: "m", channel: "", pollMs: 0 })], ["seldom", "seldom", "each"]],
    ["a write node", [node(), node({ id: "m", channel: "pump", action: "write" })], ["each", "seldom", "each"]],
    ["a block", [node(), LOGIC], ["seldom", "each", "each"]],
    ["an owner", [node(), LOCK], ["each", "each", "each"]],
    ["maxOnMs", [node({ channels: { DO1: { maxOnMs: 5000 } } })], ["each", "seldom", "each"]],
    ["restore", [node({ channels: { DO1: { restore: true } } })], ["each", "seldom", "each"]],
    ["a debounce", [node({ channels: { DI1: { debounceMs: 50 } } })], ["seldom", "each", "each"]],
  ] as const) {
    it(`reads what is in use at each poll, and the rest every 2 s: ${name}`, async () => {
      await rig.start([...flow]);
      assert.deepEqual(await reads(), expected);
    });
  }

  it("reads them for a message, and for a panel, which is shown no old value", async () => {
    await rig.start([node(), node({ id: "m", channel: "permit", pollMs: 0 })]);
    await justAfterReadOf(2);
    module.setInput("DI0", true);
    assert.equal((await rig.ask("m")).msg.payload, true);
    await rig.advance(500);
    const [live] = rig.plant.runtimes[0].live.modules;
    live.keepPolled({ pollMs: 200 });
    assert.equal(live.hasRead("DI0"), false);
    assert.deepEqual(await reads(), ["each", "each", "each"]);
  });

  it("gives a node and an interlock of a new deploy no old value, wherever in a poll the deploy falls", async () => {
    for (let ms = 200; ms < 400; ms += 20) {
      module.setInput("DI0", true);
      await (ms === 200 ? rig.start([node()]) : rig.deploy([node()], "full", 1000));
      await justAfterReadOf(2);
      module.setInput("DI0", false);
      await rig.advance(ms);
      rig.sent("m").length = 0;
      await rig.deploy([node(), node({ id: "m", channel: "permit" }), LOCK], "nodes", 1000);
      assert.deepEqual(rig.payloads("m"), [false]);
    }
    assert.deepEqual(
      rig.transcript.writes.filter((line) => /coils 0=1/.test(line)),
      [],
    );
    module.setInput("DI0", true);
    await rig.advance(1000);
    assert.equal(module.relay("DO0"), true);
  });

  it("does not take a relay's old state for a read", async () => {
    await rig.start([node()]);
    const [live] = rig.plant.runtimes[0].live.modules;
    const sample = { values: { DO0: true }, pulses: [] };
    live.relays.takeRead({ ...sample, skipped: new Set(["DO0"]) }, rig.clock.now(), () => undefined);
    assert.equal(live.relays.isOn("DO0"), false);
    live.relays.takeRead(sample, rig.clock.now(), () => undefined);
    assert.equal(live.relays.isOn("DO0"), true);
  });

  const points = [
    { name: "volts", table: "input", register: 0, format: "float32" },
    { name: "fan", table: "coil", register: 0 },
    { name: "door", table: "discrete", register: 0 },
  ];
  const device = (more) => ({ id: "d", type: "rs485-device", address: 5, points, pollMs: 200, ...more });

  it("does the same for a described device", async () => {
    rig.wire.add(new HoledDevice(5));
    await rig.start([device({ channel: "volts" })]);
    assert.deepEqual(await reads(), ["seldom", "seldom", "each"]);
  });

  it("waits for the next poll when no point is due", async () => {
    rig.wire.add(new HoledDevice(5));
    await rig.start([device({ points: points.map((point) => ({ ...point, pollMs: 2000 })) })]);
    assert.deepEqual(await reads(), ["seldom", "seldom", "seldom"]);
  });
});
