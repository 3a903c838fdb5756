import assert from "node:assert/strict";
import { READING_CHOICES } from "../../lib/simulator";
import { FlowRig } from "../support/flow-rig";

const s7244 = (id, more = {}) => ({ id, type: "s7244-io", address: 1, ...more });
const m1507 = (id, more = {}) => ({ id, type: "m1507-aio", address: 3, ...more });
const body = (msg) =>
  Object.fromEntries(Object.entries(msg).filter(([key]) => !["_msgid", "rs485", "timestamp"].includes(key)));

describe("a module node that reads", () => {
  let rig;
  beforeEach(() => (rig = new FlowRig()));
  afterEach(FlowRig.stop);

  it("sends its first read, and then only changes", async () => {
    const module = rig.add("S7244", 1);
    await rig.start([s7244("n", { name: "Panel", channels: { DI1: { name: "doorClosed" } } })]);
    const idle = {
      doorClosed: false,
      DI2: false,
      DI3: false,
      DI4: false,
      DO1: false,
      DO2: false,
      DO3: false,
      DO4: false,
    };
    module.setInput("DI1", true);
    await rig.advance(1000);
    assert.deepEqual(rig.sent("n").map(body), [
      { topic: "Panel", payload: idle, changed: [], quality: "good" },
      { topic: "Panel", payload: { ...idle, doorClosed: true }, changed: ["doorClosed"], quality: "good" },
    ]);
    assert.ok(Math.abs(rig.sent("n")[1].timestamp - (rig.clock.epoch + 1100)) < 150);
    assert.deepEqual(rig.sent("n", 2).map(body), [{ topic: "Panel", payload: { online: true } }]);
    assert.deepEqual(rig.status.get("n"), { fill: "green", shape: "dot", text: "on: doorClosed" });
    assert.deepEqual(rig.transcript.writes, []);
  });

  it("gives one channel in its units, by a name that another node gave it", async () => {
    rig.add("M1507", 3).setAnalog("AI0", 0.704);
    await rig.start([
      m1507("all", { channels: { AI0: { name: "level", unit: "m", min: "0", max: "5" } } }),
      m1507("one", { channel: "LEVEL" }),
    ]);
    assert.deepEqual(rig.sent("one").map(body), [
      { topic: "level", payload: 3.52, channel: "AI0", unit: "m", quality: "good" },
    ]);
    assert.equal(rig.status.get("one").text, "3.52 m");
  });

  it("passes a message on as the same object, with its own topic and a state read after it came", async () => {
    const module = rig.add("S7244", 1);
    await rig.start([s7244("n", { channel: "DI2", pollMs: 0 })]);
    module.setInput("DI2", true);
    const req = {};
    const parts = { id: "a" };
    const { msg } = await rig.ask("n", { topic: "mine", payload: { DO1: true }, req, parts });
    await rig.advance(1000);
    assert.equal(rig.sent("n").length, 1);
    assert.equal(rig.sent("n")[0], msg);
    assert.deepEqual([msg.topic, msg.payload, msg.req === req, msg.parts === parts], ["mine", true, true, true]);
    assert.deepEqual(rig.transcript.writes, []);
  });

  it("lets reads that wait together share a transaction, and refuses more than a thousand", async () => {
    rig.add("S7244", 1);
    await rig.start([s7244("n", { pollMs: 0 })]);
    rig.transcript.clear();
    // A burst is taken in slices. With one read on the wire already, all of its slices wait for the next.
    void rig.send("n");
    await rig.advance(5);
    const outcomes = await rig.clock.until(Promise.all(Array.from({ length: 1200 }, () => rig.send("n"))));
    assert.deepEqual(rig.transcript.lines, ["1 read 100+12", "1 read 100+12"]);
    assert.deepEqual([rig.sent("n").length, outcomes.filter(({ code }) => code === "queue-full").length], [1001, 200]);
  });

  it("costs the wire no more with twenty nodes than with one, and shows each of them every short closure once", async () => {
    const module = rig.add("S7244", 1);
    const requestsWith = async (count) => {
      await rig.deploy(
        Array.from({ length: count }, (_, index) => s7244(`n${index}`, { channel: "DI1" })),
        "full",
        1000,
      );
      rig.transcript.clear();
      await rig.advance(10_000);
      return rig.transcript.lines.length;
    };
    await rig.start([]);
    assert.deepEqual([await requestsWith(1), await requestsWith(20)], [50, 50]);
    for (let index = 0; index < 20; index++) rig.sent(`n${index}`).length = 0;
    for (let press = 0; press < 10; press++) {
      module.press("DI1", 15);
      await rig.advance(431);
    }
    for (let index = 0; index < 20; index++)
      assert.deepEqual(rig.payloads(`n${index}`), Array(10).fill([true, false]).flat());
  });

  for (const pulseBit of READING_CHOICES.pulseBit) {
    it(`counts a long closure once where the pulse bit is ${pulseBit}`, async () => {
      const module = rig.add("S7244", 1, { readings: { pulseBit } });
      await rig.start([s7244("n", { channel: "DI1", pollMs: 1 })]);
      for (let press = 0; press < 30; press++) {
        module.press("DI1", 60);
        await rig.advance(150.9);
      }
      assert.deepEqual(rig.payloads("n"), [false, ...Array(30).fill([true, false]).flat()]);
    });
  }

  it("drops a press from before the start, and one from during an outage", async () => {
    const module = rig.add("S7244", 1);
    module.press("DI1", 10);
    await rig.advance(50);
    await rig.start([s7244("n", { channel: "DI1" })]);
    module.silent = true;
    await rig.advance(2000);
    module.press("DI1", 10);
    await rig.advance(100);
    module.silent = false;
    await rig.advance(3000);
    assert.deepEqual(rig.payloads("n"), [false, false]);
  });

  it("keeps a short closure for a node that does not poll, until its next read", async () => {
    const module = rig.add("S7244", 1);
    await rig.start([s7244("poller"), s7244("n", { channel: "DI1", pollMs: 0 })]);
    module.press("DI1", 10);
    await rig.advance(1000);
    assert.deepEqual([(await rig.ask("n")).msg.payload, (await rig.ask("n")).msg.payload], [true, false]);
  });

  it("applies pulse, then invert, then debounce", async () => {
    const module = rig.add("S7244", 1);
    const channels = { DI1: { invert: true }, DI2: { invert: true, debounceMs: 500 } };
    await rig.start([s7244("a", { channel: "DI1", channels }), s7244("b", { channel: "DI2" })], 1050);
    for (const id of ["DI1", "DI2"]) module.press(id, 10);
    await rig.advance(1000);
    module.press("DI2", 450);
    await rig.advance(1000);
    assert.deepEqual([rig.payloads("a"), rig.payloads("b")], [[true, false, true], [true]]);
    module.setInput("DI2", true);
    await rig.advance(499);
    assert.deepEqual(rig.payloads("b"), [true]);
    await rig.advance(260);
    assert.deepEqual(rig.payloads("b"), [true, false]);
  });

  it("holds back changes within the deadband until they add up, and gives null outside the valid range", async () => {
    const module = rig.add("M1507", 3);
    module.setAnalog("AI0", 0.5);
    await rig.start([
      m1507("n", { channel: "AI0", channels: { AI0: { min: 0, max: 100, deadband: 1, validMin: 2 } } }),
    ]);
    for (const share of [0.504, 0.508, 0.512, 0.01, 0.015, 0.3]) {
      module.setAnalog("AI0", share);
      await rig.advance(500);
    }
    assert.deepEqual(
      rig.sent("n").map(({ payload, quality }) => [payload && Math.round(payload * 10) / 10, quality]),
      [
        [50, "good"],
        [51.2, "good"],
        [null, "bad"],
        [30, "good"],
      ],
    );
  });

  it("gives the same units whatever offset and scale the module stores, and the signed register without them", async () => {
    const module = rig.add("M1507", 3);
    for (const id of ["AI0", "AI1"]) module.setAnalog(id, 0.25);
    rig.add("M1507", 4, { readings: { scaledValue: "unsigned" } }).setAnalog("AI0", 1);
    const stored = { offset: 2048, scale: 2 };
    await rig.start(
      [
        m1507("n", { channels: { AI0: { min: -50, max: 150, ...stored }, AI1: stored } }),
        m1507("wide", { address: 4, channels: { AI0: { scale: 16 } } }),
      ],
      2000,
    );
    const { AI0, AI1 } = rig.payloads("n").at(-1);
    assert.deepEqual([AI0, AI1, rig.payloads("wide").at(-1).AI0], [0.01, -2048, 65520]);
  });

  it("sends at its own rate with emit: poll, though another node has the module polled faster", async () => {
    rig.add("S7244", 1);
    await rig.start([s7244("fast", { pollMs: 100, emit: "poll" }), s7244("slow", { pollMs: 1000, emit: "poll" })]);
    for (const id of ["fast", "slow"]) rig.sent(id).length = 0;
    await rig.advance(10_000);
    assert.deepEqual([rig.sent("fast").length, rig.sent("slow").length], [100, 10]);
  });

  it("reports a lost module once, with one null if asked to, and sends again when it returns", async () => {
    const module = rig.add("S7244", 1);
    await rig.start([s7244("n", { channel: "DI1", onLost: "null" }), s7244("quiet", { channel: "DI1" })]);
    module.silent = true;
    await rig.advance(30_000);
    assert.deepEqual(rig.status.get("n"), { fill: "red", shape: "ring", text: "no reply" });
    const { code, ms } = await rig.ask("n");
    assert.ok(code === "timeout" && ms <= 2000, `${code} after ${ms} ms`);
    module.silent = false;
    await rig.advance(2000);
    assert.deepEqual(
      rig.sent("n").map(({ payload, quality }) => [payload, quality]),
      [
        [false, "good"],
        [null, "bad"],
        [false, "good"],
      ],
    );
    assert.deepEqual(rig.payloads("quiet"), [false, false]);
    assert.deepEqual(
      rig.payloads("n", 2).map(({ online, code }) => [online, code]),
      [
        [true, undefined],
        [false, "timeout"],
        [true, undefined],
      ],
    );
    assert.match(rig.payloads("n", 2)[1].reason, /^S7244 at address 1 does not answer at 9600 8N1\. Check/);
    assert.deepEqual(
      rig.log.map(({ level }) => level),
      ["warn", "info"],
    );
    assert.equal(rig.caught[0].error.code, "timeout");
  });

  for (const coilBytes of READING_CHOICES.coilBytes) {
    it(`puts every M7116 input on its own channel where the coil bytes are ${coilBytes}, and then reads the coils`, async () => {
      const module = rig.add("M7116", 2, { readings: { coilBytes } });
      await rig.start([{ id: "n", type: "m7116-di", address: 2 }]);
      const expected = [[]];
      for (const id of module.terminals.inputs) {
        for (const ms of [10, 900]) {
          module.press(id, ms);
          await rig.advance(1500);
          expected.push([id], []);
        }
      }
      assert.deepEqual(
        rig.payloads("n").map((payload) => Object.keys(payload).filter((id) => payload[id])),
        expected,
      );
      assert.equal(rig.transcript.requests.at(-1).fn, 1);
    });
  }

  it("keeps one timer, to ask whether the module is still there, when no node polls", async () => {
    rig.add("S7244", 1);
    await rig.start([s7244("n", { pollMs: 0 })], 15_000);
    assert.equal(rig.clock.pendingTimers, 1);
  });
});
