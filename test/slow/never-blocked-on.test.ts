// The judge looks at the simulated contacts and the wire, and knows nothing of what the interlocks think.
import assert from "node:assert/strict";
import fc from "fast-check";
import { Chaos, mishap } from "../support/chaos";
import { alarm, CONTACTS, ControlRig, interlock, needs, RELAYS, TANK } from "../support/control-rig";
import { seeded } from "../support/effort";

/** After this a contact's state has been read, or is unknown. */
const NOTICED_MS = 1700;

const HOLD = { onTimeout: "hold" };
const VALVES = {
  ...TANK,
  watchdogMs: 1500,
  channels: { DO0: { name: "valve", onTimeout: "off" }, DO1: HOLD, DO2: HOLD, DO3: HOLD },
};
const SHARED = { group: "g", groupDelayMs: 100, resetTag: "button" };
const LOCKS = [
  interlock({ ...SHARED, minOnMs: 300, conditions: [needs("a", "latch"), needs("b")] }),
  interlock({
    ...SHARED,
    id: "two",
    name: "Pump 2",
    output: "valve",
    demandTag: "want",
    minOffMs: 300,
    conditions: [needs("a", "latch"), needs("Alarm", "run", "false")],
  }),
];
const WRITERS = [
  { ...RELAYS, id: "w0", action: "write", channel: "pump" },
  { ...VALVES, id: "w1", action: "write", channel: "valve" },
];
const MISTAKES = [{}, {}, {}, { d: true }, { minOnMs: "soon" }, { output: "nothing" }];

const which = fc.nat(1);
const step = (kind, fields = {}) => fc.record({ kind: fc.constant(kind), ...fields });
const mostlyTrue = fc.nat(3).map((number) => number > 0);
const event = fc.oneof(
  { weight: 6, arbitrary: step("contact", { name: fc.constantFrom("a", "b", "want", "want"), on: mostlyTrue }) },
  { weight: 6, arbitrary: step("demand", { which, on: fc.boolean() }) },
  { weight: 5, arbitrary: step("reset", { byButton: fc.boolean() }) },
  { weight: 2, arbitrary: step("write", { which, on: fc.boolean() }) },
  { weight: 2, arbitrary: step("mishaps", { list: fc.array(mishap, { maxLength: 6 }) }) },
  { weight: 2, arbitrary: step("emergency", { ms: fc.integer({ min: 1000, max: 3000 }) }) },
  { weight: 3, arbitrary: step("silence", { module: fc.nat(2), ms: fc.integer({ min: 50, max: 4000 }) }) },
  step("powerCycle", { module: fc.nat(2), ms: fc.nat(2000) }),
  step("deploy", { type: fc.constantFrom("full", "nodes"), which, mistake: fc.constantFrom(...MISTAKES) }),
  { weight: 2, arbitrary: step("restart") },
  step("stall", { ms: fc.nat(2500) }),
);
const story = fc.array(
  fc.tuple(event, fc.oneof(fc.nat(40), fc.integer({ min: 200, max: 800 }), fc.integer({ min: 800, max: 2500 }))),
  { minLength: 10, maxLength: 40, size: "max" },
);

class Trial {
  readonly rig = new ControlRig();
  readonly chaos = new Chaos(this.rig.wire);
  readonly modules = [this.rig.contacts, this.rig.relays, this.rig.tank];
  readonly relays = [
    { module: this.rig.relays, id: "DO1" },
    { module: this.rig.tank, id: "DO0" },
  ];
  readonly wrongs: string[] = [];
  starts = 0;
  /** Since when each contact has been open, and their module silent. */
  private readonly badSince = { a: Infinity, b: Infinity, module: Infinity };
  private readonly silentUntil = [0, 0, 0];
  /** The latching contact has been open or unknown for long enough, and no reset has come since. */
  private latched = [false, false];
  private resetAt = -Infinity;
  private mistakes = [{}, {}];
  private enforcingFrom = 0;

  constructor() {
    this.relays.forEach(({ module, id }, index) =>
      module.relayMoved.on((move) => move.id === id && move.on && this.judgeStart(index)),
    );
  }

  get flow() {
    return [
      CONTACTS,
      RELAYS,
      VALVES,
      ...WRITERS,
      alarm({ source: "b", when: "false" }),
      ...LOCKS.map((lock, index) => ({ ...lock, ...this.mistakes[index] })),
    ];
  }

  isOn(index: number) {
    return this.relays[index].module.relay(this.relays[index].id);
  }

  contact({ name, on }) {
    if (name in this.badSince) this.note(name, on);
    return this.rig.set({ [name]: on }, 0);
  }

  async emergency({ ms }) {
    await this.contact({ name: "a", on: false });
    await this.rig.advance(ms);
    await this.contact({ name: "a", on: true });
  }

  demand({ which, on }) {
    if (!this.mistakes[which].d) void this.rig.send(LOCKS[which].id, { payload: on });
  }

  reset({ byButton }) {
    this.latched = [false, false];
    this.resetAt = this.rig.clock.now();
    if (byButton) this.rig.contacts.press("DI4", 40);
    else LOCKS.forEach(({ id }, index) => this.mistakes[index].d || void this.rig.send(id, { reset: true }));
  }

  /** A relay without its interlock is anybody's. */
  write({ which, on }) {
    if (!on || this.isSound(which)) void this.rig.send(WRITERS[which].id, { payload: on });
  }

  mishaps({ list }) {
    this.chaos.pending.push(...list);
  }

  silence({ module, ms }) {
    const { clock } = this.rig;
    const setSilent = () => {
      this.modules[module].silent = clock.now() < this.silentUntil[module];
      if (module === 0) this.note("module", !this.modules[0].silent);
    };
    clock.at((this.silentUntil[module] = clock.now() + ms), setSilent);
    setSilent();
  }

  powerCycle({ module, ms }) {
    this.modules[module].powerCycle(ms);
  }

  stall({ ms }) {
    this.rig.clock.stall(ms);
  }

  async deploy({ type, which, mistake }) {
    await this.rig.advance(0);
    this.enforcingFrom = Infinity;
    this.mistakes = [0, 1].map((index) => (index === which ? mistake : {}));
    await this.rig.deploy(this.flow, type);
    this.enforcingFrom = this.rig.clock.now() + 2000;
  }

  async restart() {
    this.enforcingFrom = Infinity;
    await this.rig.shutDown();
    this.mistakes = [{}, {}];
    await this.rig.start(this.flow, 0);
    this.enforcingFrom = this.rig.clock.now() + 2000;
  }

  /** With every fault gone, an open contact has both off, and a reset and a demand start one. */
  async finish() {
    await this.deploy({ type: "full", which: 0, mistake: {} });
    await this.rig.advance(8000);
    this.chaos.pending = [];
    await this.contact({ name: "b", on: false });
    await this.rig.advance(8000);
    assert.deepEqual([this.isOn(0), this.isOn(1)], [false, false]);
    for (const name of ["a", "b", "want"]) await this.contact({ name, on: name !== "want" });
    await this.rig.advance(1000);
    this.reset({ byButton: true });
    this.demand({ which: 0, on: true });
    await this.rig.advance(2000);
    assert.deepEqual([this.isOn(0), this.isOn(1)], [true, false], this.rig.text());
  }

  private note(name: string, good: boolean) {
    const now = this.rig.clock.now();
    const seen = name !== "b" && now - Math.max(this.badSince[name], this.enforcingFrom, this.resetAt) > NOTICED_MS;
    if (seen) this.latched = this.latched.map((latched, index) => latched || this.isSound(index));
    this.badSince[name] = good ? Infinity : Math.min(this.badSince[name], now);
  }

  private isSound(index: number) {
    return Object.keys(this.mistakes[index]).length === 0;
  }

  private judgeStart(index: number) {
    const now = this.rig.clock.now();
    const bad = Object.keys(this.badSince).filter((name) => now - this.badSince[name] > NOTICED_MS);
    const reasons = [
      this.isOn(1 - index) && "the other is on",
      this.latched[index] && "latched",
      ...bad.map((name) => `${name} is open or silent`),
    ];
    this.wrongs.push(...reasons.filter(Boolean).map((reason) => `${LOCKS[index].name} went on at ${now}: ${reason}`));
    this.starts++;
  }
}

describe("two interlocks of a group, in any order of events", () => {
  afterEach(ControlRig.stop);

  it("never switch a blocked relay on, nor both, and work again afterwards", async function () {
    const settings = seeded(20);
    this.timeout(settings.numRuns * 20_000);
    let starts = 0;
    await fc.assert(
      fc.asyncProperty(story, async (events) => {
        const trial = new Trial();
        try {
          await trial.rig.set({ a: true, b: true, want: true }, 0);
          await trial.rig.start(trial.flow);
          for (const [{ kind, ...details }, pauseMs] of events) {
            await trial[kind](details);
            await trial.rig.advance(pauseMs);
          }
          starts += trial.starts;
          await trial.finish();
          assert.deepEqual(trial.wrongs, []);
        } finally {
          await ControlRig.stop();
        }
      }),
      settings,
    );
    assert.ok(starts >= settings.numRuns, `only ${starts} starts were judged`);
  });
});
