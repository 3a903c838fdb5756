// No message and no burst may stall the plant. The work is counted, not timed.
import assert from "node:assert/strict";
import { setImmediate as nextTurn } from "node:timers/promises";
import { VirtualClock } from "../../lib/base/virtual-clock";
import { Intake, MOST_WAITING_MESSAGES, SLICE } from "../../lib/base/intake";
import { alarm, CONTACTS, ControlRig, interlock, needs, RELAYS } from "../support/control-rig";
import { BUS } from "../support/flow-rig";

const NODES = [
  BUS,
  { id: "demo", type: "rs485-bus", transport: "simulator" },
  { id: "doors", type: "m7116-di", bus: "demo", address: 1, channels: { DI1: { name: "gate" } } },
  { id: "whole", type: "s7244-io", address: 2, action: "write" },
  { id: "one", type: "s7244-io", address: 2, action: "write", channel: "other" },
  { id: "tank", type: "m1507-aio", address: 3, action: "write" },
  { id: "coils", type: "rs485-modbus", bus: "demo", fn: 15 },
  { id: "words", type: "rs485-modbus", bus: "demo", fn: 16 },
  { id: "reader", type: "rs485-modbus", bus: "demo", fn: 3 },
  { id: "figures", type: "rs485-diagnostics" },
  { id: "sim", type: "rs485-sim" },
  interlock({ conditions: [needs("a")] }),
  alarm({ source: "" }),
];
const IDS = NODES.slice(2).map(({ id }) => id);

describe("a huge message", () => {
  afterEach(ControlRig.stop);

  /** Counts the items that are read, and the characters given to the functions that go through a whole string. */
  class Meter {
    work = 0;

    watched = (target: object) =>
      new Proxy(target, {
        get: (_, key) => {
          this.work++;
          return Reflect.get(target, key);
        },
      });

    buffer(size: number) {
      const toJSON = () => ((this.work += size), {});
      return Object.assign(Buffer.alloc(size), { toJSON, toString: toJSON });
    }

    async during(work: () => Promise<unknown>) {
      const count = (text) => void (typeof text === "string" && text.length > 5000 && (this.work += text.length));
      const undo = [
        ...["trim", "toLowerCase", "split", "replace"].map((name) => [String.prototype, name]),
        [RegExp.prototype, "test"],
        [JSON, "parse"],
        [JSON, "stringify"],
      ].map(([owner, name]: [object, string]) => {
        const original = owner[name];
        owner[name] = function (...args) {
          const result = original.apply(this, args);
          for (const text of [this, args[0], result]) count(text);
          return result;
        };
        return () => (owner[name] = original);
      });
      this.work = 0;
      await work().finally(() => undo.forEach((restore) => restore()));
      return this.work;
    }
  }

  it("costs every node the same at any size, in any property", async () => {
    const meter = new Meter();
    const rig = new ControlRig();
    // Catch and a second wire make Node-RED itself copy a message, so neither is in this flow.
    const complete = rig.complete.bind(rig);
    rig.complete = (flow) => complete(flow).filter(({ type }) => type !== "catch");
    await rig.run(...NODES);
    const stamps = { whole: rig.sent("relays")[0].rs485, lock: rig.sent("lock")[0].rs485 };
    const kinds = {
      buffer: (size) => meter.buffer(size),
      string: (size) => "${".padEnd(size, "x"),
      array: (size) => meter.watched(new Array(size).fill(1)),
      object: (size) => meter.watched(Object.fromEntries(Array.from({ length: size }, (_, key) => [`k${key}`, 1]))),
      nested: (size) => ({ other: [meter.watched(new Array(size).fill("x")), "x".repeat(size)] }),
    };
    const keys = "payload topic rs485 user address register count reset ack shelve list".split(" ");
    const unequal = [];
    const answers = new Set();
    for (const [kind, make] of Object.entries(kinds)) {
      const values = [make(6000), make(12_000)];
      for (const id of IDS) {
        for (const key of keys) {
          const costs = [];
          for (const value of values) {
            const usual = { payload: false, topic: "gate", address: 9, register: 0, rs485: stamps[id] };
            const ask = async () => answers.add((await rig.ask(id, { ...usual, [key]: value })).code);
            costs.push(await meter.during(ask));
          }
          if (costs[0] !== costs[1]) unequal.push(`${id} ${key} ${kind}: ${costs}`);
        }
      }
    }
    assert.deepEqual(unequal, []);
    assert.ok(answers.has("bad-command") && answers.has(undefined) && !answers.has("internal"), [...answers].join());
  });
});

describe("a burst of messages", () => {
  let rig;
  beforeEach(async () => {
    rig = new ControlRig();
    await rig.set({ a: true }, 0);
    await rig.run(...NODES);
  });
  afterEach(ControlRig.stop);

  /** @returns for each message, when it was answered */
  function burst(count: number, make: (index: number) => [string, Record<string, unknown>]) {
    const times = [];
    const answers = Array.from({ length: count }, (_, index) => {
      const [id, message] = make(index);
      // Reading the payload takes 20 µs, so simulated time passes while a message is handled.
      const costly = Object.defineProperty({ ...message, index }, "payload", {
        get: () => (rig.clock.stall(0.02), message.payload),
        set: () => undefined,
      });
      return rig.send(id, costly).then(() => (times[index] = rig.clock.now()));
    });
    return rig.clock.until(Promise.all(answers));
  }

  const answered = () => rig.dones.flatMap(({ id, msg }) => (IDS.includes(id) ? (msg.index ?? []) : []));

  it("lets a trip through, and is answered once and in order, across nodes", async () => {
    await rig.tell("lock", { payload: true });
    await rig.set({ a: false }, 0);
    const times = await burst(30_000, (index) => [index % 2 ? "alarm" : "sim", { topic: "gate", payload: false }]);
    const { move, at } = rig.moves.at(-1);
    assert.equal(move, "pump off");
    assert.ok(at < times.at(-1), "the trip waited for the burst");
    // Within one slice, a node whose answer is known at once may have it first. The offset is odd, to meet the other node.
    const offset = SLICE.messages + 1;
    assert.ok(times.every((time, index) => index < offset || time >= times[index - offset]));
    for (const parity of [0, 1])
      assert.deepEqual(
        answered().filter((index) => index % 2 === parity),
        Array.from({ length: 15_000 }, (_, half) => 2 * half + parity),
      );
  });

  it("is taken in slices by every node that answers without asking the plant", async () => {
    for (const id of IDS.filter((id) => !["doors", "figures", "sim"].includes(id))) {
      await rig.advance(10);
      const before = answered().length;
      const all = Array.from({ length: 500 }, (_, index) => rig.send(id, { payload: "nonsense", index }));
      // The event loop turns, but no timer of the simulated clock runs, and so no second slice.
      await nextTurn();
      const first = answered().length - before;
      await rig.clock.until(Promise.all(all));
      assert.ok(first > 0 && first <= SLICE.messages, `${id}: ${first}`);
      assert.equal(answered().length - before, 500);
    }
  });

  it("is also answered in slices, when all of it has waited for one write", async () => {
    let inTurn = 0;
    let most = 0;
    const { at } = rig.clock;
    rig.clock.at = (time, action) => at.call(rig.clock, time, () => ((inTurn = 0), action()));
    const all = Array.from({ length: 2000 }, () =>
      rig.send("lock", { payload: true }).then(() => (most = Math.max(most, ++inTurn))),
    );
    await rig.clock.until(Promise.all(all));
    assert.deepEqual(rig.moved(), ["pump on"]);
    assert.ok(most > 1 && most <= SLICE.messages, `${most} answers in one turn`);
  });

  it('obeys its last "off", through another node and in spite of a deploy', async () => {
    await rig.ask("one", { payload: true });
    for (let index = 0; index < 1000; index++) void rig.send("one", { payload: true, index });
    void rig.send("whole", { payload: { other: false }, index: 1000 });
    await rig.deploy([CONTACTS, RELAYS, ...NODES], "full", 500);
    assert.deepEqual(
      [rig.moved(), answered().length, new Set(answered()).size],
      [["other on", "other off"], 1001, 1001],
    );
  });

  it('starts nothing after a shutdown, and answers what still waits with "cancelled"', async () => {
    for (let index = 0; index < 1000; index++) void rig.send("alarm", { payload: false, index });
    const late = rig.send("one", { payload: true, index: 1000 });
    await rig.shutDown();
    assert.deepEqual([(await late).code, rig.moved(), answered().length], ["cancelled", [], 1001]);
  });
});

describe("the intake of messages", () => {
  it("ends a slice early when its messages are costly", async () => {
    const clock = new VirtualClock();
    const intake = new Intake(clock);
    let taken = 0;
    for (let index = 0; index < 10; index++) intake.add(() => (taken++, clock.stall(SLICE.ms / 2)));
    assert.equal(taken, 2);
    await clock.advance(100);
    assert.deepEqual([taken, clock.pendingTimers], [10, 0]);
  });

  it("never delays messages that come one by one", async () => {
    const clock = new VirtualClock();
    const intake = new Intake(clock);
    for (let index = 0, taken = 0; index < 3 * SLICE.messages; index++) {
      intake.add(() => taken++);
      assert.equal(taken, index + 1);
      await clock.advance(0.5);
    }
  });

  it("takes the oldest at once when too many wait", () => {
    const intake = new Intake(new VirtualClock());
    const taken = [];
    for (let index = 0; index < SLICE.messages + MOST_WAITING_MESSAGES + 5; index++)
      intake.add(() => taken.push(index));
    assert.deepEqual(taken, [...new Array(SLICE.messages + 5).keys()]);
  });
});
