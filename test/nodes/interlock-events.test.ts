// Ordinary events that must not leave a relay wrong. Each test judges the simulated relay's moves.
import assert from "node:assert/strict";
import { alarm, CONTACTS, ControlRig, interlock, needs, RELAYS, TANK } from "../support/control-rig";

const WRITER = { id: "w", type: "s7244-io", address: 2, action: "write" };
const PULSED = { ...RELAYS, channels: { ...RELAYS.channels, DO1: { name: "pump", pulseMs: 5000 } } };

describe("an interlock", () => {
  let rig;
  beforeEach(async () => {
    rig = new ControlRig();
    await rig.set({ a: true, b: true }, 0);
  });
  afterEach(ControlRig.stop);

  /** The time between the last two moves. */
  const lastSpanMs = () => rig.moves.at(-1).at - rig.moves.at(-2).at;

  describe("beside a slow logger", () => {
    const LOGGER = { ...CONTACTS, pollMs: 60_000, emit: "poll" };
    const WAYS = {
      "a condition": [{ conditions: [needs("a")], demandTag: "b" }],
      "its demand": [{ demandTag: "a" }],
      "two alarms": [
        { conditions: [needs("Second", "run", "false")] },
        alarm({ when: "false" }),
        alarm({ id: "second", name: "Second", source: "Alarm" }),
      ],
    };
    for (const [way, [settings, ...others]] of Object.entries(WAYS)) {
      for (const [reactMs, periodMs] of [
        [undefined, 1000],
        [200, 200],
      ]) {
        it(`stops within ${periodMs} ms and the frames' time, through ${way}`, async () => {
          await rig.start([LOGGER, RELAYS, interlock({ ...settings, reactMs }), ...others], 1500);
          await rig.tell("lock", { payload: true });
          const openedAt = rig.clock.now();
          await rig.set({ a: false }, 3000);
          assert.ok(rig.moves[1].at - openedAt < periodMs + 80, JSON.stringify(rig.moves));
          assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
        });
      }
    }

    it("takes its reset button as soon, and leaves the logger its own rate", async () => {
      const lock = interlock({ conditions: [needs("other", "latch", "false")], resetTag: "button" });
      await rig.start([LOGGER, RELAYS, lock, WRITER]);
      for (const other of [true, false]) await rig.tell("w", { payload: { other } });
      await rig.tell("lock", { payload: true }, 20_000);
      assert.equal(rig.sent("contacts").length, 1);
      await rig.set({ button: true }, 1100);
      assert.deepEqual(rig.moved(), ["other on", "other off", "pump on"]);
    });

    it("slows no module that a node reads faster", async () => {
      await rig.run(interlock({ conditions: [needs("a")], reactMs: 5000 }));
      rig.transcript.clear();
      await rig.advance(2000);
      assert.equal(rig.transcript.to(1).length, 20);
    });
  });

  describe("with an alarm as its permit", () => {
    const lock = interlock({ demandTag: "b", conditions: [needs("Alarm")] });

    for (const more of [{}, { latch: true }]) {
      it(`waits for a message after a restart${more.latch ? ", also if it latches" : ""}`, async () => {
        const nodes = [lock, alarm({ source: "", ...more })];
        await rig.run(...nodes);
        await rig.tell("alarm", { payload: true });
        await rig.restart(...nodes);
        await rig.advance(5000);
        assert.deepEqual([rig.moved(), rig.text()], [["pump on", "pump off"], "blocked: Alarm is unknown"]);
        assert.equal(rig.last("alarm").state, "unacked");
        await rig.tell("alarm", { payload: true });
        assert.deepEqual(rig.moved(), ["pump on"]);
      });
    }

    it("does not start on a remembered alarm whose module is away, or whose cause has gone", async () => {
      const nodes = [lock, TANK, alarm({ source: "level", when: "above", limit: 50, offDelayMs: 5000 })];
      await rig.setLevel(80, 0);
      await rig.run(...nodes);
      await rig.advance(500);
      await rig.shutDown();
      rig.tank.silent = true;
      await rig.run(...nodes);
      await rig.setLevel(20, 4000);
      rig.tank.silent = false;
      await rig.advance(10_000);
      assert.deepEqual([rig.moved(), rig.last("alarm").state], [["pump on", "pump off"], "returned"]);
    });

    it("stops when a deploy takes the alarm's value away", async () => {
      await rig.run(lock, alarm());
      await rig.redeploy(lock, alarm({ source: "" }));
      await rig.advance(2000);
      assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
    });
  });

  describe("on a relay with a pulse time", () => {
    async function press() {
      await rig.set({ want: true }, 300);
      await rig.set({ want: false }, 700);
    }
    const start = (more = {}) =>
      rig.start([CONTACTS, PULSED, WRITER, interlock({ demandTag: "want", conditions: [needs("a")], ...more })]);

    it("gives the whole pulse for a short press, and a new one for the next", async () => {
      await start();
      for (let round = 0; round < 2; round++) {
        await press();
        await press();
        await rig.advance(4000);
        assert.ok(Math.abs(lastSpanMs() - 5000) < 50, String(lastSpanMs()));
        assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
      }
    });

    const CUTS = {
      "a trip": () => rig.set({ a: false }),
      "a write node": () => rig.tell("w", { payload: { pump: false } }),
      "a false message": () => rig.tell("lock", { payload: false }),
    };
    for (const [name, cut] of Object.entries(CUTS)) {
      it(`ends the pulse at ${name}`, async () => {
        await start();
        await press();
        await cut();
        await rig.set({ a: true }, 6000);
        assert.ok(lastSpanMs() > 800 && lastSpanMs() < 1200, String(lastSpanMs()));
        assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
      });
    }
  });

  describe("and its times on the wire", () => {
    it("rests each of eight relays for 250 ms after a contact has opened for 30 ms", async () => {
      const modules = [rig.contacts, rig.relays];
      const outputs = ["C", "R"].flatMap((node) => [1, 2, 3, 4].map((relay) => `${node}/DO${relay}`));
      const locks = outputs.map((output) =>
        interlock({ id: output.replace("/", ""), name: "", output, demandTag: "b", conditions: [needs("a")] }),
      );
      await rig.start([{ ...CONTACTS, name: "C", pollMs: 25 }, { ...RELAYS, name: "R" }, ...locks], 3000);
      const rests = [];
      for (const module of modules) {
        const offAt = {};
        module.relayMoved.on(({ id, on }) =>
          on ? rests.push(rig.clock.now() - offAt[id]) : (offAt[id] = rig.clock.now()),
        );
      }
      for (let opening = 0; opening < 10; opening++) {
        await rig.set({ a: false }, 30);
        await rig.set({ a: true }, 2007);
      }
      assert.ok(rests.length >= 16 && Math.min(...rests) >= 250, String(rests));
    });

    it("rests after somebody else's off too", async () => {
      await rig.run(interlock(), WRITER);
      await rig.tell("lock", { payload: true });
      await rig.tell("w", { payload: { pump: false } }, 0);
      await rig.tell("lock", { payload: true }, 1000);
      assert.ok(lastSpanMs() >= 250, String(lastSpanMs()));
      assert.deepEqual(rig.moved(), ["pump on", "pump off", "pump on"]);
    });

    it("keeps the shortest time on when the demand ends while the on is on the wire", async () => {
      await rig.run(interlock({ minOnMs: 2000 }));
      rig.wire.onRequest = (frame) => void (frame[1] === 15 && rig.send("lock", { payload: false }));
      await rig.tell("lock", { payload: true }, 3000);
      assert.ok(lastSpanMs() >= 2000, String(lastSpanMs()));
      assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
    });

    it("sends no on for a demand that ends before its frame", async () => {
      await rig.run(interlock({ minOnMs: 2000 }));
      for (const payload of [true, false]) void rig.send("lock", { payload });
      await rig.advance(3000);
      await rig.tell("lock", { payload: true });
      assert.deepEqual(rig.moved(), ["pump on"]);
    });
  });

  describe("that trips on an unknown tag", () => {
    async function running(conditions, ...others) {
      await rig.run(interlock({ conditions }), ...others);
      await rig.tell("lock", { payload: true });
    }
    const said = () => rig.log.filter(({ id, level }) => id === "lock" && level === "warn").map(({ text }) => text);

    for (const [tag, test, others] of [
      ["a", "true", []],
      ["Alarm", "false", [alarm({ when: "false" })]],
    ]) {
      it(`says that the computer stalled and for how long, through ${tag}, also after a restart`, async () => {
        const conditions = [needs(tag, "latch", test)];
        await running(conditions, ...others);
        rig.clock.stall(2000);
        await rig.advance(1000);
        const words = `latched: ${tag} (the computer stalled for 2 s) · ready for a reset`;
        assert.deepEqual([rig.moved(), rig.text(), rig.last().firstOut], [["pump on", "pump off"], words, tag]);
        assert.match(said().join("\n"), /^[^\n]*The computer stalled for 2 s[^\n]*$/);
        await rig.restart(interlock({ conditions }), ...others);
        assert.equal(rig.text(), words);
      });
    }

    it("logs a stall after which it resumes by itself", async () => {
      await running([needs("a")]);
      rig.clock.stall(3500);
      await rig.advance(2000);
      assert.deepEqual(rig.moved(), ["pump on", "pump off", "pump on"]);
      assert.match(said().join(), /stalled for 3\.5 s/);
    });

    it("names the lost module, and no earlier stall", async () => {
      await running([needs("a", "latch")]);
      rig.clock.stall(1000);
      await rig.advance(1000);
      rig.contacts.silent = true;
      await rig.advance(3000);
      rig.contacts.silent = false;
      await rig.advance(4000);
      assert.equal(rig.text(), "latched: a (S7244 at address 1: no reply) · ready for a reset");
      assert.match(said().join("\n"), /^[^\n]*S7244 at address 1[^\n]*$/);
    });

    it("says none of this for a contact that did open", async () => {
      await running([needs("a", "latch")]);
      await rig.set({ a: false });
      assert.deepEqual([rig.text(), said()], ["latched: a · blocked: a is false", []]);
    });
  });

  it("is not harmed by a listener of its module that throws, which is logged once", async () => {
    await rig.run(interlock({ conditions: [needs("a", "latch")] }));
    await rig.tell("lock", { payload: true });
    const [module] = rig.plant.runtimes[0].live.modules;
    for (const signal of [module.updated, module.changed]) signal.on(() => assert.fail("a bug"));
    await rig.advance(3000);
    assert.deepEqual(
      [rig.moved(), rig.last().latched, rig.payloads("contacts", 2)],
      [["pump on"], false, [{ online: true }]],
    );
    assert.match(rig.logged().join("\n"), /^Internal error: a bug[^\n]*$/);
    await rig.set({ a: false });
    assert.deepEqual(rig.moved(), ["pump off"]);
  });

  describe("and its first-out", () => {
    const LOCK = interlock({ conditions: [needs("a", "latch"), needs("b")] });

    it("names what latched it, and not a condition that kept it idle", async () => {
      await rig.set({ b: false }, 0);
      await rig.run(LOCK);
      await rig.tell("lock", { payload: true });
      await rig.set({ a: false });
      assert.deepEqual([rig.last().firstOut, rig.text()], ["a", "latched: a · blocked: a is false, b is false"]);
      await rig.set({ a: true });
      await rig.tell("lock", { reset: true });
      assert.deepEqual([rig.last().firstOut, rig.text()], ["b", "blocked: b is false"]);
    });

    for (const [demand, firstOut] of [
      [true, "b"],
      [false, "a"],
    ]) {
      it(`names ${demand ? "the trip that came first" : "no trip of an earlier demand"}`, async () => {
        await rig.run(LOCK);
        await rig.tell("lock", { payload: true });
        await rig.set({ b: false });
        await rig.tell("lock", { payload: demand });
        await rig.set({ a: false });
        assert.deepEqual([rig.moved(), rig.last().firstOut], [["pump on", "pump off"], firstOut]);
      });
    }
  });

  describe("whose start undoes itself", () => {
    const two = (more) => interlock({ id: "two", name: "Pump 2", output: "other", ...more });
    const off = (tag) => ({ demandTag: "b", conditions: [needs(tag, "run", "false")] });
    const LOOPS = {
      "its own tag": [off("Pump 1")],
      "its own relay": [off("pump")],
      "an alarm": [off("Alarm"), alarm({ source: "pump" })],
      "another interlock's relay": [off("other"), two({ demandTag: "Pump 1" })],
      "its demand": [{ demandTag: "Alarm" }, alarm({ source: "Pump 1", when: "false" })],
    };
    for (const [way, [settings, ...others]] of Object.entries(LOOPS)) {
      it(`through ${way} latches, and says why`, async () => {
        await rig.run(interlock(settings), ...others);
        await rig.advance(10_000);
        assert.deepEqual(
          [rig.moved().filter((move) => move === "pump on").length, rig.relays.relay("DO1")],
          [3, false],
        );
        assert.match(rig.text(), /^latched: .* \(each start undoes itself\)/);
        assert.match(rig.logged("warn").join(), /follows this interlock's own relay/);
      });
    }

    it("is not one whose loop has a delay, as in a flasher", async () => {
      await rig.run(interlock(off("Alarm")), alarm({ source: "pump", onDelayMs: 500 }));
      await rig.advance(10_000);
      assert.ok(rig.moved().length > 20 && !rig.last().latched);
    });

    it("is not one whose contact merely chatters", async () => {
      await rig.run(interlock({ demandTag: "b", conditions: [needs("a")] }));
      for (let move = 0; move < 20; move++) await rig.set({ a: move % 2 === 1 }, 400);
      assert.ok(rig.moved().length > 15 && !rig.last().latched);
    });
  });
});

describe("a latched alarm whose cause goes and returns", () => {
  afterEach(ControlRig.stop);

  const QUIETENERS = {
    acknowledged: ["alarm", { ack: true }],
    "silenced at its horn": ["w", { payload: { horn: false } }],
  };
  for (const [how, [id, message]] of Object.entries(QUIETENERS)) {
    it(`sounds again after it was ${how}`, async () => {
      const rig = new ControlRig();
      await rig.run(alarm({ latch: true, horn: "horn" }), WRITER);
      await rig.set({ a: true });
      await rig.tell(id, { ...message });
      await rig.set({ a: false });
      assert.deepEqual(rig.moved(), ["horn on", "horn off"]);
      await rig.set({ a: true });
      assert.deepEqual([rig.moved(), rig.last("alarm").state], [["horn on"], "unacked"]);
    });
  }
});

describe("a horn that several alarms share", () => {
  afterEach(ControlRig.stop);

  it("is switched in the name of those that sound it", async () => {
    const rig = new ControlRig();
    await rig.run(alarm({ horn: "horn" }), alarm({ id: "second", name: "Second", source: "b", horn: "horn" }));
    const switched = [];
    const hear = ({ to, by }) => void switched.push(`${to} by ${by}`);
    rig.plant.events.on({ hear, failed: assert.fail }, { kinds: ["relay"] });
    await rig.set({ b: true });
    await rig.set({ b: false });
    assert.deepEqual(switched, ["true by Second", "false by Second"]);
  });
});

describe("an interlock's events", () => {
  afterEach(ControlRig.stop);

  it('say why it stopped, and not that its "off" is still on its way', async () => {
    const rig = new ControlRig();
    await rig.run(interlock({ demandTag: "want", conditions: [needs("a", "latch", "false")] }));
    const texts = [];
    rig.plant.events.on(
      { hear: ({ text }) => void texts.push(text.en), failed: assert.fail },
      { kinds: ["interlock"] },
    );
    for (const levels of [{ want: true }, { want: false }, { want: true }, { a: true }]) await rig.set(levels, 2000);
    assert.deepEqual(texts, ["on", "off (want is false)", "on", "latched: a · blocked: a is true"]);
  });
});
