import assert from "node:assert/strict";
import { SimMeter } from "../../lib/simulator";
import { FlowRig } from "../support/flow-rig";

describe("rs485-modbus", () => {
  let rig;
  let meter;
  const raw = (id, more) => ({ id, type: "rs485-modbus", address: 9, ...more });
  const payloadOf = async (id, msg = {}) => (await rig.ask(id, msg)).msg.payload;
  beforeEach(() => {
    rig = new FlowRig();
    meter = rig.wire.add(new SimMeter({ address: 9, baudRate: 9600 }));
  });
  afterEach(FlowRig.stop);

  it("reads each format, and takes what the panel leaves blank from the message", async () => {
    meter.coils.set([1, 0, 1], 5);
    meter.discreteInputs[7] = 1;
    meter.holdingRegisters.set([0x5678, 0x1234, 0x7fc0, 0], 20);
    const formats = ["float32", "int32", "uint32", "uint16", "int16"];
    await rig.start([
      ...formats.map((format) => raw(format, { fn: 4, format })),
      raw("swapped", { register: 20, format: "uint32", wordOrder: "low-first" }),
      raw("nan", { register: 22, format: "float32" }),
      raw("coils", { fn: "1", address: "", register: 5, count: 3 }),
      raw("input", { fn: 2, register: 7 }),
    ]);
    assert.deepEqual(await payloadOf("float32", { register: 0, count: 2 }), [230.5, 4.25]);
    assert.deepEqual(
      [await payloadOf("int32", { register: "4" }), await payloadOf("uint32", { register: 6 })],
      [-980, 1234567],
    );
    assert.deepEqual(
      [await payloadOf("uint16", { register: 8, address: 77 }), await payloadOf("int16", { register: 9 })],
      [5000, -55],
    );
    assert.deepEqual(
      [
        await payloadOf("swapped"),
        await payloadOf("nan"),
        await payloadOf("coils", { address: 9 }),
        await payloadOf("input"),
      ],
      [0x12345678, null, [true, false, true], true],
    );
  });

  it("writes with functions 5, 6, 15 and 16, in the order given", async () => {
    await rig.start([
      raw("5", { fn: 5, register: 1 }),
      raw("6", { fn: 6, register: 30, format: "int16" }),
      raw("15", { fn: 15, register: 2 }),
      raw("16", { fn: 16, register: 31, format: "float32", wordOrder: "low-first" }),
    ]);
    const outcomes = await rig.clock.until(
      Promise.all(
        [
          ["6", 5],
          ["5", "on"],
          ["15", [0, true]],
          ["16", [1, "-2"]],
          ["6", -1],
        ].map(([id, payload]) => rig.send(id, { payload })),
      ),
    );
    assert.deepEqual(
      outcomes.filter(({ error }) => error),
      [],
    );
    assert.deepEqual(
      [[...meter.coils.subarray(1, 4)], [...meter.holdingRegisters.subarray(30, 35)]],
      [
        [1, 0, 1],
        [0xffff, 0, 0x3f80, 0, 0xc000],
      ],
    );
  });

  it("uses the parity chosen for it beside modules of another", async () => {
    rig.wire.add(new SimMeter({ address: 10, baudRate: 9600, parity: "odd" }));
    rig.add("S7244", 1);
    await rig.start([
      raw("odd", { address: 10, register: 8, parity: "odd" }),
      { id: "n", type: "s7244-io", address: 1 },
    ]);
    assert.deepEqual([await payloadOf("odd"), (await rig.ask("n")).error], [5000, undefined]);
  });

  it("sends nothing for a message that makes no request", async () => {
    await rig.start([
      raw("read", { address: "" }),
      raw("write", { fn: 16, register: 0 }),
      raw("pair", { fn: 16, register: 0, count: 2 }),
      raw("coil", { fn: 5, register: 0 }),
    ]);
    for (const [id, msg] of [
      ["read", { register: 0 }],
      ["read", { address: 9 }],
      ["read", { address: 0, register: 0 }],
      ["read", { address: 9, register: 0, count: 126 }],
      ["read", { address: 9, register: 65535, count: 2 }],
      ["write", { payload: 65536 }],
      ["write", { payload: 1.5 }],
      ["write", { payload: [] }],
      ["write", { payload: Array(1e6) }],
      ["write", { payload: Array(2) }],
      ["write", {}],
      ["pair", { payload: 1 }],
      ["coil", { payload: [true, true] }],
      ["coil", { payload: 2 }],
    ])
      assert.equal((await rig.ask(id, msg)).code, "bad-command", `${id} ${Object.keys(msg)}`);
    assert.deepEqual(rig.transcript.lines, []);
    await rig.ask("write", { payload: 1 });
    assert.equal(rig.transcript.writes.length, 1, "a sound message is sent");
  });

  it("refuses writes to a module node's address, and broadcasts on its bus, but reads it", async () => {
    rig.add("S7244", 1);
    const nodes = [raw("write", { fn: 15, address: "", register: 108 }), raw("read", { address: 1, register: 10 })];
    await rig.start([...nodes, { id: "n", type: "s7244-io", address: 1 }]);
    for (const address of [1, 0]) assert.equal((await rig.ask("write", { address, payload: true })).code, "blocked");
    assert.deepEqual([await payloadOf("read"), rig.transcript.writes], [1, []]);
    await rig.deploy(nodes, "nodes", 100);
    assert.equal((await rig.ask("write", { address: 0, payload: true })).error, undefined);
    assert.equal(meter.coils[108], 1);
  });

  it("never sends a write twice, reports an exception in words, and picks a silent device up again", async () => {
    await rig.start([raw("write", { fn: 6, register: 30 }), raw("read", {})]);
    assert.match(
      (await rig.ask("read", { register: 5000 })).error.message,
      /Address 9 answered with exception 2: no such register/,
    );
    rig.wire.onReply = () => [];
    assert.deepEqual(
      [(await rig.ask("write", { payload: 1 })).code, rig.transcript.writes.length],
      ["outcome-unknown", 1],
    );
    assert.equal((await rig.ask("read", { register: 8 })).code, "timeout");
    rig.wire.onReply = undefined;
    assert.equal(await payloadOf("read", { register: 8 }), 5000);
  });

  it("reports an exception as such, though it follows a lost request", async () => {
    await rig.start([raw("read", { register: 5000 })]);
    rig.wire.onRequest = () => (rig.transcript.lines.length === 1 ? "lose" : undefined);
    assert.equal((await rig.ask("read")).code, "exception");
  });

  it("answers each of 10,000 messages, and holds no more than 256", async () => {
    await rig.start([raw("read", { register: 8 })]);
    const outcomes = await rig.clock.until(Promise.all(Array.from({ length: 10_000 }, () => rig.send("read"))));
    const count = (wanted) => outcomes.filter(({ code }) => code === wanted).length;
    assert.deepEqual([count("queue-full"), count(undefined) + count("expired")], [10_000 - 256, 256]);
    assert.ok(count(undefined) > 200 && outcomes.every(({ ms }) => ms < 5100));
  });
});

describe("rs485-diagnostics", () => {
  afterEach(FlowRig.stop);

  it("sends the counters by itself, with the last frames in hex and in words", async () => {
    const rig = new FlowRig();
    rig.add("S7244", 1).setInput("DI1", true);
    await rig.start([
      { id: "n", type: "s7244-io", address: 1, pollMs: 100 },
      { id: "d", type: "rs485-diagnostics", intervalMs: 5000, trace: true },
    ]);
    rig.wire.onReply = (bytes) => ((rig.wire.onReply = undefined), [{ delayMs: 0, bytes: bytes.subarray(1) }]);
    await rig.advance(19_050);
    const {
      modules: [module],
      trace,
      load,
      requests,
      replies,
    } = rig.payloads("d").at(-1);
    assert.equal(rig.sent("d").length, 4);
    assert.deepEqual(
      [
        module.model,
        module.online,
        module.pollsAsked,
        module.pollsReached,
        module.replyMs,
        module.badFrames,
        module.retries,
      ],
      ["S7244", true, 10, 10, 19.6, 1, 1],
    );
    assert.deepEqual([load, requests - replies, trace.length], [0.236, 1, 200]);
    assert.deepEqual(
      trace
        .slice(0, trace.findLastIndex(({ kind }) => kind === "reply") + 1)
        .slice(-2)
        .map(({ kind, hex, words }) => [kind, hex.slice(0, -6), words]),
      [
        ["request", "01 01 00 64 00 0C", "read coils 100–111"],
        ["reply", "01 01 02 01 00", "values 1 0 0 0 0 0 0 0 0 0 0 0"],
      ],
    );
  });
});

describe("rs485-sim on a simulator bus", () => {
  let rig;
  const sim = (action, tag, more = {}) => ({ id: action, type: "rs485-sim", action, tag, ...more });
  const flow = [
    { id: "bus", type: "rs485-bus", transport: "simulator" },
    {
      id: "door",
      type: "s7244-io",
      address: 1,
      name: "Panel",
      channel: "DI1",
      channels: { DI1: { name: "door", invert: true } },
    },
    {
      id: "level",
      type: "m1507-aio",
      address: 2,
      channel: "AI0",
      channels: { AI0: { name: "level", unit: "m", min: 1, max: 6 } },
    },
    { id: "meter", type: "rs485-modbus", address: 9, register: 8 },
    sim("set", ""),
    sim("press", "Panel/DI1"),
    sim("ramp", "level", { perSecond: 0.5 }),
    sim("ramp", "level", { id: "drain" }),
    sim("silence", "door"),
    sim("power-cycle", "level"),
  ];
  beforeEach(async () => (rig = await new FlowRig().start(flow)));
  afterEach(FlowRig.stop);
  const act = async (id, msg, ms = 500) => {
    const { error } = await rig.ask(id, msg);
    await rig.advance(ms);
    return error;
  };

  it("gets a module for each that the flow names, a meter too, and says that they are simulated", async () => {
    assert.deepEqual(
      [rig.status.get("door").text, rig.status.get("level").text, (await rig.ask("meter")).msg.payload, rig.adapters],
      ["simulated · on", "simulated · 1 m", 5000, []],
    );
  });

  it("sets, presses and ramps inputs as the flow sees them, and keeps them through a deploy", async () => {
    await act("press", {});
    await act("set", { topic: "door", payload: false });
    assert.deepEqual(rig.payloads("door"), [true, false, true, false]);
    await act("set", { topic: "LEVEL", payload: "3" });
    await act("ramp", { payload: true }, 2000);
    await act("drain", { payload: -1.5 }, 500);
    await rig.deploy(flow, "full", 1000);
    assert.deepEqual([rig.payloads("door").at(-1), Math.round(rig.payloads("level").at(-1) * 10) / 10], [false, 3.5]);
  });

  it("sets an analog input by its signal or in its own unit", async () => {
    const levelAfter = async (payload) => {
      assert.equal(await act("set", { topic: "level", payload }), undefined, payload);
      return Math.round(rig.payloads("level").at(-1) * 100) / 100;
    };
    const levels = [];
    for (const payload of ["12mA", "2 V", "4.5 m", "２０ｍＡ", "0mA", 6, 1]) levels.push(await levelAfter(payload));
    assert.deepEqual(levels, [3.5, 2.25, 4.5, 6, 1, 6, 1]);
    const withChannel = (AI0) => flow.map((node) => (node.id === "level" ? { ...node, channels: { AI0 } } : node));
    await rig.deploy(withChannel({ name: "level", unit: "V", min: 0, max: 400, input: "0-20mA" }), "full", 2000);
    assert.deepEqual([await levelAfter("5mA"), await levelAfter("4V")], [100.02, 4]);
  });

  it("refuses a value that the input cannot have, and leaves the input as it was", async () => {
    await act("set", { topic: "level", payload: 3 });
    for (const payload of [12, 0.9, "7 m", "21mA", "-1V", "3 bar", "mA"]) {
      const error = await act("set", { topic: "level", payload });
      assert.match(error?.message ?? "accepted", /Send a number from 1 to 6 m, or a signal/, String(payload));
    }
    assert.deepEqual(rig.payloads("level"), [1, 3]);
  });

  it("sets the tag of its own station, and another's only as far as it may reach", async () => {
    const channels = { AI0: { name: "level", min: 0, max: 5 } };
    await rig.deploy([
      ...flow,
      { id: "south", type: "tab", label: "South" },
      { id: "copy", z: "south", type: "m1507-aio", address: 3, channel: "AI0", channels },
      sim("set", "", { id: "near", z: "south", reach: "station" }),
      sim("set", "", { id: "far", z: "south" }),
    ]);
    await act("near", { topic: "level", payload: 4 });
    assert.deepEqual([rig.payloads("level").at(-1), rig.payloads("copy").at(-1)], [1, 4]);
    await act("set", { topic: "South/level", payload: 2 });
    assert.equal(rig.payloads("copy").at(-1), 2);
    await rig.ask("near", { topic: "door", payload: false });
    await rig.advance(500);
    assert.equal(rig.payloads("door").at(-1), true);
    await act("far", { topic: "door", payload: false });
    assert.equal(rig.payloads("door").at(-1), false);
  });

  it("silences a module and cycles its power", async () => {
    await act("silence", { payload: true }, 2000);
    await act("silence", { payload: false }, 2000);
    assert.deepEqual(
      rig.payloads("door", 2).map(({ online }) => online),
      [true, false, true],
    );
    const simulated = rig.plant.runtimes[0].simulation.moduleAt(2);
    simulated.setRelay("DO0", true);
    await act("power-cycle", {}, 0);
    assert.equal(simulated.relay("DO0"), false);
  });

  it("refuses a missing tag, a relay, a wrong payload, and a real bus", async () => {
    const codes = [];
    for (const msg of [
      { topic: "nothing" },
      { topic: "Panel/DO1", payload: true },
      { topic: "level", payload: true },
      { topic: "door", payload: 7 },
    ])
      codes.push((await act("set", msg)).code);
    assert.deepEqual(codes, ["bad-tag", "bad-tag", "bad-command", "bad-command"]);
    await rig.deploy(flow.slice(1), "full", 10);
    assert.equal(rig.status.get("press").text, "real bus: acts only in tests");
  });
});
