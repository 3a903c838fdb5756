// `rs485-device`, judged by what a simulated device holds and hears.
import assert from "node:assert/strict";
import fc from "fast-check";
import { seeded } from "../support/effort";
import { FlowRig } from "../support/flow-rig";
import { HoledDevice } from "../support/holed-device";

const VOLTS = { name: "volts", table: "input", register: 0, format: "float32", unit: "V" };
const ROOM = { name: "room", table: "input", register: 9, format: "int16", scale: 0.1, invalid: 32767 };
const FAULT = { name: "fault", table: "holding", register: 20, bit: 3 };
const SPEED = { name: "speed", table: "holding", register: 16, scale: 0.1, write: true, validMin: 0, validMax: 50 };
const FAN = { name: "fan", table: "coil", register: 0, write: true };
const LAMP = { name: "lamp", table: "coil", register: 1, write: true };

const node = (points, more = {}) => ({ id: "dev", type: "rs485-device", name: "Meter", address: 5, points, ...more });
const writer = (more = {}) => ({ id: "out", type: "rs485-device", address: 5, action: "write", ...more });
const lock = (more = {}) => ({
  id: "lock",
  type: "io-interlock",
  name: "Fan guard",
  output: "fan",
  conditions: [{ tag: "volts", test: "above", limit: 200 }],
  ...more,
});

describe("a described device", () => {
  let rig;
  let device;
  const setUp = (functions?, options?) => {
    rig = new FlowRig(options);
    device = new HoledDevice(5, functions);
    rig.wire.add(device);
  };
  afterEach(FlowRig.stop);
  const last = () => rig.payloads("dev").at(-1);

  it("reads its points by name, and gives null for one that has no value", async () => {
    setUp();
    device.holdingRegisters[20] = 8;
    await rig.start([node([VOLTS, ROOM, FAULT, FAN])]);
    assert.deepEqual(last(), { volts: 230.5, room: -5.5, fault: true, fan: false });
    device.inputRegisters.set([0x7fc0, 0], 0);
    device.inputRegisters[9] = 32767;
    await rig.advance(500);
    assert.deepEqual(last(), { volts: null, room: null, fault: true, fan: false });
  });

  it("knows the number that means no value by its bits, however the datasheet prints it", async () => {
    setUp();
    const rows = [
      ["int16", "0x8000", [0x8000], null],
      ["int16", "0x8000", [0x8001], -32767],
      ["uint16", -1, [0xffff], null],
      ["uint16", 65536, [0], 0],
      ["int32", "0xFFFFFFFF", [0xffff, 0xffff], null],
      ["int32", "0xFFFF", [0xffff, 0xffff], -1],
      ["float32", 3.402823466e38, [0x7f7f, 0xffff], null],
    ];
    const points = rows.map(([format, invalid, words], i) => {
      device.holdingRegisters.set(words, 100 + 2 * i);
      return { name: `p${i}`, table: "holding", register: 100 + 2 * i, format, invalid };
    });
    await rig.start([node(points)]);
    assert.deepEqual(
      Object.values(last()),
      rows.map((row) => row[3]),
    );
  });

  for (const failsMs of [300, 8000])
    it(`joins its reads again after it has reported a failure of its own for ${failsMs} ms`, async () => {
      setUp();
      const points = Array.from({ length: 60 }, (_, i) => ({ name: `p${i}`, table: "holding", register: 100 + i }));
      rig.wire.onRequest = () => ({ exception: 4 });
      await rig.start([node(points, { emit: "poll" })], failsMs);
      rig.wire.onRequest = undefined;
      await rig.advance(11_000);
      assert.deepEqual(Object.values(last()), Array(60).fill(0));
      device.requests.length = 0;
      await rig.advance(2000);
      assert.deepEqual(new Set(device.requests.map(String)), new Set(["3,100,60"]));
    });

  it("goes on reading the others, and seldom the joined read, while one point reports a failure", async () => {
    setUp();
    const points = [0, 1, 2, 3].map((i) => ({ name: `p${i}`, table: "holding", register: 100 + i }));
    rig.wire.onRequest = ([, , , start, , count]) => (start + count > 103 ? { exception: 4 } : undefined);
    await rig.start([node(points, { emit: "poll" })], 120_000);
    for (const payload of rig.payloads("dev")) assert.deepEqual(payload, { p0: 0, p1: 0, p2: 0, p3: null });
    assert.equal(rig.transcript.lines.filter((line) => line === "5 read 100+4").length, 5);
    assert.equal(rig.logged("warn").length, 1);
  });

  it("takes 4 requests a poll for 200 points in 4 runs", async () => {
    setUp();
    const points = Array.from({ length: 200 }, (_, i) => ({
      name: `p${i}`,
      table: "holding",
      register: 100 * Math.floor(i / 50) + (i % 50),
    }));
    await rig.start([node(points, { pollMs: 0 })], 3000);
    device.requests.length = 0;
    const { msg } = await rig.ask("dev");
    assert.equal(Object.keys(msg.payload).length, 200);
    assert.deepEqual(
      device.requests,
      [0, 100, 200, 300].map((start) => [3, start, 50]),
    );
  });

  it("gives every readable point its true value, whatever holes it has and whatever it does about them", async () => {
    const seen = { good: 0, bad: 0 };
    const registers = fc.uniqueArray(fc.integer({ min: 0, max: 24 }), { minLength: 1, maxLength: 10 });
    const property = fc.asyncProperty(
      registers,
      fc.uniqueArray(fc.integer({ min: 0, max: 49 }), { maxLength: 10 }),
      fc.constantFrom("refuse", "ignore"),
      fc.constantFrom(0, 4, 50),
      async (places, holes, onHole, maxGap) => {
        setUp();
        Object.assign(device, { onHole, holes: new Set(holes.map((hole) => `holding ${hole}`)) });
        for (let i = 0; i < 50; i++) device.holdingRegisters[i] = 1000 + i;
        const rows = places.map((place) => ({ register: 2 * place, wide: place % 3 > 0 }));
        const points = rows.map(({ register, wide }) => ({
          name: `p${register}`,
          table: "holding",
          register,
          format: wide ? "uint32" : "uint16",
        }));
        const expected = rows.map(({ register: at, wide }) => {
          const bad = holes.includes(at) || (wide && holes.includes(at + 1));
          return [`p${at}`, bad ? null : wide ? (1000 + at) * 65536 + 1001 + at : 1000 + at];
        });
        await rig.start([node(points, { maxGap, pollMs: 2000 })], 90_000);
        const good = expected.filter(([, value]) => value !== null).length;
        seen.good += good;
        seen.bad += expected.length - good;
        assert.deepEqual(rig.payloads("dev"), good > 0 ? [Object.fromEntries(expected)] : []);
      },
    );
    await fc.assert(property.afterEach(FlowRig.stop), seeded(25));
    assert.ok(seen.good > 30 && seen.bad > 5, JSON.stringify(seen));
  });

  for (const onHole of ["refuse", "ignore"]) {
    it(`keeps an interlock running beside a point that the device will ${onHole}, until that point is mended`, async () => {
      setUp();
      Object.assign(device, { onHole, holes: new Set(["input 2"]) });
      const points = [VOLTS, { name: "amps", table: "input", register: 2, format: "float32" }, FAN];
      await rig.start(
        [
          node(points),
          lock(),
          { id: "a", type: "io-logic", name: "A", conditions: [{ tag: "amps", test: "above", limit: 1 }] },
        ],
        8000,
      );
      await rig.ask("lock", { payload: true });
      await rig.advance(120_000);
      assert.deepEqual(device.writes, [[15, 0, 1]]);
      assert.match(rig.sent("a").at(-1).reason, /amps cannot be read/);
      assert.equal(rig.logged("warn").filter((line) => line.includes(`${onHole}s a read of "amps"`)).length, 1);
      device.holes.clear();
      await rig.advance(61_000);
      assert.deepEqual(last(), { volts: 230.5, amps: 4.25, fan: true });
    });
  }

  it("reads a slow point seldom, unless a message asks or an interlock rests on the device", async () => {
    setUp();
    const points = [VOLTS, { ...ROOM, pollMs: 5000 }, FAN];
    const slowReads = async (ms) => {
      device.requests.length = 0;
      await rig.advance(ms);
      return device.requests.filter(([, start]) => start === 9).length;
    };
    await rig.start([node(points)]);
    assert.equal(await slowReads(20_000), 4);
    device.inputRegisters[9] = 1;
    assert.equal((await rig.ask("dev")).msg.payload.room, 0.1);
    await rig.deploy([node(points), lock()], "full", 1000);
    assert.ok((await slowReads(20_000)) >= 20);
  });

  it("trips an interlock when it dies, sends the off when it is back, and reads nothing that no point names", async () => {
    setUp();
    await rig.start([
      node([VOLTS, FAN]),
      lock({ conditions: [{ tag: "volts", test: "above", limit: 200, mode: "latch" }] }),
    ]);
    await rig.ask("lock", { payload: true });
    device.silent = true;
    await rig.advance(15_000);
    assert.equal(rig.payloads("lock").at(-1).latched, true);
    device.silent = false;
    await rig.advance(4000);
    assert.equal(device.coils[0], 0);
    assert.deepEqual(
      rig.payloads("dev", 2).map(({ online }) => online),
      [true, false, true],
    );
    assert.deepEqual([...new Set(device.requests.map(String))].sort(), ["1,0,1", "15,0,1", "4,0,2"]);
  });

  it("goes on within a second after a lost reply, where it has only one read", async () => {
    setUp();
    await rig.start([node([VOLTS], { emit: "poll" })]);
    device.silent = true;
    await rig.advance(200);
    device.silent = false;
    await rig.advance(3000);
    const times = rig.sent("dev").map(({ timestamp }) => timestamp);
    const gap = Math.max(...times.slice(1).map((time, index) => time - times[index]));
    assert.ok(gap > 250 && gap < 1000 && times.length > 12, `${gap} ms, ${times.length} messages`);
    assert.deepEqual([...new Set(device.requests.map(String))], ["4,0,2"]);
  });

  it("goes on when its unchanged replies begin to come faster than the wire seemed to allow", async () => {
    setUp();
    await rig.start([node([VOLTS], { emit: "poll" })]);
    rig.wire.onReply = (bytes) => [{ delayMs: -12, bytes, offWire: true }];
    const before = rig.sent("dev").length;
    await rig.advance(4000);
    assert.ok(rig.sent("dev").length - before >= 18, `${rig.sent("dev").length - before} polls`);
  });

  it("moves no relay when a deploy changes other points, and switches off one whose point has gone", async () => {
    setUp();
    const locks = [lock(), lock({ id: "second", name: "Lamp guard", output: "lamp" })];
    await rig.start([node([VOLTS, FAN, LAMP]), ...locks]);
    for (const id of ["lock", "second"]) await rig.ask(id, { payload: true });
    device.requests.length = 0;
    await rig.deploy([node([ROOM, LAMP, VOLTS, FAN]), ...locks], "full", 3000);
    assert.deepEqual([device.writes, last().room], [[], -5.5]);
    await rig.deploy([node([VOLTS, FAN, { ...LAMP, register: 7 }]), ...locks], "full", 3000);
    assert.deepEqual([[...device.coils.slice(0, 8)], device.writes], [[1, 0, 0, 0, 0, 0, 0, 0], [[15, 1, 1]]]);
    device.requests.length = 0;
    await rig.advance(1000);
    assert.deepEqual([...new Set(device.requests.map(String))].sort(), ["1,0,1", "1,7,1", "4,0,2"]);
  });

  it("writes a register once, reads it back, and refuses what it cannot hold", async () => {
    setUp();
    await rig.start([node([SPEED, FAN]), writer(), writer({ id: "one", channel: "speed" })]);
    assert.equal((await rig.ask("one", { payload: "12.3" })).msg.payload, 12.3);
    assert.equal(device.holdingRegisters[16], 123);
    for (const payload of [50.1, -1, 1.25, true, "fast", null])
      assert.equal((await rig.ask("one", { payload })).code, "bad-command", String(payload));
    assert.equal((await rig.ask("one", { payload: 0, retain: true })).code, "retained");
    assert.equal((await rig.ask("out", { payload: { speed: 1, fan: true } })).code, "bad-command");
    assert.deepEqual(device.writes, [[16, 16, 1]]);
    device.locked = true;
    assert.equal((await rig.ask("out", { payload: { speed: 5 } })).code, "outcome-unknown");
    assert.equal(device.writes.length, 2);
  });

  it("never writes a register late, and ends a burst on its last value", async () => {
    setUp();
    await rig.start([node([SPEED]), writer({ channel: "speed" })]);
    const sent = [1, 2, 3, 4].map((payload) => rig.send("out", { payload }));
    await rig.advance(1000);
    assert.deepEqual(
      (await Promise.all(sent)).map(({ code }) => code),
      [undefined, "superseded", "superseded", undefined],
    );
    device.silent = true;
    await rig.advance(3000);
    assert.ok((await rig.ask("out", { payload: 9 })).error);
    device.silent = false;
    await rig.advance(15_000);
    assert.deepEqual([device.holdingRegisters[16], device.writes.length], [40, 2]);
  });

  it("switches a board that has only function 5 coil by coil, and believes only a read", async () => {
    setUp([1, 5]);
    await rig.start([node([FAN, LAMP], { singleWrites: true }), writer()]);
    assert.deepEqual((await rig.ask("out", { payload: { fan: true, lamp: true } })).msg.payload, {
      fan: true,
      lamp: true,
    });
    assert.deepEqual(device.writes, [
      [5, 0, 0xff00],
      [5, 1, 0xff00],
    ]);
    device.locked = true;
    assert.equal((await rig.ask("out", { payload: { fan: false } })).code, "outcome-unknown");
  });

  it("takes its points from the bus's record, and names the row of a bad one", async () => {
    setUp();
    const bus = (points) => ({
      id: "bus",
      type: "rs485-bus",
      port: "/dev/ttyUSB0",
      devices: { 5: { model: "Modbus device", points } },
    });
    await rig.start([bus([VOLTS]), node(undefined, { channel: "volts" })]);
    assert.deepEqual([last(), rig.sent("dev")[0].unit], [230.5, "V"]);
    for (const [row, text] of [
      [{ ...ROOM, fromat: "int16" }, /#2 "room" has no "fromat"/],
      [{ ...ROOM, name: "VOLTS" }, /#2 "VOLTS": this name is taken/],
      [{ ...ROOM, write: true }, /#2 "room": only a coil/],
      [{ ...ROOM, register: 70000 }, /#2 "room" Register cannot be 70000/],
    ]) {
      await rig.deploy([bus([VOLTS, row]), node(undefined)], "full", 500);
      assert.match((await rig.ask("dev")).error.message, text);
    }
  });
});
