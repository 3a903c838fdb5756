import assert from "node:assert/strict";
import { READING_CHOICES } from "../../lib/simulator";
import { FlowRig } from "../support/flow-rig";

const m1507 = (more = {}) => ({ id: "n", type: "m1507-aio", address: 1, ...more });
const MASKED = {
  DO0: { onTimeout: "off" },
  DO1: { onTimeout: "hold" },
  DO2: { onTimeout: "on" },
  DO3: { onTimeout: "hold" },
};
const FILTERED = {
  AI0: { input: "4-20mA", filter: "average", averageLength: 8 },
  AI3: { input: "0-5V", filter: "lowpass", lowPass: 0.2, offset: 95, scale: 0.25 },
};
const relaysOf = (module) => module.terminals.relays.map((id) => Number(module.relay(id))).join("");

describe("stored parameters", () => {
  let rig;
  beforeEach(() => (rig = new FlowRig()));
  afterEach(FlowRig.stop);

  for (const floatOrder of READING_CHOICES.floatOrder) {
    for (const filterTypeByte of READING_CHOICES.filterTypeByte) {
      it(`take effect in an M1507 with floats ${floatOrder} and the filter type in the ${filterTypeByte} byte`, async () => {
        const module = rig.add("M1507", 1, { readings: { floatOrder, filterTypeByte } });
        await rig.start([m1507({ watchdogMs: 2000, channels: { ...MASKED, ...FILTERED } })], 2000);
        const words = (high, low) => (floatOrder === "high-first" ? [high, low] : [low, high]);
        const filter = (type, length) => (filterTypeByte === "high" ? type * 256 + length : length * 256 + type);
        const peek = (start, count) => Array.from({ length: count }, (_, index) => module.peek(start + index));
        assert.deepEqual(peek(30000, 3), [...words(0, 2000), 0x0e04]);
        assert.deepEqual(peek(30100, 2), [3, filter(1, 8)]);
        assert.deepEqual(peek(30220, 8), [
          1,
          filter(2, 12),
          ...words(0x3e4c, 0xcccd),
          ...words(0x42be, 0),
          ...words(0x3e80, 0),
        ]);
        module.setVolts("AI3", 5);
        await rig.advance(5000);
        assert.equal(rig.payloads("n").at(-1).AI3, 1000);
        assert.equal(module.hasBadParameters, false);
        assert.match(rig.logged("info").join(), /written and read back.*cycle its power/);
      });
    }
  }

  it("follow the overrides for the timeout's word order and the input type's byte", async () => {
    const module = rig.add("M1507", 1, { readings: { timeoutOrder: "low-first", inputTypeByte: "high" } });
    await rig.start(
      [
        m1507({
          watchdogMs: 2000,
          quirks: { timeoutOrder: "low-first", inputTypeByte: "high" },
          channels: { ...MASKED, AI0: { input: "4-20mA" } },
        }),
      ],
      2000,
    );
    assert.deepEqual(
      [30000, 30001, 30100].map((register) => module.peek(register)),
      [2000, 0, 0x300],
    );
  });

  it("are written only where they differ in meaning: not at a redeploy, a restart or a return", async () => {
    const analog = rig.add("M1507", 1);
    const relays = rig.add("S7244", 2);
    analog.poke(30220, 2);
    const flow = [
      m1507({ watchdogMs: 2000, channels: { ...MASKED, ...FILTERED } }),
      {
        id: "s",
        type: "s7244-io",
        address: 2,
        channels: { DO1: { powerOn: true, pulseMs: 0 }, DO4: { pulseMs: 500 } },
      },
    ];
    await rig.start(flow, 3000);
    assert.deepEqual([analog.peek(30220), [112, 116, 119].map((register) => relays.peek(register))], [2, [1, 0, 500]]);
    assert.deepEqual([analog.eepromWrites, relays.eepromWrites], [8, 2]);
    await rig.deploy(flow, "full", 2000);
    for (const module of [analog, relays]) module.powerCycle(3000);
    await rig.advance(8000);
    await rig.shutDown();
    await rig.start(flow, 3000);
    assert.deepEqual([analog.eepromWrites, relays.eepromWrites], [8, 2]);
  });

  it("are written to a replacement module when it appears", async () => {
    const old = rig.add("S7244", 1);
    await rig.start([{ id: "n", type: "s7244-io", address: 1, channels: { DO2: { pulseMs: 300 } } }]);
    rig.wire.remove(old);
    await rig.advance(5000);
    const replacement = rig.add("S7244", 1);
    await rig.advance(3000);
    assert.equal(replacement.peek(117), 300);
  });

  it("are not guessed when the stored values do not show their order, until the user picks", async () => {
    const module = rig.add("M1507", 1);
    for (const block of [30100, 30140, 30180, 30220])
      for (const offset of [2, 3, 6, 7]) module.poke(block + offset, 0x3f7f);
    const channels = { AI0: { input: "4-20mA", scale: 2 } };
    await rig.start([m1507({ channels })]);
    assert.deepEqual([module.eepromWrites, rig.status.get("n").text], [0, "byte order unknown"]);
    assert.match(rig.logged("error")[0], /quirks\.floatOrder/);
    await rig.deploy([m1507({ channels, quirks: { floatOrder: "high-first" } })], "full", 2000);
    assert.deepEqual([module.peek(30100), module.peek(30106), rig.status.get("n").fill], [3, 0x4000, "green"]);
  });

  it("that do not hold are reported, not written again, and keep their relay from being switched on", async () => {
    const module = rig.add("S7244", 1);
    rig.wire.onRequest = (frame) => (frame[1] === 16 ? { exception: 5 } : undefined);
    await rig.start([
      { id: "w", type: "s7244-io", address: 1, action: "write", pollMs: 200, channels: { DO1: { pulseMs: 300 } } },
    ]);
    module.powerCycle(3000);
    await rig.advance(8000);
    assert.deepEqual(
      [rig.transcript.writes, rig.status.get("w").text],
      [["1 registers 116=300"], "stored parameter wrong"],
    );
    assert.deepEqual(
      [(await rig.ask("w", { payload: { DO1: true } })).code, (await rig.ask("w", { payload: { DO2: true } })).code],
      ["bad-parameter", undefined],
    );
  });

  it("are not written twice when a write's reply is lost", async () => {
    const module = rig.add("M1507", 1);
    rig.wire.onReply = (_, request) => (request[1] === 16 && module.eepromWrites === 2 ? [] : undefined);
    await rig.start([m1507({ channels: FILTERED })], 4000);
    assert.deepEqual([module.eepromWrites, rig.status.get("n").fill], [7, "green"]);
  });

  it("are given up after three writes that get no reply and do not hold, and the module is still read", async () => {
    rig.add("S7244", 1);
    rig.wire.onRequest = (frame) => (frame[1] === 16 ? "lose" : undefined);
    await rig.start([{ id: "n", type: "s7244-io", address: 1, channels: { DO1: { pulseMs: 300 } } }], 20_000);
    assert.deepEqual(
      [rig.transcript.writes.length, rig.status.get("n").text, rig.payloads("n", 2)],
      [3, "stored parameter wrong", [{ online: true }]],
    );
  });

  describe("of the watchdog", () => {
    const guarded = (more = {}) => m1507({ action: "write", watchdogMs: 600, channels: MASKED, ...more });

    it("go masks first, and move the relays when the computer stops", async () => {
      const module = rig.add("M1507", 1);
      await rig.start([guarded()]);
      assert.deepEqual(rig.transcript.writes, ["1 coils 0=0", "1 registers 30002=3588", "1 registers 30000=0,600"]);
      await rig.ask("n", { payload: { DO0: true, DO1: true } });
      rig.adapter.unplug();
      await rig.advance(700);
      assert.equal(relaysOf(module), "0110");
    });

    it("need onTimeout for all four relays, and a timeout for any but hold", async () => {
      const module = rig.add("M1507", 1);
      await rig.start([guarded({ channels: { DO0: { onTimeout: "off" } } })]);
      assert.match(rig.status.get("n").text, /every relay needs an "On timeout"/);
      assert.equal(module.eepromWrites, 0);
      await rig.deploy([guarded({ watchdogMs: "" })], "full", 1000);
      assert.match(rig.status.get("n").text, /DO0 is to go off on a timeout, but no communication timeout is in force/);
      assert.equal((await rig.ask("n", { payload: { DO0: true } })).code, "bad-setting");
    });

    it("is kept fed at pollMs 0, beside dead neighbours and a flood of writes to them", async () => {
      const module = rig.add("M1507", 1);
      const dead = [2, 3, 4, 5, 6, 7].map((address) => ({
        id: `d${address}`,
        type: "s7244-io",
        address,
        action: "write",
        channel: "DO1",
        pollMs: 50,
      }));
      await rig.start([guarded()]);
      await rig.ask("n", { payload: { DO0: true } });
      let moves = 0;
      module.relayMoved.on(() => moves++);
      await rig.deploy([guarded(), ...dead]);
      for (let step = 0; step < 600; step++) {
        void rig.send(dead[step % 6].id, { payload: false });
        await rig.advance(50);
      }
      assert.deepEqual([moves, relaysOf(module)], [0, "1000"]);
    });

    it("is fed by what the module stores, though the flow does not name it, and a flow that only reads writes nothing", async () => {
      const module = rig.add("M1507", 1);
      await rig.start([m1507({ pollMs: 0 })], 0);
      module.poke(30001, 500);
      module.poke(30002, 0);
      for (let step = 0; step < 100; step++) {
        await rig.advance(100);
        assert.equal(module.timedOut, false);
      }
      rig.clock.stall(3000);
      const requestsBefore = rig.wire.stats.requests;
      await rig.advance(1000);
      assert.ok(rig.wire.stats.requests > requestsBefore, "nothing was sent after the stall");
      assert.deepEqual(rig.transcript.writes, []);
    });

    for (const afterTimeout of READING_CHOICES.afterTimeout) {
      for (const coilsRead of READING_CHOICES.coilsRead) {
        for (const gap of ["a pulled cable", "a blocked event loop", "a restart"]) {
          it(`does not bring a relay back after ${gap} (relays ${afterTimeout}, coils ${coilsRead})`, async () => {
            const module = rig.add("M1507", 1, { readings: { afterTimeout, coilsRead } });
            const flow = [guarded({ pollMs: 200 })];
            await rig.start(flow);
            await rig.ask("n", { payload: { DO0: true, DO1: true } });
            const moves = [];
            module.relayMoved.on(({ id, on }) => id === "DO0" && moves.push(on));
            if (gap === "a restart") await rig.shutDown();
            module.silent = gap === "a pulled cable";
            if (gap === "a blocked event loop") rig.clock.stall(3000);
            else await rig.advance(3000);
            module.silent = false;
            await (gap === "a restart" ? rig.start(flow, 3000) : rig.advance(3000));
            assert.deepEqual([moves, rig.payloads("n").at(-1).DO0, module.relay("DO1")], [[false], false, true]);
          });
        }
      }
    }
  });
});
