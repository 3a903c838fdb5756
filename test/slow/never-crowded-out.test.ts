// A pump beside all that can crowd its wire. The judge looks only at the wire, the contact and the relay.
import assert from "node:assert/strict";
import fc from "fast-check";
import { readBusSettings } from "../../lib/bus/settings";
import { BusLeases } from "../../lib/commissioning/bus-leases";
import { readScanSettings } from "../../lib/commissioning/scan-plan";
import { SimMeter } from "../../lib/simulator";
import { CONTACTS, ControlRig, interlock, needs, RELAYS, TANK } from "../support/control-rig";
import { seeded } from "../support/effort";
import { BUS } from "../support/flow-rig";
import { FrameWatch } from "../support/frame-watch";

/** The poll period, and a frame that nobody answers before the poll and before the "off". */
const TRIP_MS = 1200;

/** A meter, one with another parity, and an address where nobody is. */
const DEVICES = [{ address: 9 }, { address: 10, parity: "even" as const }, { address: 11 }];
const RAW = DEVICES.flatMap((device, index) => [
  { id: `read${index}`, type: "rs485-modbus", ...device, fn: 3, register: 0, count: 20 },
  { id: `write${index}`, type: "rs485-modbus", ...device, fn: 16, register: 100 },
]);
const LOCK = interlock({ demandTag: "want", conditions: [needs("a")] });

const step = (kind, fields = {}) => fc.record({ kind: fc.constant(kind), ...fields });
const flood = step("flood", {
  node: fc.constantFrom(...RAW.map(({ id }) => id)),
  count: fc.integer({ min: 1, max: 150 }),
  everyMs: fc.constantFrom(0, 15, 30),
});
const event = fc.oneof(
  { weight: 4, arbitrary: flood },
  { weight: 4, arbitrary: step("stop") },
  step("scan"),
  step("deploy", { type: fc.constantFrom("full", "nodes") }),
);
const story = fc.array(fc.tuple(event, fc.oneof(fc.nat(40), fc.integer({ min: 500, max: 2500 }))), {
  minLength: 8,
  maxLength: 20,
  size: "max",
});

class Trial {
  readonly rig = new ControlRig();
  readonly watch = new FrameWatch(this.rig.wire);
  readonly outcomes = [];
  /** The value of each raw write on the wire. No two messages have the same. */
  readonly written: number[] = [];
  /** How long each trip took. */
  readonly trips: number[] = [];
  knocks = 0;
  private messages = 0;
  private deploys = 0;
  private deploying = false;
  private lease;

  constructor() {
    for (const device of DEVICES.slice(0, 2)) this.rig.wire.add(new SimMeter({ ...device, baudRate: 9600 }));
    this.rig.wire.frames.on(({ from, bytes }) => {
      if (from !== "master") return;
      if (bytes[0] >= 9 && bytes[1] === 16) this.written.push(256 * bytes[7] + bytes[8]);
      if (bytes[0] > 11) this.knocks++;
    });
  }

  get flow() {
    return [CONTACTS, RELAYS, TANK, LOCK, ...RAW.map((node) => ({ ...node, name: `deploy ${this.deploys}` }))];
  }

  flood({ node, count, everyMs }) {
    const { clock } = this.rig;
    // Node-RED itself drops a message to a node that it has closed.
    const send = () => {
      if (this.deploying) return;
      void this.rig.send(node, { payload: this.messages++ }).then((one) => this.outcomes.push(one));
    };
    for (let index = 0; index < count; index++) clock.at(clock.now() + index * everyMs, send);
  }

  /** Opens the stop of a running pump, and closes it when the pump has stopped. */
  stop() {
    const { clock, contacts, relays } = this.rig;
    if (!contacts.input("DI1") || !relays.relay("DO1")) return;
    const openedAt = clock.now();
    contacts.setInput("DI1", false);
    const forget = relays.relayMoved.on(() => {
      forget();
      this.trips.push(clock.now() - openedAt);
      contacts.setInput("DI1", true);
    });
  }

  scan() {
    if (this.lease?.state.task.running) return;
    this.lease = new BusLeases(this.rig.plant).open(readBusSettings(BUS).settings, "bus").lease;
    this.lease.scan(readScanSettings({ first: 8, last: 20 }).settings, []);
  }

  async deploy({ type }) {
    this.deploys++;
    this.deploying = true;
    await this.rig.deploy(this.flow, type);
    this.deploying = false;
  }

  async play(events) {
    const { rig } = this;
    await rig.set({ a: true, want: true }, 0);
    await rig.start(this.flow);
    for (const [{ kind, ...details }, pauseMs] of events) {
      await this[kind](details);
      await rig.advance(pauseMs);
    }
    await rig.advance(11_000);
    assert.deepEqual(this.watch.wrongs, []);
    assert.equal(rig.wire.stats.collisions, 0);
    assert.deepEqual(
      this.trips.filter((ms) => ms > TRIP_MS),
      [],
      "late trips",
    );
    assert.equal(new Set(this.written).size, this.written.length, "a write was sent twice");
    assert.equal(this.outcomes.length, this.messages, "a message has no answer");
    assert.deepEqual([rig.contacts.input("DI1"), rig.relays.relay("DO1")], [true, true], "the pump does not run");
  }
}

describe("floods of raw requests, scans and deploys, in any order", () => {
  it("go one frame at a time, repeat no write, and let every trip through in time", async () => {
    const settings = seeded(10);
    const seen = { frames: 0, trips: 0, writes: 0, carried: 0, expired: 0, knocks: 0, lineSwitches: 0 };
    await fc.assert(
      fc.asyncProperty(story, async (events) => {
        const trial = new Trial();
        await trial.play(events).finally(ControlRig.stop);
        seen.frames += trial.watch.judged;
        seen.trips += trial.trips.length;
        seen.writes += trial.written.length;
        seen.carried += trial.outcomes.filter(({ error }) => !error).length;
        seen.expired += trial.outcomes.filter(({ code }) => code === "expired").length;
        seen.knocks += trial.knocks;
        seen.lineSwitches += trial.rig.wire.stats.lineSwitches;
      }),
      { ...settings, endOnFailure: true },
    );
    for (const [what, count] of Object.entries(seen)) assert.ok(count >= settings.numRuns, `only ${count} ${what}`);
  }).timeout(0);
});
