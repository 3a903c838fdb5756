import assert from "node:assert/strict";
import { rtuFrame } from "../../lib/modbus/crc";
import { BUS, FlowRig } from "../support/flow-rig";
import { hex } from "../support/manual-frames";

const reader = { id: "r", type: "s7244-io", address: 1, channel: "DI1", pollMs: 0 };
const writer = { id: "w", type: "s7244-io", address: 1, channel: "DO1", action: "write" };
const diagnostics = { id: "d", type: "rs485-diagnostics", trace: true };
const whole = (bytes, delayMs = 0, offWire = false) => ({ delayMs, bytes, offWire });

describe("bad bytes on the wire", () => {
  let rig;
  let module;
  beforeEach(() => {
    rig = new FlowRig();
    module = rig.add("S7244", 1);
  });
  afterEach(FlowRig.stop);

  /** Changes the input, reads it, and gives the number of requests that this took. */
  async function readsRight(level) {
    module.setInput("DI1", level);
    rig.transcript.clear();
    const { msg, error } = await rig.ask("r");
    assert.deepEqual([error, msg.payload], [undefined, level]);
    return rig.transcript.lines.length;
  }

  /** Lets the timeout shrink to its least. */
  async function warmUp() {
    for (let read = 0; read < 30; read++) await rig.ask("r");
  }

  const nextReply = (change) => {
    rig.wire.onReply = (reply, request) => {
      rig.wire.onReply = undefined;
      return change(reply, request);
    };
  };

  it("reads a reply that is split at any offset, or into single bytes 50 ms apart, with no retry", async () => {
    await rig.start([reader]);
    await warmUp();
    for (let offset = 1; offset < 7; offset++) {
      for (const delayMs of [16, 50]) {
        nextReply((reply) => [whole(reply.subarray(0, offset)), whole(reply.subarray(offset), delayMs)]);
        assert.equal(await readsRight(delayMs === 16), 1);
      }
    }
    await warmUp();
    nextReply((reply) => Array.from(reply, (byte) => whole(Uint8Array.of(byte), 50)));
    assert.equal(await readsRight(true), 1);
  });

  it("reads past 00 and FF, and past another module's reply, with no retry", async () => {
    await rig.start([reader]);
    for (const [before, after] of [
      ["00", ""],
      ["FF", "FF"],
      ["", "00"],
      ["02 01 01 00 51CC", ""],
    ]) {
      nextReply((reply) => [whole(Uint8Array.of(...hex(before), ...reply, ...hex(after)))]);
      assert.equal(await readsRight(!module.input("DI1")), 1);
    }
  });

  it("works through an adapter that echoes, and confirms no write when the module is absent", async () => {
    rig.options.adapter = { echo: true };
    await rig.start([reader, writer, { id: "raw", type: "rs485-modbus", fn: 5, address: 9, register: 0 }]);
    assert.equal(await readsRight(true), 1);
    assert.equal((await rig.ask("w", { payload: true })).error, undefined);
    module.silent = true;
    assert.deepEqual(
      [(await rig.ask("w", { payload: false })).code, (await rig.ask("raw", { payload: true })).code],
      ["outcome-unknown", "outcome-unknown"],
    );
  });

  it("never takes a late reply for the answer to the next request", async () => {
    await rig.start([reader]);
    for (let delayMs = 85; delayMs < 400; delayMs += 3) {
      await warmUp();
      const level = !module.input("DI1");
      let heldUntil;
      rig.wire.onReply = (reply) => {
        module.setInput("DI1", level);
        heldUntil ??= rig.clock.now() + delayMs;
        return [whole(reply, Math.max(heldUntil - rig.clock.now(), 0), true)];
      };
      assert.equal((await rig.ask("r")).error, undefined);
      rig.wire.onReply = undefined;
      await readsRight(level);
      await rig.advance(400);
    }
  });

  it("asks something of another shape after a timeout, before it trusts the same request again", async () => {
    await rig.start([reader]);
    nextReply(() => []);
    await readsRight(true);
    assert.deepEqual(rig.transcript.lines, ["1 read 100+12", "1 read 108+1", "1 read 100+12"]);
  });

  it("confirms no off from the late reply to an on", async () => {
    await rig.start([{ ...BUS, retries: 1, timeoutMs: 50 }, writer]);
    nextReply((reply) => [whole(reply, 75, true)]);
    const on = rig.send("w", { payload: true });
    await rig.advance(30);
    let offs = 0;
    rig.wire.onRequest = (frame) => (frame[1] === 15 && offs++ === 0 ? "lose" : undefined);
    const off = await rig.ask("w", { payload: false });
    assert.deepEqual([(await on).code, off.error, module.relay("DO1"), offs], ["outcome-unknown", undefined, false, 2]);
  });

  it("does not run one behind after a reply that comes twice", async () => {
    await rig.start([reader]);
    await warmUp();
    for (const delayMs of [0, 1, 3, 5, 8, 12, 14]) {
      rig.wire.onReply = (reply) => [whole(reply), whole(reply, delayMs, true)];
      for (let read = 0; read < 6; read++) await readsRight(read % 2 === 0);
    }
  });

  it("confirms no lost write from the repeat of the write before it", async () => {
    await rig.start([reader, writer]);
    await warmUp();
    nextReply((reply) => [whole(reply), whole(reply, 2, true)]);
    const on = rig.send("w", { payload: true });
    await rig.advance(20);
    let offs = 0;
    rig.wire.onRequest = (frame) => (frame[1] === 15 && offs++ === 0 ? "lose" : undefined);
    const off = await rig.ask("w", { payload: false });
    assert.deepEqual([(await on).error, off.error, module.relay("DO1")], [undefined, undefined, false]);
  });

  it("retries after a flipped bit or a cut frame, and confirms no reply that names another coil", async () => {
    await rig.start([reader, writer]);
    for (const damage of [
      (reply) => reply.map((byte, index) => (index === 3 ? byte ^ 1 : byte)),
      (reply) => reply.subarray(0, 5),
    ]) {
      nextReply((reply) => [whole(damage(reply))]);
      assert.equal(await readsRight(!module.input("DI1")), 3);
    }
    rig.wire.onReply = (_, request) => (request[1] === 15 ? [whole(rtuFrame(1, hex("0F 006D 0001")))] : undefined);
    assert.equal((await rig.ask("w", { payload: true })).code, "outcome-unknown");
  });

  it("points to the wiring under endless noise, and keeps a bounded trace", async () => {
    await rig.start([{ ...reader, pollMs: 100 }, diagnostics]);
    module.silent = true;
    for (let step = 0; step < 5000; step++) {
      rig.wire.inject(Uint8Array.from({ length: 40 }, (_, index) => (step * 31 + index * 7) & 0xff));
      await rig.advance(2);
    }
    const health = rig.payloads("r", 2).at(-1);
    assert.equal(health.code, "bad-frame");
    assert.match(health.reason, /wiring, the termination and the baud rate/);
    const { trace, badFrames } = (await rig.ask("d")).msg.payload;
    assert.ok(badFrames >= 3 && trace.length <= 200 && trace.every((line) => line.hex.length <= 3 * 64));
    assert.deepEqual(rig.payloads("r"), [false]);
  });

  it("fails at once, in words, on exceptions 1 to 4, and gives up on a module that stays busy", async () => {
    await rig.start([reader, writer]);
    for (const [exception, words] of [
      [1, /function not supported/],
      [2, /no such register/],
      [3, /value not allowed/],
      [4, /module failure/],
    ]) {
      rig.wire.onRequest = (frame) => (frame[1] === 15 ? { exception } : undefined);
      const { error, ms } = await rig.ask("w", { payload: true });
      assert.ok(error.code === "exception" && words.test(error.message) && ms < 60, error.message);
    }
    rig.wire.onRequest = (frame) => (frame[1] === 15 ? { exception: 6 } : undefined);
    assert.equal((await rig.ask("w", { payload: true })).code, "busy");
    assert.deepEqual(rig.payloads("w", 2), [{ online: true }]);
  });

  it("suggests gapMs for a module that misses requests just after its neighbour's reply, and that cures it", async () => {
    rig.add("S7244", 2).deafAfterNeighbourMs = 8;
    const flow = [{ ...reader, pollMs: 1 }, { ...reader, id: "deaf", address: 2, pollMs: 200 }, diagnostics];
    await rig.start(flow, 25_000);
    const before = (await rig.ask("d")).msg.payload;
    assert.deepEqual(
      before.hints.map(({ code }) => code),
      ["overload", "gap"],
    );
    assert.equal(rig.logged("warn").filter((line) => /address 2.*gapMs\) to 10 ms/.test(line)).length, 1);
    await rig.deploy([{ ...BUS, gapMs: 10 }, ...flow], "full", 500);
    const { timeouts } = (await rig.ask("d")).msg.payload;
    await rig.advance(25_000);
    const after = (await rig.ask("d")).msg.payload;
    assert.deepEqual([after.timeouts, after.hints.map(({ code }) => code)], [timeouts, ["overload"]]);
  });

  it("never shortens a silence, at any baud rate", async () => {
    for (const baudRate of [1200, 9600, 115200]) {
      rig.add("S7244", 2, { baudRate });
      const flow = [
        { ...BUS, baudRate },
        { ...reader, address: 2, pollMs: 1, emit: "poll" },
      ];
      await (baudRate === 1200 ? rig.start(flow, 2000) : rig.deploy(flow, "full", 2000));
    }
    assert.ok(rig.sent("r").length > 400);
    assert.deepEqual([rig.wire.stats.shortSilences, rig.wire.stats.collisions], [0, 0]);
  });
});
