import assert from "node:assert/strict";
import { addNoise, PumpStation } from "../../bench/noise/pump-station";
import { BUS, FlowRig } from "../support/flow-rig";

describe("a pump station on a noisy wire", function () {
  this.timeout(60_000);

  for (const share of [0.05, 0.1]) {
    it(`runs on with right values while ${100 * share}% of the replies are lost or damaged`, async () => {
      const device = await new PumpStation().start();
      const noise = addNoise(device.wire, share, 1);
      await device.clock.advance(300_000);
      const { trips, outages, wrongValues, states } = device.tally;
      assert.deepEqual({ trips, outages, wrongValues }, { trips: 0, outages: 0, wrongValues: 0 });
      assert.ok(noise.spoiled > 5000 * share && states > 3000, `${noise.spoiled} spoiled, ${states} states`);
    });
  }

  // With noise, the trip may come only as the values go stale, at 1.5 s. Its "off" then waits for one frame.
  for (const [share, withinMs] of [
    [0, 1500],
    [0.1, 1650],
  ]) {
    it(`stops within ${withinMs} ms when a module falls silent, at ${100 * share}% noise`, async () => {
      const device = await new PumpStation().start();
      addNoise(device.wire, share, 2);
      for (let trial = 0; trial < 20; trial++) {
        await device.clock.advance(8000 + 37 * trial);
        assert.ok(device.running);
        const silentMs = await device.stopsAfter(trial % 2 === 0 ? 1 : 3);
        assert.ok(silentMs <= withinMs, `${silentMs} ms`);
      }
      assert.equal(device.tally.trips, 20);
    });
  }
});

describe("a module whose replies are lost", () => {
  const reader = { id: "r", type: "s7244-io", address: 1, channel: "DI1", emit: "poll" };
  const writer = { id: "w", type: "s7244-io", address: 1, channel: "DO1", action: "write" };
  const diagnostics = { id: "d", type: "rs485-diagnostics" };
  let rig;
  let module;
  beforeEach(() => {
    rig = new FlowRig();
    module = rig.add("S7244", 1);
  });
  afterEach(FlowRig.stop);

  /** Loses the next `count` replies to requests that `picks` picks. */
  const lose = (count, picks: (request) => boolean = () => true) => {
    rig.wire.onReply = (_, request) => (picks(request) && count-- > 0 ? [] : undefined);
  };
  const health = (id = "r") => rig.payloads(id, 2).map(({ code }) => code ?? "online");
  const hints = async () => (await rig.ask("d")).msg.payload.hints;

  // The editor stores the default, 2, in every bus node.
  for (const retries of [undefined, "", 2, "2"]) {
    it(`stays online through five misses in a row, with retries ${JSON.stringify(retries)}`, async () => {
      await rig.start([{ ...BUS, retries }, reader, diagnostics], 10_000);
      lose(5);
      await rig.advance(3000);
      assert.deepEqual([health(), (await rig.ask("d")).msg.payload.timeouts], [["online"], 5]);
    });
  }

  for (const retries of [0, 1, 3, 4]) {
    it(`is given up after exactly ${retries} retries if the user asks for that`, async () => {
      await rig.start([{ ...BUS, retries }, reader], 10_000);
      lose(retries);
      await rig.advance(10_000);
      assert.deepEqual(health(), ["online"]);
      lose(retries + 1);
      await rig.advance(10_000);
      assert.deepEqual(health(), ["online", "timeout", "online"]);
    });
  }

  it("gets no more than its retries if it has never answered", async () => {
    module.silent = true;
    await rig.start([{ ...BUS, timeoutMs: 50 }, reader], 300);
    assert.deepEqual([health(), rig.wire.stats.requests], [["timeout"], 3]);
  });

  it("keeps what a cycle has read while its last request is repeated", async () => {
    rig.add("M1507", 2);
    await rig.start([{ id: "r", type: "m1507-aio", address: 2, pollMs: 0 }], 1000);
    for (let read = 0; read < 10; read++) await rig.ask("r");
    rig.transcript.clear();
    lose(4, ([, fn]) => fn === 2);
    const { error } = await rig.ask("r");
    const count = (fn) => rig.transcript.requests.filter((request) => request.fn === fn).length;
    assert.deepEqual([error, count(1), count(2), health()], [undefined, 1, 5, ["online"]]);
  });

  it("fails a read that is never answered, though the module answers other requests", async () => {
    await rig.start([{ ...reader, pollMs: 0 }]);
    lose(Infinity, ([, fn]) => fn === 1);
    const { code, ms } = await rig.ask("r");
    assert.ok(code === "timeout" && ms < 1500, `${code} after ${ms} ms`);
  });

  it("gets an on through four misses, but none after 2 s, and a pulse relay's only once", async () => {
    await rig.start([reader, { ...writer, channel: "", channels: { DO2: { pulseMs: 100 } } }], 10_000);
    const isWrite = ([, fn]) => fn === 15;
    let missing = 4;
    rig.wire.onRequest = (request) => (isWrite(request) && missing-- > 0 ? "lose" : undefined);
    assert.deepEqual([(await rig.ask("w", { payload: { DO1: true } })).error, module.relay("DO1")], [undefined, true]);
    await rig.advance(1000);
    rig.transcript.clear();
    lose(1, isWrite);
    assert.equal((await rig.ask("w", { payload: { DO2: true } })).code, "outcome-unknown");
    await rig.advance(3000);
    assert.equal(rig.transcript.writes.length, 1);
    // Busy for 1 s, and then deaf to writes: its further tries would last beyond the 2 s.
    const since = rig.clock.now();
    const sentAt = [];
    rig.wire.onRequest = (request) => {
      if (!isWrite(request)) return undefined;
      return sentAt.push(rig.clock.now() - since) <= 10 ? { exception: 6 } : "lose";
    };
    assert.equal((await rig.ask("w", { payload: { DO3: true } })).code, "outcome-unknown");
    await rig.advance(3000);
    assert.ok(sentAt.length > 13 && sentAt.at(-1) < 2030, `${sentAt}`);
  });

  it("does not hold up its neighbour with the further tries of an off", async () => {
    rig.add("S7244", 2);
    await rig.start(
      [
        { ...reader, address: 2 },
        { ...writer, pollMs: 200 },
      ],
      10_000,
    );
    module.silent = true;
    void rig.plant.runtimes[0].live.modules
      .find(({ address }) => address === 1)
      .relays.command(new Map([["DO1", false]]), { urgent: true })
      .catch(() => undefined);
    await rig.advance(3000);
    const times = rig.sent("r").map(({ timestamp }) => timestamp);
    const longestMs = Math.max(...times.map((time, index) => time - (times[index - 1] ?? time)));
    assert.ok(longestMs < 900 && health("w").at(-1) === "timeout", `${longestMs} ms`);
  });

  it("is named in a hint at 2%, before anything fails, and no more once the wire is mended", async () => {
    rig.add("S7244", 2);
    await rig.start([reader, { ...reader, id: "other", address: 2 }, diagnostics], 5000);
    let replies = 0;
    rig.wire.onReply = ([address]) => (address === 1 && ++replies % 50 === 0 ? [] : undefined);
    await rig.advance(60_000);
    const [hint, another] = await hints();
    assert.deepEqual([hint?.code, another, health()], ["noise", undefined, ["online"]]);
    assert.match(hint.text, /^The wire is noisy.*S7244 at address 1 \([12](\.\d)?%\)\. .*shield.*terminat/);
    assert.match(rig.logged("warn").join("|"), /^The wire is noisy[^|]*$/);
    assert.equal(rig.status.get("d").fill, "yellow");
    rig.wire.onReply = undefined;
    await rig.advance(120_000);
    assert.deepEqual(await hints(), []);
  }).timeout(20_000);

  it("is not called noisy for being silent, again and again", async () => {
    await rig.start([reader, diagnostics], 5000);
    for (let outage = 0; outage < 6; outage++) {
      for (const silent of [true, false]) {
        module.silent = silent;
        await rig.advance(4000);
        assert.deepEqual(await hints(), []);
      }
    }
    assert.equal(health().length, 13);
  });
});
