import assert from "node:assert/strict";
import { hasValidCrc } from "../../../lib/modbus/crc";
import { createSimModule, SimMeter, type Frame } from "../../../lib/simulator";
import { hex } from "../../support/manual-frames";
import { TransportLog } from "../../support/transport-log";
import { answers, E81, framed, N81, openWire, toHex } from "./rig";

/** Eight bytes, answered by seven. */
const READ = "01 03 000A 0001";
const REPLY = "0103020001";
const SWITCH_ON = "01 05 006C FF00";

const near = (actual: number, expected: number) =>
  assert.ok(Math.abs(actual - expected) < 1e-3, `${actual} is not ${expected}`);

async function withS7244() {
  const rig = await openWire();
  return { ...rig, module: rig.add("S7244", 1) };
}

describe("simulated wire", () => {
  describe("timing", () => {
    for (const [baudRate, parity, ms] of [
      [9600, "none", 19.635],
      [9600, "even", 21.198],
      [19200, "none", 9.818],
      [115200, "none", 3.052],
    ] as const) {
      it(`takes ${ms} ms for 15 bytes and a silence at ${baudRate} baud, parity ${parity}`, async () => {
        const { wire, heard, ask } = await openWire({ baudRate, parity });
        wire.add(new SimMeter({ address: 1, baudRate, parity }));
        await ask(READ);
        near(heard[0].at, ms);
      });
    }

    it("adds a module's own delay, and reports both frames and the time that they took", async () => {
      const { wire, module, ask } = await withS7244();
      const frames: Frame[] = [];
      wire.frames.on((frame) => frames.push(frame));
      module.replyDelayMs = 30;
      await ask(READ);
      assert.deepEqual(
        frames.map(({ from, at, endsAt }) => `${from} ${at.toFixed(2)} to ${endsAt.toFixed(2)}`),
        ["master 0.00 to 8.33", "module 42.34 to 49.64"],
      );
      near(wire.stats.busyMs, 15.625);
    });

    it("moves a relay only when the request and its silence are over", async () => {
      const { clock, module, transport } = await withS7244();
      await transport.write(framed(SWITCH_ON));
      await clock.advance(12.3);
      assert.equal(module.relay("DO1"), false);
      await clock.advance(0.1);
      assert.equal(module.relay("DO1"), true);
    });

    it("counts a silence that is too short, and not one that is just long enough", async () => {
      const { clock, wire, transport } = await withS7244();
      const counts = [];
      for (const characters of [3.85, 3.8, 100]) {
        await transport.write(framed(READ));
        counts.push(wire.stats.shortSilences);
        await clock.advance((18.85 + characters) / 0.96);
      }
      assert.deepEqual(counts, [0, 0, 1]);
    });

    it("lets a module miss a request that follows its neighbour's reply too closely", async () => {
      const { clock, wire, transport, add, ask, module } = await withS7244();
      add("M7116", 2);
      module.deafAfterNeighbourMs = 8;
      const after = async (first: string, gapMs: number) => {
        await transport.write(framed(first));
        await clock.advance(18.85 / 0.96 + gapMs);
        return ask(READ);
      };
      assert.deepEqual(
        [await after("02 03 000A 0001", 7), await after("02 03 000A 0001", 8), await after(READ, 4.1)],
        ["", REPLY, REPLY],
      );
      assert.equal(wire.stats.collisions, 0);
    });
  });

  describe("who hears", () => {
    it("is only the module with the address, the parity and the baud rate", async () => {
      const { clock, wire, transport, add, ask } = await withS7244();
      add("M1507", 2);
      wire.add(createSimModule("M7116", clock, { address: 3, baudRate: 19200 }));
      const answering = async () =>
        (await ask(READ)).slice(0, 2) +
        (await ask("02 01 0000 0001")).slice(0, 2) +
        (await ask("03 03 000A 0001")).slice(0, 2);
      const heard = [];
      for (const line of [N81, E81, { ...N81, baudRate: 19200 }, { ...N81, parity: "odd" }] as const)
        heard.push(await transport.setLine?.(line).then(answering));
      assert.deepEqual(heard, ["01", "02", "03", ""]);
    });

    it("is nobody, for a frame with any bit flipped or its end cut off", async () => {
      const { exchange } = await withS7244();
      for (let bit = 0; bit < 64; bit++)
        assert.equal(
          await exchange(framed(READ).map((byte, index) => (index === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte))),
          "",
        );
      assert.equal(await exchange(framed(READ).subarray(0, 7)), "");
    });

    it("is everybody, for a broadcast, and nobody answers", async () => {
      const { add, ask, module } = await withS7244();
      const other = add("S7244", 255);
      assert.equal(await ask("00 05 006C FF00"), "");
      assert.deepEqual([module.relay("DO1"), other.relay("DO1")], [true, true]);
    });

    it("is not a silent module, nor one that was removed", async () => {
      const { wire, ask, module } = await withS7244();
      module.silent = true;
      assert.deepEqual([await ask(SWITCH_ON), module.relay("DO1")], ["", false]);
      module.silent = false;
      assert.equal(await ask(READ), REPLY);
      wire.remove(module);
      assert.equal(await ask(READ), "");
    });

    it("garbles a reply for a master that has changed its line meanwhile", async () => {
      const { clock, transport, heard } = await withS7244();
      await transport.write(framed(READ));
      await transport.setLine?.(E81);
      await clock.advance(100);
      assert.deepEqual(
        heard.map(({ bytes }) => hasValidCrc(bytes)),
        [false],
      );
    });
  });

  describe("collisions", () => {
    it("garbles the replies of two modules on one address, which both obey", async () => {
      const { wire, add, exchange, heard, module } = await withS7244();
      const twin = add("S7244", 1);
      await exchange(framed(SWITCH_ON));
      assert.deepEqual(
        heard.map(({ bytes }) => hasValidCrc(bytes)),
        [false, false],
      );
      assert.deepEqual([wire.stats.collisions, module.relay("DO1"), twin.relay("DO1")], [1, true, true]);
    });

    for (const [when, ms] of [
      ["in the silence before", 10],
      ["during", 15],
    ] as const) {
      it(`loses a request sent ${when} a reply, and that reply`, async () => {
        const { clock, transport, exchange, heard, module } = await withS7244();
        await transport.write(framed(READ));
        await clock.advance(ms);
        await exchange(framed(SWITCH_ON));
        assert.deepEqual([heard.map(({ bytes }) => hasValidCrc(bytes)), module.relay("DO1")], [[false], false]);
      });
    }

    it("lets a second master overhear, and loses both requests when they talk at once", async () => {
      const { clock, wire, ask, exchange, module } = await withS7244();
      const second = wire.transport();
      const log = new TransportLog();
      second.open(N81, log);
      await clock.advance(0);
      await ask(READ);
      assert.equal(toHex(log.received), toHex(framed(READ)) + toHex(framed(REPLY)));
      await second.write(framed(SWITCH_ON));
      await exchange(framed(SWITCH_ON));
      assert.deepEqual([wire.stats.replies, module.relay("DO1")], [1, false]);
    });
  });

  describe("faults made to order", () => {
    for (const [fate, reply, moved] of [
      ["lose", "", false],
      ["garble", "", false],
      [{ exception: 6 }, "018506", false],
      [{ exception: 5, carriedOut: true }, "018505", true],
    ] as const) {
      it(`gives a request the fate ${JSON.stringify(fate)}`, async () => {
        const { wire, ask, module } = await withS7244();
        wire.onRequest = () => fate;
        assert.deepEqual([await ask(SWITCH_ON), module.relay("DO1")], [reply, moved]);
      });
    }

    it("loses a reply, though the module has obeyed", async () => {
      const { wire, ask, module } = await withS7244();
      wire.onReply = () => [];
      assert.deepEqual([await ask(SWITCH_ON), module.relay("DO1")], ["", true]);
    });

    it("delivers a reply in pieces", async () => {
      const { wire, exchange, heard } = await withS7244();
      wire.onReply = (reply) => [
        { delayMs: 0, bytes: reply.subarray(0, 4) },
        { delayMs: 16, bytes: reply.subarray(4) },
      ];
      assert.equal(await exchange(framed(READ)), toHex(framed(REPLY)).replace(/.{8}/, "$& "));
      near(heard[1].at - heard[0].at, 16 + 3 / 0.96);
    });

    it("holds a reply up in the adapter, where the next request cannot run into it", async () => {
      const { clock, wire, transport, exchange } = await withS7244();
      wire.onReply = (bytes, request) => (request[1] === 3 ? [{ delayMs: 50, bytes, offWire: true }] : undefined);
      await transport.write(framed(READ));
      await clock.advance(60);
      assert.equal(await exchange(framed(SWITCH_ON)), `${toHex(framed(REPLY))} ${toHex(framed(SWITCH_ON))}`);
    });

    it("injects noise", async () => {
      const { wire, exchange } = await withS7244();
      wire.inject(hex("00FF"));
      assert.equal(await exchange(framed(READ)), `00FF ${toHex(framed(REPLY))}`);
    });
  });

  it("carries the longest read and write that Modbus allows", () => {
    const meter = new SimMeter({ address: 1, baudRate: 9600 });
    answers(meter, `10 0100 007B F6 ${"ABCD".repeat(123)}`, "10 0100 007B");
    answers(meter, "03 0100 007D", `03 FA ${"ABCD".repeat(123)} 0000 0000`);
  });

  it("carries another maker's meter, with four plain tables", () => {
    const meter = new SimMeter({ address: 1, baudRate: 9600 });
    for (const code of ["03", "04"])
      answers(meter, `${code} 0000 000A`, `${code} 14 4366 8000 4088 0000 FFFF FC2C 0012 D687 1388 FFC9`);
    answers(meter, "06 03E7 1234", "06 03E7 1234");
    answers(meter, "0F 0007 0002 01 02", "0F 0007 0002");
    answers(meter, "02 03E7 0002", "82 02");
    assert.deepEqual([meter.holdingRegisters[999], meter.inputRegisters[999], meter.coils[8]], [0x1234, 0, 1]);
  });
});
