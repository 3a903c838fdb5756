import assert from "node:assert/strict";
import { VirtualClock } from "../../lib/base/virtual-clock";
import { MOST_BLOCKS } from "../../lib/plant/blocks";
import { Plant } from "../../lib/plant/plant";
import { alarm, ControlRig, interlock, needs } from "../support/control-rig";
import { FlowRig } from "../support/flow-rig";

describe("a deploy that keeps the computer busy for 3 s", () => {
  afterEach(ControlRig.stop);
  const LOCK = interlock({ demandTag: "b", conditions: [needs("a", "latch"), needs("Alarm", "latch", "false")] });
  const NODES = [LOCK, alarm({ when: "false" })];

  async function deployBusily(meanwhile = () => undefined) {
    const busy = (RED) =>
      RED.nodes.registerType("busy", function (config) {
        RED.nodes.createNode(this, config);
        meanwhile(rig);
        rig.clock.stall(3000);
      });
    const rig = new ControlRig({ nodes: [busy] });
    await rig.set({ a: true, b: true }, 0);
    await rig.run(...NODES);
    assert.deepEqual(rig.moved(), ["pump on"]);
    await rig.redeploy(...NODES, { id: "busy", type: "busy" });
    return rig;
  }

  it("trips nothing, though a later stall does", async () => {
    const rig = await deployBusily();
    await rig.advance(5000);
    assert.deepEqual([rig.moved(), rig.last().latched], [[], false]);
    rig.clock.stall(3000);
    await rig.advance(500);
    assert.deepEqual([rig.moved(), rig.last().latched], [["pump off"], true]);
  });

  it("hides no contact that has opened meanwhile", async () => {
    const rig = await deployBusily(({ contacts }) => contacts.setInput("DI1", false));
    assert.deepEqual([rig.moved(), rig.last().latched], [["pump off"], true]);
  });

  it("hides no module that has fallen silent meanwhile", async () => {
    const rig = await deployBusily(({ contacts }) => void (contacts.silent = true));
    await rig.advance(1700);
    assert.deepEqual([rig.moved(), rig.last().latched], [["pump off"], true]);
  });
});

describe("a hundred interlocks that all start on one slow wire", () => {
  afterEach(FlowRig.stop);

  it("wait their turn for first readings, and only that of a silent module latches", async () => {
    const rig = new FlowRig();
    const modules = Array.from({ length: 25 }, (_, index) => rig.add("S7244", index + 1));
    const flow = modules.flatMap((module) => {
      const name = `m${module.address}`;
      for (const id of ["DI1", "DI2"]) module.setInput(id, true);
      const locks = ["DO1", "DO2", "DO3", "DO4"].map((relay) =>
        interlock({
          id: name + relay,
          name: "",
          output: `${name}/${relay}`,
          demandTag: `${name}/DI1`,
          conditions: [needs(`${name}/DI2`, "latch")],
        }),
      );
      return [{ id: name, name, type: "s7244-io", address: module.address, pollMs: 1000 }, ...locks];
    });
    modules[24].silent = true;
    await rig.start(flow, 14_000);
    const latched = flow.filter(({ id }) => rig.payloads(id).at(-1)?.latched).map(({ id }) => id);
    const on = modules.flatMap((module) => module.terminals.relays.filter((id) => module.relay(id)));
    assert.deepEqual([latched, on.length], [["m25DO1", "m25DO2", "m25DO3", "m25DO4"], 96]);
  });
});

describe("many alarms", () => {
  afterEach(ControlRig.stop);

  it("that rise together give each output one list", async () => {
    const rig = new ControlRig();
    const alarms = Array.from({ length: 30 }, (_, index) => alarm({ id: `a${index}`, name: "", onDelayMs: 300 }));
    await rig.run(...alarms);
    await rig.set({ a: true }, 1000);
    for (const { id } of alarms)
      assert.deepEqual(
        rig.payloads(id, 2).map(({ length }) => length),
        [0, 30],
      );
  });

  it(`are refused beyond ${MOST_BLOCKS}, the newest first`, async () => {
    const plant = new Plant(new VirtualClock());
    const refused = new Map();
    const running = new Set();
    const add = (id) =>
      plant.blocks.add(
        { id, name: "", stationId: "", type: "io-alarm", config: { when: "true" } },
        { say: assert.fail, updated: () => running.add(id), refused: ({ text }) => refused.set(id, text.en) },
      );
    plant.blocks.open({ paths: () => undefined, flows: () => ({ edited: false, types: new Map() }) });
    for (let index = 0; index <= MOST_BLOCKS; index++) add(String(index));
    plant.apply("deploy");
    assert.deepEqual([running.size, [...refused.keys()]], [MOST_BLOCKS, [String(MOST_BLOCKS)]]);
    await assert.rejects(plant.blocks.command(String(MOST_BLOCKS), { value: true }, { by: "" }), /more than 20000/);
  });
});

describe("an interlock's events", () => {
  afterEach(ControlRig.stop);

  it("say what happened, and who asked for it", async () => {
    const rig = new ControlRig();
    const events = [];
    await rig.set({ a: true }, 0);
    await rig.run(interlock({ conditions: [needs("a", "latch")], resetTag: "button" }));
    rig.plant.events.on({ hear: (event) => void events.push(event), failed: assert.fail });
    await rig.tell("lock", { payload: true, user: "anna" });
    await rig.set({ a: false });
    await rig.set({ a: true });
    await rig.tap("button");
    await rig.tell("lock", { payload: false, user: "ben" });
    const lines = events
      .filter(({ kind }) => kind === "interlock")
      .map(({ from, to, value, by }) => `${from} > ${to}, ${value}, by ${by}`);
    assert.deepEqual(lines, [
      "off > on, null, by anna",
      "on > latched, a, by Pump 1",
      "latched > on, null, by button",
      "on > off, null, by ben",
    ]);
  });
});
