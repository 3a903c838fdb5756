// Conditions and `io-logic`, judged by the relay of an interlock that rests on them.
import assert from "node:assert/strict";
import { ControlRig, interlock, needs, TANK } from "../support/control-rig";

const logic = (more = {}) => ({
  id: "logic",
  type: "io-logic",
  name: "Permit",
  conditions: [{ tag: "a" }, { tag: "b" }],
  ...more,
});
const FOLLOWER = interlock({ demandTag: "Permit" });
const LIMITS = { ...TANK, channels: { ...TANK.channels, AI1: { name: "setpoint", min: 0, max: 100, validMin: 1 } } };

describe("a logic block", () => {
  let rig;
  beforeEach(() => void (rig = new ControlRig()));
  afterEach(ControlRig.stop);
  const sent = () =>
    rig
      .sent("logic")
      .splice(0)
      .map(({ payload }) => payload);

  it("sends its value after a deploy and at each change, with quality and reason", async () => {
    await rig.run(logic({ rule: "any" }));
    for (const levels of [{ a: true }, { b: true }, { a: false, b: false }]) await rig.set(levels);
    rig.contacts.silent = true;
    await rig.advance(3000);
    assert.deepEqual(
      rig.sent("logic").map(({ topic, payload, quality, reason }) => [topic, payload, quality, reason.slice(0, 22)]),
      [
        ["Permit", false, "good", "a is false, b is false"],
        ["Permit", true, "good", "a is true"],
        ["Permit", false, "good", "a is false, b is false"],
        ["Permit", null, "bad", "S7244 at address 1: no"],
      ],
    );
  });

  it("runs a pump on the float, with a run-on, while the level is unknown", async () => {
    const conditions = [{ tag: "level", test: "above", limit: 50 }, { tag: "Float" }];
    const float = logic({ id: "float", name: "Float", conditions: [{ tag: "a" }], offDelayMs: 2000 });
    await rig.run(TANK, float, logic({ rule: "any", conditions }), FOLLOWER);
    await rig.advance(3000);
    assert.equal(rig.text(), "blocked: Permit is unknown (level is unknown)");
    await rig.set({ a: true });
    await rig.set({ a: false }, 3000);
    assert.ok(Math.abs(rig.moves[1].at - rig.moves[0].at - 2500) < 150, JSON.stringify(rig.moves));
    assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
  });

  it("answers why a pump is off, down to the contact or the lost module, through three blocks", async () => {
    const chain = [
      logic({ name: "One" }),
      logic({ id: "2", name: "Two", conditions: [{ tag: "One" }] }),
      logic({ id: "3", name: "Permit", conditions: [{ tag: "Two" }] }),
    ];
    await rig.set({ a: true }, 0);
    await rig.run(...chain, interlock({ conditions: [needs("Permit")] }), {
      ...FOLLOWER,
      id: "fan",
      name: "Fan",
      output: "other",
    });
    assert.deepEqual([rig.text(), rig.text("fan")], ["blocked: Permit is false (b is false)", "off (b is false)"]);
    await rig.set({ a: false, b: true });
    assert.equal(rig.text(), "blocked: Permit is false (a is false)");
    rig.contacts.silent = true;
    await rig.advance(3000);
    assert.equal(rig.text(), "blocked: Permit is unknown (S7244 at address 1: no reply)");
  });

  it("trips on a closure that only the pulse bit saw, and starts nothing on it", async () => {
    const pressed = logic({ conditions: [{ tag: "button" }] });
    const runOn = logic({ id: "run-on", name: "Run-on", conditions: [{ tag: "Permit" }], offDelayMs: 300 });
    await rig.set({ want: true }, 0);
    await rig.run(
      pressed,
      runOn,
      interlock({ demandTag: "want", conditions: [needs("Permit", "latch", "false")] }),
      interlock({ id: "two", name: "", output: "other", demandTag: "Run-on", minOnMs: 500 }),
      interlock({ id: "three", name: "", output: "horn", startTag: "Permit" }),
    );
    await rig.tap("button");
    assert.deepEqual([rig.moved(), rig.last().latched], [["pump on", "pump off"], true]);
    await rig.set({ button: true });
    assert.deepEqual(rig.moved().sort(), ["horn on", "other on"]);
  });

  it("holds from its limit until the value is back at `until`, also through a restart", async () => {
    const nodes = [TANK, logic({ conditions: [{ tag: "level", test: "above", limit: 70, until: 20 }] }), FOLLOWER];
    await rig.setLevel(50, 0);
    await rig.run(...nodes);
    for (const level of [80, 50]) await rig.setLevel(level);
    await rig.restart(...nodes);
    for (const level of [19, 50]) await rig.setLevel(level);
    assert.deepEqual(
      [sent(), rig.moved()],
      [
        [false, true, true, false],
        ["pump on", "pump off", "pump on", "pump off"],
      ],
    );
  });

  it("takes its limits from tags, and an `until` on the wrong side as the limit", async () => {
    const setpoint = (percent) => (rig.tank.setAnalog("AI1", percent / 100), rig.advance(600));
    await rig.setLevel(50, 0);
    await setpoint(60);
    await rig.run(LIMITS, logic({ conditions: [{ tag: "level", test: "above", limit: "setpoint", until: 90 }] }));
    for (const percent of [40, 45, 55, 0]) await setpoint(percent);
    assert.deepEqual([sent(), rig.text("logic")], [[false, true, false, null], "unknown · setpoint is unknown"]);
  });

  it("follows a schedule over midnight, and when the wall clock is set", async () => {
    // A Friday, in local time.
    rig.clock.epoch = new Date(2026, 0, 2, 21, 59).getTime();
    await rig.run(logic({ conditions: [{ test: "during", days: ["fri"], from: "22:00", to: "6:00" }] }), FOLLOWER);
    await rig.advance(60_000);
    assert.ok(Math.abs(rig.moves[0].at - 60_000) < 100);
    for (const hours of [7, 1]) {
      rig.clock.epoch += hours * 3_600_000;
      await rig.advance(60_000);
    }
    assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
    assert.match(rig.text(), /^off \(fri 22:00–06:00 is not now \(it is 06:0\d UTC\S*\)\)$/);
  });

  it("is an error in a loop of its kind, and only there", async () => {
    const on = (id, ...tags) => logic({ id, name: id, rule: "any", conditions: tags.map((tag) => ({ tag })) });
    await rig.set({ a: true }, 0);
    await rig.run(on("before", "a"), on("x", "before", "y"), on("y", "x"), on("Permit", "y", "a"), FOLLOWER);
    assert.deepEqual(
      ["before", "x", "y"].map((id) => /rests on itself/.test(rig.text(id))),
      [false, true, true],
    );
    assert.deepEqual([rig.moved(), rig.status.get("lock").fill], [[], "red"]);
  });
});
