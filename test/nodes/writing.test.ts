import assert from "node:assert/strict";
import { FlowRig } from "../support/flow-rig";

const writer = (more = {}) => ({ id: "w", type: "s7244-io", address: 1, action: "write", ...more });
const relaysOf = (module) => module.terminals.relays.map((id) => Number(module.relay(id))).join("");

describe("a module node that writes", () => {
  let rig;
  let module;
  beforeEach(() => {
    rig = new FlowRig();
    module = rig.add("S7244", 1);
  });
  afterEach(FlowRig.stop);

  it("takes every way to say on and off, and ignores the topic on one channel", async () => {
    await rig.start([writer({ channel: "DO2" })]);
    for (const [on, off] of [
      [true, false],
      [1, 0],
      [" ON\n", "Off"],
      ["true", "FALSE"],
      ["1", "0"],
      [Buffer.from("on"), Buffer.from("0")],
    ]) {
      for (const [payload, expected] of [
        [on, true],
        [off, false],
      ]) {
        const { msg, error } = await rig.ask("w", { topic: "DO1", payload });
        assert.deepEqual(
          [error, msg.payload, msg.topic, msg.channel, relaysOf(module)],
          [undefined, expected, "DO1", "DO2", expected ? "0100" : "0000"],
        );
      }
    }
  });

  it("takes an object, JSON text, or a topic and a payload for the whole module, and writes only what is named", async () => {
    await rig.start([writer({ channels: { DO2: { name: "valve" } } })]);
    module.setInput("DI3", true);
    const { msg } = await rig.ask("w", { payload: { do1: true, VALVE: "on" } });
    assert.deepEqual(msg.payload, {
      DI1: false,
      DI2: false,
      DI3: true,
      DI4: false,
      DO1: true,
      valve: true,
      DO3: false,
      DO4: false,
    });
    await rig.ask("w", { payload: Buffer.from(' {"DO4": 1, "valve": false} ') });
    await rig.ask("w", { topic: "do3", payload: "on" });
    assert.deepEqual(rig.transcript.writes, ["1 coils 108=11", "1 coils 109=0", "1 coils 111=1", "1 coils 110=1"]);
  });

  const circular: Record<string, unknown> = {};
  circular.DO1 = circular;
  const BAD = [
    { payload: { D01: true } },
    { payload: { DO1: true, DI1: true } },
    { payload: { DO1: true, DO2: "maybe" } },
    { payload: {} },
    { payload: [true] },
    { payload: true },
    { payload: 1767225600000, topic: "DO1" },
    { payload: 2, topic: "DO1" },
    { payload: "", topic: "DO1" },
    { payload: null, topic: "DO1" },
    { topic: "DO1" },
    { payload: true, topic: "site/DO1" },
    { payload: true, topic: {} },
    { payload: '{"DO1": true' },
    { payload: '{"DO1": false, "DO1": true}' },
    { payload: { DO1: true, do1: false } },
    { payload: '{"__proto__": true}' },
    { payload: "on".padEnd(1e6), topic: "DO1" },
    { payload: Buffer.of(1), topic: "DO1" },
    { payload: { DO1: 1n } },
    { payload: circular },
  ];
  it("moves nothing for anything else, and sends it to Catch with an example", async () => {
    await rig.start([writer()]);
    for (const message of BAD) await rig.ask("w", { ...message });
    await rig.advance(100);
    assert.deepEqual([rig.transcript.writes, rig.sent("w")], [[], []]);
    assert.deepEqual(
      rig.caught.map(({ error }) => error.code),
      BAD.map(() => "bad-command"),
    );
    for (const { error } of rig.caught)
      assert.ok(error.message.includes('{"DO1": true}') && error.message.length < 400, error.message);
  });

  it("refuses a retained on, and obeys a retained off", async () => {
    module.setRelay("DO2", true);
    await rig.start([writer()]);
    assert.equal((await rig.ask("w", { payload: { DO1: true, DO2: false }, retain: true })).code, "retained");
    assert.equal(relaysOf(module), "0100");
    assert.equal((await rig.ask("w", { payload: { DO2: false }, retain: true })).error, undefined);
    assert.equal(relaysOf(module), "0000");
  });

  it("sends offs before ons, and no on after a failed off", async () => {
    await rig.start([writer()]);
    await rig.ask("w", { payload: { DO1: true, DO3: false } });
    assert.deepEqual(rig.transcript.writes, ["1 coils 110=0", "1 coils 108=1"]);
    rig.transcript.clear();
    rig.wire.onRequest = (frame) => (frame[1] === 15 ? { exception: 4 } : undefined);
    const { error } = await rig.ask("w", { payload: { DO1: false, DO3: true } });
    await rig.advance(5000);
    assert.deepEqual([error.code, rig.transcript.writes], ["exception", ["1 coils 108=0"]]);
    assert.match(error.message, /exception 4: module failure/);
  });

  it("keeps a waiting off and the newest command of a relay, in order", async () => {
    await rig.start([writer({ channel: "DO1" })]);
    const outcomes = await rig.clock.until(
      Promise.all([true, false, true, false, true].map((payload) => rig.send("w", { payload }))),
    );
    assert.deepEqual(
      outcomes.map(({ code }) => code),
      ["superseded", undefined, "superseded", "superseded", undefined],
    );
    assert.deepEqual(rig.transcript.writes, ["1 coils 108=0", "1 coils 108=1"]);
  });

  it("answers each of 10,000 messages once, and lets the newest decide", async () => {
    await rig.start([writer()]);
    const messages = Array.from({ length: 10_000 }, (_, index) => ({
      topic: `DO${(index % 4) + 1}`,
      payload: index % 3 === 0,
    }));
    const outcomes = await rig.clock.until(Promise.all(messages.map((message) => rig.send("w", message))));
    await rig.advance(100);
    assert.equal(relaysOf(module), "1001");
    assert.equal(rig.sent("w").length + rig.caught.length, 10_000);
    assert.equal(rig.dones.filter(({ id }) => id === "w").length, 10_000);
    assert.ok(
      outcomes.every(({ code }) => code === undefined || code === "superseded") && rig.transcript.writes.length <= 8,
    );
  });

  it("fails 100 commands a second at a dead module within 2 s each, and then sends the last off and no on", async () => {
    module.setRelay("DO1", true);
    await rig.start([writer()]);
    module.silent = true;
    const pending = [];
    for (let index = 0; index < 1000; index++) {
      pending.push(rig.send("w", { payload: index % 2 ? { DO1: false } : { DO2: true } }));
      await rig.advance(10);
    }
    const outcomes = await rig.clock.until(Promise.all(pending));
    assert.deepEqual(
      outcomes.filter(({ code, ms }) => !["superseded", "timeout", "outcome-unknown"].includes(code) || ms > 2200),
      [],
    );
    rig.transcript.clear();
    module.silent = false;
    await rig.advance(5000);
    assert.deepEqual([relaysOf(module), new Set(rig.transcript.writes)], ["0000", new Set(["1 coils 108=0"])]);
  });

  it("drops an owed off when a newer command replaces it", async () => {
    module.setRelay("DO1", true);
    await rig.start([writer({ channel: "DO1" })]);
    module.silent = true;
    const { error } = await rig.ask("w", { payload: false });
    assert.equal(error.code, "outcome-unknown");
    assert.match(error.message, /"off" is still sent/);
    assert.equal((await rig.ask("w", { payload: true })).code, "timeout");
    rig.transcript.clear();
    module.silent = false;
    await rig.advance(5000);
    assert.deepEqual([relaysOf(module), rig.transcript.writes], ["1000", []]);
  });

  it("fails at once while the port is gone, and sends the off first when it is back", async () => {
    module.setRelay("DO1", true);
    await rig.start([writer({ pollMs: 100 })]);
    rig.adapter.unplug();
    await rig.advance(100);
    const outcomes = [await rig.ask("w", { payload: { DO2: true } }), await rig.ask("w", { payload: { DO1: false } })];
    assert.ok(outcomes.every(({ code, ms }) => code.startsWith("port-") && ms < 50));
    await rig.advance(60_000);
    rig.transcript.clear();
    rig.adapter.plug();
    await rig.advance(500);
    assert.deepEqual([rig.transcript.lines[0], relaysOf(module)], ["1 coils 108=0", "0000"]);
    assert.deepEqual(
      rig.log.map(({ level }) => level),
      ["error", "info", "info"],
    );
  });

  it("retries an on whose reply was lost, but never for a relay with a pulse time", async () => {
    await rig.start([writer({ channels: { DO2: { pulseMs: 100, restore: true } } })]);
    const loseOnce = () => {
      rig.transcript.clear();
      rig.wire.onReply = (_, request) => (request[1] === 15 && rig.transcript.writes.length === 1 ? [] : undefined);
    };
    loseOnce();
    assert.equal((await rig.ask("w", { payload: { DO1: true } })).error, undefined);
    assert.equal(rig.transcript.writes.length, 2);
    loseOnce();
    assert.equal((await rig.ask("w", { payload: { DO2: true } })).code, "outcome-unknown");
    await rig.advance(5000);
    assert.deepEqual([rig.transcript.writes, relaysOf(module)], [["1 coils 109=1"], "1000"]);
  });

  it("shows no false change while a relay is still moving", async () => {
    module.relayDelayMs = 10;
    await rig.start(
      [
        { id: "bus", type: "rs485-bus", port: "p", baudRate: 115200 },
        writer({ address: 2, channel: "DO1", pollMs: 1 }),
        writer({ id: "r", address: 2, action: "read", channel: "DO1" }),
      ],
      0,
    );
    rig.add("S7244", 2, { baudRate: 115200, relayDelayMs: 10 });
    await rig.advance(2000);
    for (const payload of [true, false, true]) {
      await rig.ask("w", { payload });
      await rig.advance(100);
    }
    assert.deepEqual(
      [rig.payloads("w"), rig.payloads("r")],
      [
        [false, true, false, true],
        [false, true, false, true],
      ],
    );
  });

  it("reads back after exception 5 and does not resend, and tries again later after exception 6", async () => {
    await rig.start([writer({ channel: "DO1" })]);
    const answerWith = async (fates, payload) => {
      rig.transcript.clear();
      rig.wire.onRequest = (frame) => (frame[1] === 15 ? fates.shift() : undefined);
      return [(await rig.ask("w", { payload })).code, rig.transcript.writes.length, module.relay("DO1")];
    };
    assert.deepEqual(await answerWith([{ exception: 5, carriedOut: true }], true), [undefined, 1, true]);
    assert.deepEqual(await answerWith([{ exception: 5 }], false), ["outcome-unknown", 1, true]);
    await rig.advance(1000);
    assert.equal(rig.transcript.writes.length, 1);
    assert.deepEqual(await answerWith([{ exception: 6 }, { exception: 6 }], false), [undefined, 3, false]);
    assert.deepEqual(rig.payloads("w", 2), [{ online: true }]);
  });

  it("reports a relay found off after a power cycle, and switches it back on only with restore, three times a minute", async () => {
    await rig.start([writer({ pollMs: 200, channels: { DO2: { restore: true } } })]);
    await rig.ask("w", { payload: { DO1: true, DO2: true } });
    const after = [];
    for (let cycle = 0; cycle < 4; cycle++) {
      module.powerCycle(cycle ? 0 : 3000);
      await rig.advance(6000);
      after.push(relaysOf(module));
    }
    assert.deepEqual(after, ["0100", "0100", "0100", "0000"]);
    assert.ok(rig.sent("w").some(({ changed, payload }) => changed.join() === "DO1,DO2" && !payload.DO1));
    assert.match(rig.logged("warn").at(-1), /DO2 was found off.*keeps dropping/);
  });

  it("switches off maxOnMs after the last on, and after a relay was found on", async () => {
    module.setRelay("DO2", true);
    await rig.start([writer({ channels: { DO1: { maxOnMs: 5000 }, DO2: { maxOnMs: 3000 } } })]);
    await rig.ask("w", { payload: { DO1: true } });
    await rig.advance(1900);
    assert.equal(relaysOf(module), "1100");
    await rig.ask("w", { payload: { DO1: true } });
    await rig.advance(4900);
    assert.equal(relaysOf(module), "1000");
    await rig.advance(150);
    assert.equal(relaysOf(module), "0000");
  });

  it("waits for the first read with a command that comes at the very start", async () => {
    await rig.start([writer({ channel: "DO1" })], 0);
    assert.equal((await rig.ask("w", { payload: true })).error, undefined);
    assert.deepEqual(rig.transcript.lines.slice(0, 3), ["1 read 112+8", "1 read 100+12", "1 coils 108=1"]);
  });
});
