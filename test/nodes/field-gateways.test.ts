// Gateways, slow links and other makers' devices, as they are met in the field.
import assert from "node:assert/strict";
import { ChannelTags } from "../../lib/io/inputs/channel-tags";
import { rtuFrame } from "../../lib/modbus/crc";
import { FakeGateway } from "../support/fake-gateway";
import { BUS, FlowRig } from "../support/flow-rig";
import { HoledDevice } from "../support/holed-device";

const TCP = { id: "bus", type: "rs485-bus", transport: "modbus-tcp", host: "gateway", tcpPort: 502 };
const RTU = { ...TCP, transport: "rtu-over-tcp" };
const SLOW = { ...BUS, timeoutMs: 5000 };
const raw = (id, more = {}) => ({ id, type: "rs485-modbus", address: 5, register: 8, ...more });
const io = (address, more = {}) => ({ id: `n${address}`, type: "s7244-io", address, pollMs: 200, ...more });
const VOLTS = { name: "volts", table: "input", register: 0, format: "float32" };
const SPEED = { name: "speed", table: "holding", register: 16, write: true };
const FAN = { name: "fan", table: "coil", register: 0, write: true };
const described = (points, more = {}) => ({ id: "dev", type: "rs485-device", address: 5, points, ...more });

describe("in the field", () => {
  let rig;
  let meter;
  beforeEach(() => {
    rig = new FlowRig();
    meter = rig.wire.add(new HoledDevice(5));
  });
  afterEach(FlowRig.stop);
  const read = async (id, msg = {}) => {
    const { msg: result, error } = await rig.ask(id, msg);
    return error?.message ?? result.payload;
  };
  const health = (id) => rig.payloads(id, 2).map(({ online }) => online);
  /** The qualities that a tag has, looked at every 100 ms. */
  async function qualities(address, channel, ms) {
    const module = [...rig.plant.runtimes][0].live.modules.find((candidate) => candidate.address === address);
    const tags = new ChannelTags(module);
    const seen = [];
    for (let at = 0; at < ms; at += 100) {
      await rig.advance(100);
      if (seen.at(-1) !== tags.read(channel).quality) seen.push(tags.read(channel).quality);
    }
    return seen;
  }

  describe("unit 0", () => {
    it("is read on Modbus TCP, and its refusal of a write is an error", async () => {
      new FakeGateway(rig, true).answers = (_, [fn]) => (fn === 3 ? [3, 2, 0, 42] : [fn | 0x80, 2]);
      await rig.start([TCP, raw("r", { address: 0 }), raw("w", { address: 0, fn: 6 })]);
      assert.match(await read("w", { payload: 1 }), /exception 2/);
      assert.equal(await read("r"), 42);
    });

    for (const says0B of [false, true]) {
      it(`is still a broadcast through a gateway that says ${says0B ? "0B" : "nothing"}`, async () => {
        Object.assign(new FakeGateway(rig, true), { says0B, holdMs: 50 });
        await rig.start([TCP, raw("w", { address: 0, fn: 6 })]);
        const burst = [1, 2, 3, 4, 5, 6].map((payload) => rig.send("w", { payload }));
        for (const { error } of await rig.clock.until(Promise.all(burst))) assert.equal(error, undefined);
        assert.deepEqual([meter.holdingRegisters[8], meter.writes.length], [6, 6]);
      });
    }

    it("is not read on a serial bus", async () => {
      await rig.start([raw("r", { address: 0 })]);
      assert.match(await read("r"), /is a broadcast/);
      assert.deepEqual(rig.transcript.lines, []);
    });
  });

  describe("a dead unit behind a Modbus TCP gateway", () => {
    it("is asked only every 9 s while the gateway holds the line for it, and the pump on another runs on", async () => {
      new FakeGateway(rig, true);
      const sound = rig.add("S7244", 1);
      const dead = rig.add("S7244", 2);
      sound.setInput("DI1", true);
      const channels = { DI1: { name: "level" }, DO1: { name: "pump" } };
      const conditions = [{ tag: "level", test: "true" }];
      const lock = { id: "lock", type: "io-interlock", name: "Guard", output: "pump", conditions };
      await rig.start([TCP, io(1, { channels }), io(2), lock]);
      assert.equal((await rig.ask("lock", { payload: true })).error, undefined);
      rig.transcript.clear();
      dead.silent = true;
      await rig.advance(60_000);
      assert.deepEqual([health("n1"), health("n2"), rig.transcript.writes], [[true], [true, false], []]);
      assert.deepEqual([rig.transcript.to(2).length, rig.adapter.connections], [7, 1]);
      dead.silent = false;
      await rig.advance(30_000);
      assert.deepEqual(health("n2"), [true, false, true]);
    });

    it("is waited for at length only once, if the gateway never says 0B", async () => {
      Object.assign(new FakeGateway(rig, true), { says0B: false, holdMs: 100 });
      rig.add("S7244", 1);
      await rig.start([TCP, io(1), io(2)], 5000);
      rig.transcript.clear();
      await rig.advance(60_000);
      const times = rig.transcript.to(1).map(({ at }) => at);
      assert.ok(times.length > 250 && times.every((at, index) => index === 0 || at - times[index - 1] < 1000));
      assert.deepEqual([health("n1"), health("n2")], [[true], [false]]);
    });
  });

  describe("a gateway that hangs up", () => {
    it("when idle loses no module and no message, and logs nothing", async () => {
      const gateway = Object.assign(new FakeGateway(rig, false), { idleMs: 1000 });
      rig.add("S7244", 1);
      await rig.start([RTU, io(1, { pollMs: 3000 }), raw("r")], 30_000);
      for (let pauseMs = 960; pauseMs < 1100; pauseMs += 10) {
        assert.equal(await read("r"), 5000);
        await rig.advance(pauseMs);
      }
      assert.ok(gateway.hangUps > 20);
      assert.deepEqual([health("n1"), rig.logged("error"), rig.logged("warn")], [[true], [], []]);
    });

    it("always is logged once, and so is its recovery", async () => {
      const gateway = Object.assign(new FakeGateway(rig, false), { idleMs: 0 });
      rig.add("S7244", 1);
      await rig.start([RTU, io(1)], 60_000);
      const lines = () => rig.logged().filter((text) => /was lost|Connected again/.test(text)).length;
      assert.deepEqual([gateway.hangUps > 100, lines()], [true, 1]);
      gateway.idleMs = Infinity;
      await rig.advance(3000);
      assert.deepEqual([lines(), health("n1")], [2, [false, true]]);
    });
  });

  describe("test reads", () => {
    const loseOneReply = () => (rig.wire.onReply = () => ((rig.wire.onReply = undefined), []));

    it("never split a float after a lost reply", async () => {
      await rig.start([raw("r", { register: 0, format: "float32" })]);
      await read("r");
      loseOneReply();
      const { msg, ms } = await rig.ask("r");
      assert.deepEqual([msg.payload, ms < 2000], [230.5, true]);
      assert.deepEqual([...new Set(rig.transcript.lines)], ["5 read 0+2"]);
    });

    for (const [fn, table] of [
      [5, "coil"],
      [6, "holding"],
    ]) {
      for (const more of [{ retries: 0 }, { timeoutMs: 5000 }]) {
        it(`that are ignored let a first function ${fn} go out, with ${JSON.stringify(more)}`, async () => {
          Object.assign(meter, { onHole: "ignore", holes: new Set([`${table} 8`]) });
          await rig.start([{ ...BUS, ...more }, raw("w", { fn })]);
          assert.deepEqual([await read("w", { payload: 1 }), meter.writes.length], [1, 1]);
        });
      }
    }

    it("are not sent on Modbus TCP", async () => {
      new FakeGateway(rig, true).holdMs = 100;
      await rig.start([TCP, raw("r"), raw("other", { fn: 4, count: 2 })]);
      await read("other");
      loseOneReply();
      assert.equal(await read("r"), 5000);
      assert.deepEqual(rig.transcript.lines.slice(1), ["5 read 8+1", "5 read 8+1"]);
    });
  });

  describe("replies of 2.5 s, with a timeout of 5 s", () => {
    beforeEach(() => (meter.replyDelayMs = 2500));

    it("let a write wait behind a read, but not an on", async () => {
      await rig.start([SLOW, raw("r"), raw("w", { fn: 6 }), raw("coil", { fn: 5 })]);
      const codes = [];
      for (const [id, payload] of [
        ["w", 7],
        ["coil", true],
        ["coil", false],
      ]) {
        void rig.send("r");
        await rig.advance(50);
        codes.push((await rig.ask(id, { payload })).code);
      }
      assert.deepEqual(codes, [undefined, "expired", undefined]);
      assert.deepEqual(rig.transcript.writes, ["5 register 8=7", "5 coil 8=0"]);
    });

    it("give a silent device's read as a timeout, and probe it at once", async () => {
      meter.silent = true;
      await rig.start([SLOW, raw("r")]);
      assert.deepEqual([(await rig.ask("r")).code, (await rig.ask("r")).code], ["timeout", "timeout"]);
      meter.silent = false;
      await rig.advance(10_000);
      const { msg, ms } = await rig.ask("r");
      assert.deepEqual([msg.payload, ms < 2600], [5000, true]);
    });

    it("keep a described device's values good, until it dies", async () => {
      await rig.start([SLOW, described([VOLTS, SPEED, FAN], { pollMs: 500 })], 10_000);
      assert.deepEqual(await qualities(5, "volts", 30_000), ["good"]);
      meter.silent = true;
      assert.deepEqual(await qualities(5, "volts", 8000), ["good", "unknown"]);
      await rig.advance(20_000);
      meter.silent = false;
      await rig.advance(40_000);
      assert.deepEqual(health("dev"), [true, false, true]);
    });

    it("let a described device's register write wait for one timeout, and no longer", async () => {
      const second = { ...SPEED, name: "ramp", register: 30 };
      const writer = { id: "out", type: "rs485-device", address: 5, action: "write" };
      await rig.start([SLOW, described([SPEED, second], { pollMs: 0 }), writer], 10_000);
      const behindRead = async (payload) => {
        void rig.send("dev");
        await rig.advance(50);
        return (await rig.ask("out", { payload })).code;
      };
      assert.equal(await behindRead({ speed: 7 }), undefined);
      await rig.advance(20_000);
      assert.equal(await behindRead({ speed: 8, ramp: 9 }), "expired");
      assert.deepEqual(
        meter.writes.map(([, start]) => start),
        [16, 16],
      );
    });
  });

  it("warns once of a second master behind a gateway, and not without one", async () => {
    new FakeGateway(rig, false);
    await rig.start([RTU, raw("r")]);
    const warnings = async (other) => {
      for (let round = 0; round < 30; round++) {
        await read("r");
        await rig.advance(500);
        if (other) rig.wire.inject(rtuFrame(5, Uint8Array.of(3, 2, 3, 231)));
        await rig.advance(500);
      }
      return rig.logged("warn").filter((text) => /second master/.test(text)).length;
    };
    assert.deepEqual([await warnings(false), await warnings(true)], [0, 1]);
  });

  for (const [bus, fn, unit, pdu, words] of [
    [BUS, 3, 6, [3, 2, 0, 1], "address is 6 instead of 5"],
    [BUS, 3, 5, [4, 2, 0, 1], "function is 4 instead of 3"],
    [BUS, 3, 5, [3, 4, 0, 1, 0, 2], "byte count is 4 instead of 2"],
    [BUS, 3, 5, [3, 2, 1], "length is 6 instead of 7"],
    [BUS, 16, 5, [16, 0, 8, 0, 2], "count is 2 instead of 1"],
    [BUS, 16, 5, [16, 0, 9, 0, 1], "register is 9 instead of 8"],
    [TCP, 6, 5, [6, 0, 8, 0, 2], "value is 2 instead of 1"],
    [TCP, 3, 6, [3, 2, 0, 1], "unit id is 6 instead of 5"],
  ]) {
    it(`says of an undamaged reply that its ${words}`, async () => {
      if (bus === TCP) new FakeGateway(rig, true);
      rig.wire.onReply = () => [{ delayMs: 0, bytes: rtuFrame(unit, Uint8Array.from(pdu)) }];
      await rig.start([bus, raw("n", { fn })]);
      assert.match(await read("n", { payload: 1 }), new RegExp(words));
    });
  }

  it("takes a register in hex, from the panel or a message", async () => {
    meter.holdingRegisters[16] = 77;
    await rig.start([raw("panel", { register: "0x0010" }), raw("open", { register: "" })]);
    assert.deepEqual([await read("panel"), await read("open", { register: "0x10" })], [77, 77]);
  });

  it("reports a repeated exception 5 as 5", async () => {
    rig.wire.onRequest = () => ({ exception: 5 });
    await rig.start([raw("r")]);
    const { code, error } = await rig.ask("r");
    assert.deepEqual([code, /exception 5: accepted/.test(error.message)], ["busy", true]);
  });

  it("refuses to round a 64-bit value", async () => {
    await rig.start([raw("r", { register: 20, format: "uint64" })]);
    meter.holdingRegisters.set([0x1f, 0xffff, 0xffff, 0xffff], 20);
    assert.equal(await read("r"), Number.MAX_SAFE_INTEGER);
    meter.holdingRegisters.set([0x20, 0, 0, 1], 20);
    assert.match(await read("r"), /register 20 is beyond/);
  });

  it("writes past a described device at another address, and broadcasts unless that has relays", async () => {
    const other = rig.wire.add(new HoledDevice(6));
    const codes = [];
    const flow = (points) => [described(points), raw("w", { address: "", fn: 6 })];
    await rig.start(flow([VOLTS]));
    for (const address of [6, 0]) codes.push((await rig.ask("w", { address, payload: 1 })).code);
    await rig.deploy(flow([VOLTS, FAN]), "full", 1000);
    for (const address of [6, 0]) codes.push((await rig.ask("w", { address, payload: 1 })).code);
    assert.deepEqual([codes, other.writes.length], [[undefined, undefined, undefined, "blocked"], 3]);
  });
});
