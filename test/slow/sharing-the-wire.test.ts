import assert from "node:assert/strict";
import { BUS, FlowRig } from "../support/flow-rig";

const poller = (address, pollMs, more = {}) => ({
  id: `n${address}`,
  type: "s7244-io",
  address,
  channel: "DI1",
  pollMs,
  emit: "poll",
  ...more,
});
const writer = { id: "w", type: "s7244-io", address: 1, channel: "DO1", action: "write" };
const diagnostics = { id: "d", type: "rs485-diagnostics" };
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

describe("modules that share a wire", () => {
  let rig;
  beforeEach(() => (rig = new FlowRig()));
  afterEach(FlowRig.stop);

  async function pollsIn(ms, addresses) {
    for (const address of addresses) rig.sent(`n${address}`).length = 0;
    await rig.advance(ms);
    return addresses.map((address) => rig.sent(`n${address}`).length);
  }

  for (const when of ["from the start", "later"]) {
    it(`keep their rate when two of eight are silent ${when}, and the two are picked up within 3 s`, async () => {
      const modules = upTo(8).map((address) => rig.add("S7244", address));
      const silence = (silent) => [modules[2], modules[5]].forEach((module) => (module.silent = silent));
      silence(when === "from the start");
      await rig.start([...upTo(8).map((address) => poller(address, 500)), diagnostics], when === "later" ? 10_000 : 0);
      silence(true);
      await rig.advance(when === "later" ? 2500 : 2000);
      assert.deepEqual(
        [3, 6].map((address) => rig.payloads(`n${address}`, 2).at(-1).code),
        ["timeout", "timeout"],
      );
      const polls = await pollsIn(120_000, [1, 2, 4, 5, 7, 8]);
      assert.ok(
        polls.every((count) => Math.abs(count - 240) <= 1),
        `${polls}`,
      );
      silence(false);
      await rig.advance(3000);
      assert.deepEqual(
        [3, 6].map((address) => rig.payloads(`n${address}`, 2).at(-1).online),
        [true, true],
      );
      assert.deepEqual(
        rig.log.map(({ level }) => level),
        ["warn", "warn", "info", "info"],
      );
      assert.deepEqual([rig.adapters.length, rig.adapter.connections], [1, 1]);
    });
  }

  it("pick two silent modules up within 3 s, at whatever moment they return", async () => {
    const modules = upTo(8).map((address) => rig.add("S7244", address));
    await rig.start(
      upTo(8).map((address) => poller(address, 500)),
      5000,
    );
    for (let outageMs = 5000; outageMs < 7700; outageMs += 225) {
      modules[2].silent = true;
      modules[5].silent = true;
      await rig.advance(outageMs);
      modules[2].silent = false;
      await rig.advance(3000);
      assert.equal(rig.payloads("n3", 2).at(-1).online, true, `after ${outageMs} ms`);
      modules[5].silent = false;
      await rig.advance(3000);
      assert.equal(rig.payloads("n6", 2).at(-1).online, true, `after ${outageMs} ms`);
    }
  });

  it("never wait through two retries in a row while two neighbours are being given up", async () => {
    const modules = upTo(8).map((address) => rig.add("S7244", address));
    await rig.start(
      upTo(8).map((address) => poller(address, 500)),
      10_000,
    );
    modules[2].silent = true;
    modules[5].silent = true;
    await rig.advance(3000);
    const gaps = [1, 2, 4, 5, 7, 8].flatMap((address) =>
      rig.sent(`n${address}`).map(({ timestamp }, index, all) => timestamp - (all[index - 1]?.timestamp ?? timestamp)),
    );
    assert.ok(Math.max(...gaps) < 500 + 320, `${Math.max(...gaps)} ms`);
  });

  it("keep 98% of their polls from the moment when two of eight fall silent", async () => {
    const modules = upTo(8).map((address) => rig.add("S7244", address));
    await rig.start(
      upTo(8).map((address) => poller(address, 500)),
      10_000,
    );
    for (let outage = 0; outage < 5; outage++) {
      modules[2].silent = true;
      modules[5].silent = true;
      const polls = await pollsIn(8000, [1, 2, 4, 5, 7, 8]);
      assert.ok(polls.reduce((sum, count) => sum + count) >= 0.98 * 6 * 16, `${polls}`);
      modules[2].silent = false;
      modules[5].silent = false;
      await rig.advance(4100);
    }
  });

  it("lose at most a tenth of the wire to probes, however many are silent", async () => {
    rig.add("S7244", 1);
    await rig.start([poller(1, 1)], 2000);
    const [alone] = await pollsIn(20_000, [1]);
    await rig.deploy(
      upTo(12).map((address) => poller(address, 1)),
      "full",
      15_000,
    );
    const [beside] = await pollsIn(100_000, [1]);
    assert.ok(beside / 5 >= 0.9 * alone - 1 && beside / 5 < 0.95 * alone, `${beside / 5} of ${alone}`);
  });

  it("wait 300 ms for a module's first reply, then learn down to 80 ms, and up for a slow one", async () => {
    rig.add("S7244", 1);
    rig.add("S7244", 2).replyDelayMs = 200;
    await rig.start([poller(1, 500), poller(2, 500), diagnostics], 0);
    const timeouts = async () => (await rig.ask("d")).msg.payload.modules.map(({ timeoutMs }) => timeoutMs);
    assert.deepEqual(await timeouts(), [300, 300]);
    await rig.advance(20_000);
    assert.deepEqual(await timeouts(), [80, 420]);
    assert.equal((await rig.ask("d")).msg.payload.timeouts, 0);
  });

  for (const replyDelayMs of [150, 500]) {
    it(`follow a module whose replies come to take ${replyDelayMs} ms`, async () => {
      const module = rig.add("S7244", 1);
      await rig.start([poller(1, 1000)], 30_000);
      module.replyDelayMs = replyDelayMs;
      await rig.advance(15_000);
      assert.deepEqual(await pollsIn(20_000, [1]), [20]);
    });
  }

  it("slow down evenly when more is asked than the wire carries, with nothing piling up, and the user is told", async () => {
    upTo(8).forEach((address) => rig.add("S7244", address));
    await rig.start([...upTo(8).map((address) => poller(address, 100)), diagnostics], 2000);
    const polls = await pollsIn(30_000, upTo(8));
    assert.ok(Math.max(...polls) - Math.min(...polls) <= 2 && polls[0] >= 157, `${polls}`);
    const { load, queueDepth, pollsAsked, pollsReached } = (await rig.ask("d")).msg.payload;
    assert.ok(load > 0.98 && queueDepth <= 8 && pollsAsked === 80 && Math.abs(pollsReached - 42.3) < 1);
    assert.equal(rig.logged().length, 1);
    assert.match(rig.logged("warn")[0], /^80 polls a second are asked for, and the wire carries 4\d/);
  });

  it("send a write next, with 30 polls due", async () => {
    upTo(31).forEach((address) => rig.add("S7244", address));
    await rig.start([writer, ...upTo(31).map((address) => poller(address, 10))], 3000);
    for (let command = 0; command < 20; command++) {
      rig.transcript.clear();
      await rig.ask("w", { payload: command % 2 });
      assert.equal(rig.transcript.requests[0].fn, 15);
      await rig.advance(137);
    }
  });

  it("go on polling under a flood of writes", async () => {
    upTo(2).forEach((address) => rig.add("S7244", address));
    await rig.start([writer, poller(2, 1)]);
    rig.sent("n2").length = 0;
    for (let command = 0; command < 2000; command++) {
      void rig.send("w", { payload: command % 2 });
      await rig.advance(5);
    }
    assert.ok(
      rig.sent("n2").length >= 15 && rig.transcript.writes.length > 300,
      `${rig.sent("n2").length} polls, ${rig.transcript.writes.length} writes`,
    );
  });

  it("see no false timeout and no burst when the event loop is blocked, or the wall clock jumps", async () => {
    rig.add("S7244", 1);
    await rig.start([poller(1, 100), diagnostics], 5000);
    // As in Node, the reply is read only some turns after the timers that fell due meanwhile.
    rig.wire.onReply = (bytes) => {
      rig.wire.onReply = undefined;
      rig.clock.at(rig.clock.now() + 1, () => rig.clock.stall(2000));
      return [{ bytes, delayMs: 1996, offWire: true }];
    };
    await rig.advance(2100);
    rig.clock.epoch -= 3_600_000;
    const [polls] = await pollsIn(1000, [1]);
    assert.ok(polls >= 10 && polls <= 12, `${polls}`);
    assert.equal((await rig.ask("d")).msg.payload.timeouts, 0);
  });

  describe("with both parities", () => {
    const mixed = [
      poller(1, 200),
      poller(2, 200, { type: "m1507-aio" }),
      poller(3, 200),
      poller(4, 200, { type: "m1507-aio" }),
    ];
    beforeEach(() => ["S7244", "M1507", "S7244", "M1507"].forEach((model, index) => rig.add(model, index + 1)));

    it("are all read, with the line switched seldom and the port kept open", async () => {
      await rig.start(
        mixed.map((node) => ({ ...node, pollMs: 500 })),
        3000,
      );
      const before = rig.wire.stats.lineSwitches;
      assert.deepEqual(await pollsIn(10_000, upTo(4)), [20, 20, 20, 20]);
      assert.ok(rig.wire.stats.lineSwitches - before <= 2 * 20);
      assert.equal(rig.adapter.connections, 1);
    });

    for (const [cause, adapter, bus, code, words] of [
      [
        "ignores parity",
        { ignoresParity: true },
        BUS,
        "timeout",
        /M1507 at address 2, M1507 at address 4 must have parity even, and only such modules are silent.*ttyS0/,
      ],
      [
        "cannot switch",
        { cannotSwitchLine: true },
        BUS,
        "line-unsupported",
        /affects M1507 at address 2, M1507 at address 4/,
      ],
      ["is set to none", {}, { ...BUS, parity: "none" }, "timeout", /Set the bus's parity to auto/],
      [
        "is a gateway",
        { gateway: { baudRate: 9600, parity: "none" } },
        { ...BUS, transport: "rtu-over-tcp", host: "h", tcpPort: 1 },
        "timeout",
        /address 4 must have parity even, and a gateway has one parity/,
      ],
    ]) {
      it(`name the M1507s when the port ${cause}, and the others work on`, async () => {
        rig.options.adapter = adapter;
        await rig.start([bus, ...mixed], 6000);
        const { code: got, reason } = rig.payloads("n4", 2).at(-1);
        assert.equal(got, code);
        assert.match(reason, words);
        assert.ok((await pollsIn(5000, [1, 3])).every((polls) => polls >= 23));
      });
    }

    it("do not blame the parity when M1507s that have answered fall silent", async () => {
      await rig.start(mixed, 3000);
      for (const device of rig.wire.devices) device.silent = device.line.parity === "even";
      await rig.advance(5000);
      assert.match(rig.payloads("n4", 2).at(-1).reason, /does not answer.*A and B wires\.$/);
    });

    it("reopen a port that cannot switch once only the other parity is left", async () => {
      rig.options.adapter = { cannotSwitchLine: true };
      await rig.start(mixed);
      await rig.deploy([mixed[1]], "full", 2000);
      assert.deepEqual(rig.payloads("n2", 2).at(-1), { online: true });
    });
  });
});
