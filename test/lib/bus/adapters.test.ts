// What real adapters and other makers' devices need of the line.
import assert from "node:assert/strict";
import { Fault } from "../../../lib/base/fault";
import { characterMs, silenceMs } from "../../../lib/base/line";
import { VirtualClock } from "../../../lib/base/virtual-clock";
import { Bus } from "../../../lib/bus/bus";
import { parityHint } from "../../../lib/bus/hints";
import { readBusSettings } from "../../../lib/bus/settings";
import { readHoldingRegisters } from "../../../lib/modbus/request";
import { SimMeter, Wire } from "../../../lib/simulator";

describe("a bus on its adapter", () => {
  let clock;
  let wire;
  let adapter;
  let bus;
  let requests;

  function open(config = {}) {
    clock = new VirtualClock();
    wire = new Wire(clock);
    adapter = wire.transport();
    requests = [];
    wire.frames.on((frame) => frame.from === "master" && requests.push(frame));
    bus = new Bus(clock, readBusSettings({ port: "COM3", ...config }).settings, () => adapter);
    bus.open();
  }

  function meter(address, line = {}, profile = line) {
    const simulated = wire.add(new SimMeter({ address, baudRate: bus.settings.baudRate }));
    Object.assign(simulated.line, line);
    return bus.attach({ address, ...profile });
  }

  const read = (device) =>
    clock.until(bus.submit(device, { priority: "poll", request: () => readHoldingRegisters(0, 1) }).result);

  afterEach(() => clock.until(bus.close()));

  it("keeps a silence of 3.5 characters of 11 bits, also at 8N1", async () => {
    open();
    const device = meter(1);
    await read(device);
    const repliedAt = clock.now();
    await read(device);
    assert.equal((requests[1].at - repliedAt).toFixed(2), "4.01");
  });

  for (const [workMs, silence] of [
    [0, "4.01"],
    [0.15, "4.01"],
    [0.5, "4.31"],
  ]) {
    it(`makes a frame during the silence, which lasts ${silence} ms if that takes ${workMs} ms`, async () => {
      open();
      clock.leadMs = 0.2;
      const device = meter(1);
      await read(device);
      const repliedAt = clock.now();
      const request = () => {
        clock.stall(workMs);
        return readHoldingRegisters(0, 1);
      };
      await clock.until(bus.submit(device, { priority: "poll", request }).result);
      assert.equal((requests[1].at - repliedAt).toFixed(2), silence);
    });
  }

  it("counts a second stop bit in a character, and in the silence where that makes 12 bits", () => {
    open();
    const line = { baudRate: 1000, parity: "even", stopBits: 2 } as const;
    assert.deepEqual([characterMs({ ...line, parity: "none" }), characterMs(line), silenceMs(line)], [11, 12, 42]);
  });

  it("switches to each device's own stop bits", async () => {
    open();
    const devices = [meter(1), meter(2, { stopBits: 2 })];
    for (const device of [...devices, ...devices]) await read(device);
    assert.deepEqual(
      requests.map(({ line }) => line.stopBits ?? 1),
      [1, 2, 1, 2],
    );
  });

  it("uses the bus's stop bits for every device, and one that needs only one still answers", async () => {
    open({ stopBits: "2" });
    await read(meter(1, { stopBits: 1 }));
    await read(meter(2, { stopBits: 2 }, {}));
    assert.deepEqual(
      requests.map(({ line }) => line.stopBits),
      [2, 2],
    );
  });

  it("gets no answer with one stop bit from a device that needs two, and names the line", async () => {
    open({ stopBits: 1 });
    await assert.rejects(read(meter(1, { stopBits: 2 })), /does not answer at 9600 8N1/);
    bus.settings = { ...bus.settings, stopBits: 2 };
    await assert.rejects(read(bus.attach({ address: 9 })), /does not answer at 9600 8N2/);
  });

  it("refuses other numbers of stop bits", () => {
    open();
    for (const stopBits of [0, 1.5, 3, "two"])
      assert.equal(readBusSettings({ port: "COM3", stopBits }).problems?.[0].path, "stopBits");
  });

  it("tries a line that has worked again at once after a refusal, and one that has not only later", async () => {
    open();
    const [none, even, odd] = ["none", "even", "odd"].map((parity, index) => meter(index + 1, { parity }));
    for (const device of [even, none]) await read(device);
    const { setLine } = adapter;
    adapter.setLine = () => Promise.reject(new Fault("line-unsupported", { en: "Refused.", zh: "被拒绝。" }));
    for (const device of [odd, even]) await assert.rejects(read(device), { code: "line-unsupported" });
    adapter.setLine = setLine;
    await read(even);
    await assert.rejects(read(odd), { code: "line-unsupported" });
  });

  it("does not send a Raspberry Pi's user to ttyAMA0 without a word on Bluetooth", () => {
    open();
    const silent = meter(1, { parity: "even" });
    const [{ text }] = parityHint(silent, [silent], false);
    assert.match(text.en, /ttyAMA0.*Bluetooth/);
    assert.match(text.zh, /ttyAMA0.*蓝牙/);
  });

  const GATEWAY = { transport: "rtu-over-tcp", host: "gateway", tcpPort: 502 };
  for (const [name, config, timerMs, codes] of [
    ["names a latency timer of 16 ms at 9600 baud", {}, 16, ["latency"]],
    ["names a latency timer of 16 ms at 115200 baud", { baudRate: 115200 }, 16, ["latency"]],
    ["says nothing of a latency timer of 1 ms", {}, 1, []],
    ["does not blame a latency timer for a far longer delay", {}, 100, []],
    ["does not blame a latency timer behind a gateway", GATEWAY, 16, []],
  ] as const) {
    it(name, async () => {
      open(config);
      wire.onReply = (bytes) => {
        const endsAt = clock.now() + bytes.length * characterMs(requests[0].line);
        return [{ bytes, offWire: true, delayMs: timerMs - (endsAt % timerMs) }];
      };
      const device = meter(1);
      for (let count = 0; count < 40; count++) await read(device);
      assert.deepEqual(
        bus.devices.hints.map(({ code }) => code),
        codes,
      );
    });
  }
});
