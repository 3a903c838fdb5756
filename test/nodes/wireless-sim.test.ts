import assert from "node:assert/strict";
import { BUS, FlowRig } from "../support/flow-rig";

const SIMULATOR = { id: "bus", type: "rs485-bus", transport: "simulator" };
const PANEL = { DI1: { name: "feedback" }, DI2: { name: "float", invert: true }, DO1: { name: "motor" } };
const MODULES = [
  { id: "feedback", type: "s7244-io", address: 1, channel: "feedback", pollMs: 100, channels: PANEL },
  { id: "float", type: "s7244-io", address: 1, channel: "float", pollMs: 100 },
  { id: "motor", type: "s7244-io", address: 1, channel: "motor", action: "write" },
  {
    id: "level",
    type: "m1507-aio",
    address: 2,
    channel: "AI0",
    pollMs: 100,
    channels: { AI0: { name: "level", min: 0, max: 5 } },
  },
];
const sim = (id, action, tag, more = {}) => ({ id, type: "rs485-sim", action, tag, ...more });
const CONTACTOR = sim("contactor", "set", "feedback", { conditions: [{ tag: "motor" }], delayMs: 1000 });
const DRAIN = sim("drain", "ramp", "level", { perSecond: -0.1, initial: 3, conditions: [{ tag: "feedback" }] });
const FLOAT = sim("lifted", "set", "float", { conditions: [{ tag: "level", test: "above", limit: 2 }] });

describe("rs485-sim with no wires", () => {
  let rig;
  const last = (id) => rig.payloads(id).at(-1);
  const near = (value, wanted) => assert.ok(Math.abs(value - wanted) < 0.06, `${value} is not near ${wanted}`);
  const start = async (...nodes) => (rig = await new FlowRig().start([SIMULATOR, ...MODULES, ...nodes]));
  afterEach(FlowRig.stop);

  it("starts at its value before the first read, and plays a contactor, a tank and a float", async () => {
    await start(CONTACTOR, DRAIN, FLOAT);
    assert.deepEqual([rig.payloads("level"), rig.payloads("float")], [[3], [true]]);
    await rig.ask("motor", { payload: true });
    await rig.advance(800);
    assert.equal(last("feedback"), false);
    await rig.advance(5200);
    assert.deepEqual(
      [last("feedback"), last("float"), rig.status.get("contactor").text],
      [true, true, "simulated · true"],
    );
    near(last("level"), 2.5);
    await rig.advance(6000);
    assert.equal(last("float"), false);
  });

  it("goes on while the plant cannot read the relay", async () => {
    await start(CONTACTOR, DRAIN, sim("silence", "silence", "motor"));
    await rig.ask("motor", { payload: true });
    await rig.ask("silence", { payload: true });
    await rig.advance(11_000);
    near(last("level"), 2);
  });

  it("does not put the level back at a deploy, unless its starting value has changed", async () => {
    await start(CONTACTOR, DRAIN);
    await rig.ask("motor", { payload: true });
    await rig.advance(6000);
    await rig.deploy([SIMULATOR, ...MODULES, CONTACTOR, DRAIN], "full", 5000);
    near(last("level"), 2);
    await rig.deploy([SIMULATOR, ...MODULES, { ...DRAIN, initial: 4, conditions: [] }], "full", 5000);
    assert.equal(last("level"), 4);
  });

  it("follows a block, and presses once for each time that its conditions come true", async () => {
    const jam = { id: "jam", type: "io-tag", name: "Jam", stored: true, initial: true };
    await start(jam, sim("button", "press", "feedback", { pressMs: 300, conditions: [{ tag: "Jam" }] }));
    for (const payload of [false, true, true, false, true]) {
      await rig.ask("jam", { payload });
      await rig.advance(1000);
    }
    assert.deepEqual(rig.payloads("feedback"), [false, true, false, true, false]);
  });

  it("lets time pass when it undoes itself", async () => {
    await start(sim("buzzer", "set", "feedback", { conditions: [{ tag: "feedback", test: "false" }] }));
    assert.deepEqual(new Set(rig.payloads("feedback")), new Set([true, false]));
  });

  it("waits for a test on a real bus, and is no fault there", async () => {
    rig = new FlowRig();
    const module = rig.add("S7244", 1);
    await rig.start([BUS, ...MODULES.slice(0, 3), CONTACTOR]);
    await rig.ask("motor", { payload: true });
    await rig.advance(2000);
    assert.deepEqual([module.relay("DO1"), last("feedback")], [true, false]);
    assert.deepEqual([rig.status.get("contactor").text, rig.logged("error")], ["real bus: acts only in tests", []]);
  });

  it("is red, and says why, when it is set up wrongly", async () => {
    const wrong = {
      "No channel or block is named": { ...CONTACTOR, conditions: [{ tag: "motro" }] },
      "The input cannot be 9": { ...DRAIN, initial: 9 },
      "Conditions give true or false": { ...DRAIN, action: "set" },
      "With conditions or a value to start at": { ...CONTACTOR, tag: "" },
    };
    await start(...Object.entries(wrong).map(([id, node]) => ({ ...node, id })));
    for (const id of Object.keys(wrong)) {
      const { fill, text } = rig.status.get(id);
      assert.deepEqual([fill, text.slice(0, id.length)], ["red", id]);
    }
  });
});
