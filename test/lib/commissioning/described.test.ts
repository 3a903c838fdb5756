import assert from "node:assert/strict";
import { pointsSeen, valueOfWords } from "../../../lib/commissioning/points-seen";
import { DEVICE } from "../../../lib/devices/description";
import { nameOf } from "../../../lib/bus/faults";
import { SHIPPED_PROFILES } from "../../../lib/profiles/shipped";
import { HoledDevice } from "../../support/holed-device";
import { Bench } from "./bench";

const VOLTS = { name: "volts", table: "input", register: 0, format: "float32" } as const;
const HOLE = { name: "hole", table: "holding", register: 7, format: "uint16" } as const;
const FAN = { name: "fan", table: "coil", register: 0, write: true } as const;

describe("a panel's look at a described device", () => {
  let bench;
  let device;
  let lease;
  let session;
  beforeEach(() => {
    bench = new Bench();
    device = bench.wire.add(new HoledDevice(5));
    lease = bench.open();
    session = lease.sessionWith({ model: DEVICE, address: 5 });
  });
  async function look(description) {
    session.describe(description);
    session.snapshot();
    await bench.clock.advance(1000);
    return session.snapshot();
  }

  it("reads the unsaved points, with their words and why one is bad", async () => {
    device.holes.add("holding 7");
    const { raw, described } = await look({ points: [VOLTS, HOLE] });
    assert.deepEqual([raw, described.words], [{ volts: 230.5 }, { volts: [0x4366, 0x8000] }]);
    assert.deepEqual(Object.keys(described.faults), ["hole"]);
    session.describe({ points: [{ ...VOLTS, register: 2 }] });
    assert.deepEqual([session.snapshot().raw, session.snapshot().described.words], [{}, {}]);
  });

  it("does not call a device online that it has asked nothing", async () => {
    assert.deepEqual([(await look({})).online, device.requests], [null, []]);
  });

  it("leaves a deployed device its own points", async () => {
    await bench.deploy(DEVICE, { address: 5, points: [VOLTS] });
    const { raw, described } = await look({ parity: "even", points: [HOLE] });
    assert.deepEqual([raw, described.points, described.deployed], [{ volts: 230.5 }, [VOLTS], true]);
    assert.deepEqual(new Set(device.requests.map(String)), new Set(["4,0,2"]));
  });

  it("shows a panel's point by its place, whatever the running flow calls it", async () => {
    await bench.deploy(DEVICE, { address: 5, points: [VOLTS, FAN] });
    const points = [
      { ...VOLTS, name: "u", order: "CDAB" },
      { ...FAN, register: 1 },
      { ...FAN, name: "blower" },
    ];
    const [u, fan, blower] = pointsSeen(points, await look({ points }));
    assert.deepEqual([valueOfWords(u.words, VOLTS), fan.source, blower.source.name], [230.5, undefined, "fan"]);
    assert.match(fan.why.en, /deploy/);
  });

  it("simulates the unsaved points on a simulator bus", async () => {
    bench = new Bench({ transport: "simulator" });
    session = bench.open().sessionWith({ model: DEVICE, address: 5 });
    for (const register of [900, 902]) {
      const points = [{ ...VOLTS, name: `f${register}`, register }];
      session.describe({ points }, { [`f${register}`]: { unit: "Hz" } });
      assert.deepEqual((await look({ points })).raw, { [`f${register}`]: 50 });
    }
  });

  it("switches a tested relay off at the end, though it was renamed", async () => {
    await look({ points: [FAN] });
    await bench.run(session.switchRelay("fan", true));
    assert.deepEqual((await look({ points: [{ ...FAN, name: "blower" }] })).raw, { blower: true });
    lease.end();
    await bench.clock.advance(1000);
    assert.equal(Boolean(device.coils[0]), false);
  });

  it("switches a tested relay off when its point moves to another coil", async () => {
    await look({ points: [FAN] });
    await bench.run(session.switchRelay("fan", true));
    assert.equal(Boolean(device.coils[0]), true);
    await look({ points: [{ ...FAN, register: 1 }] });
    assert.deepEqual([Boolean(device.coils[0]), device.writes.map(([, coil]) => coil)], [false, [0, 0]]);
  });

  it("decodes published replies by the shipped profiles", async () => {
    const profile = (sought) => SHIPPED_PROFILES.find(({ id }) => id === sought).profile;
    device.inputRegisters.set([0x08d1, 0x6c, 0, 0xf4, 0, 0x26, 0, 0x01f4, 0x64, 0]);
    assert.deepEqual((await look(profile("pzem-016"))).raw, {
      voltage: 225.7,
      current: 0.108,
      power: 24.4,
      energy: 0.038,
      frequency: 50,
      powerFactor: 1,
      powerAlarm: false,
    });
    device.inputRegisters.set([0xff33, 0x222], 1);
    assert.deepEqual((await look(profile("xy-md02"))).raw, { temperature: -20.5, humidity: 54.6 });
  });

  it("names it in Chinese", () => {
    assert.equal(nameOf({ model: DEVICE.name, address: 5 }).zh, "Modbus 设备（地址 5）");
  });
});
