import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { FlowRig } from "../support/flow-rig";
import { assertKept } from "./compare";
import { asJson, fixture, FIXTURES } from "./fixtures";
import { OTHER_NODES, runnable } from "./scenes/examples";

const OURS = fixture("names.json").nodeTypes;

const polls = ({ type, action, pollMs }) => /^(s7244|m7116|m1507)/.test(type) && action !== "write" && pollMs !== 0;

describe("the examples of release 0.1.0", () => {
  let rig: FlowRig;
  let nodes;
  beforeEach(() => void (rig = new FlowRig({ nodes: OTHER_NODES })));
  afterEach(FlowRig.stop);

  const find = (type: string, name: string) => nodes.find((node) => node.type === type && node.name === name);

  async function deploy(name: string, bus = {}) {
    nodes = fixture(`examples/${name}.json`);
    const flow = nodes.map((node) => (node.type === "rs485-bus" ? { ...node, ...bus } : runnable(node)));
    // The test helper cannot start with more than one Catch node, but it can deploy them.
    await rig.start([], 0);
    await rig.deploy(flow, "full", 10);
  }

  async function start(name: string) {
    await deploy(name);
    for (const { id } of nodes.filter(({ once, repeat }) => once || repeat)) await rig.ask(id);
    await rig.advance(3000);
  }

  async function startOnAdapter(name: string) {
    await deploy(name, { transport: "serial", port: "/dev/ttyUSB0" });
    await rig.advance(3000);
  }

  async function press(name: string, ms = 1000) {
    await rig.ask(find("inject", name).id);
    await rig.advance(ms);
  }

  /** The payloads that have reached a debug node or an MQTT output. */
  function shown(name: string, type = "debug") {
    return asJson(rig.dones.filter(({ id }) => id === find(type, name).id).map(({ msg }) => msg.payload));
  }

  /** Gives a function that lets time pass, and tells how a module's relays have moved since its last call. */
  function watch(module) {
    const moves = [];
    module.relayMoved.on(({ id, on }) => moves.push(`${id} ${on ? "on" : "off"}`));
    return (ms = 1000) => rig.advance(ms).then(() => moves.splice(0));
  }

  for (const file of readdirSync(join(FIXTURES, "examples"))) {
    it(`${file} starts with no complaint, and every node takes its settings`, async () => {
      await start(file.replace(".json", ""));
      const ours = nodes.filter(({ type }) => OURS.includes(type) && type !== "rs485-bus");
      assert.deepEqual([rig.logged("error"), rig.logged("warn"), rig.dones.filter(({ error }) => error)], [[], [], []]);
      assert.deepEqual(
        ours.filter(({ id }) => rig.status.get(id)?.fill === "red").map(({ id }) => id),
        [],
      );
      const running = ours.filter((node) => node.type === "io-interlock" || polls(node));
      assert.deepEqual(
        running.filter(({ id }) => rig.sent(id).length === 0).map(({ id }) => id),
        [],
      );
      assert.equal(running.length > 0, file !== "mqtt-centre.json");
    });
  }

  it("first-s7244 reads the button, and switches the lamp", async () => {
    const module = rig.add("S7244", 1);
    const moved = watch(module);
    module.setInput("DI1", true);
    await startOnAdapter("first-s7244");
    assert.deepEqual(await moved(), []);
    await press("on");
    assertKept({ button: true, lamp: true }, shown("state").at(-1));
    await press("off");
    assert.deepEqual(
      [await moved(), shown("confirmed")],
      [
        ["DO1 on", "DO1 off"],
        [true, false],
      ],
    );
  });

  it("first-m7116 shows a short press, and the gate", async () => {
    await start("first-m7116");
    await press("every 5 s");
    await press("shut");
    assert.deepEqual([shown("bell").slice(-3), shown("state").at(-1).gateShut], [[false, true, false], true]);
  });

  it("first-m1507 reads 12 mA as 5 bar, and switches the fan", async () => {
    const module = rig.add("M1507", 3);
    const moved = watch(module);
    module.setMilliamps("AI0", 12);
    await startOnAdapter("first-m1507");
    await press("on");
    assert.deepEqual([await moved(), Math.round(shown("pressure").at(-1))], [["DO0 on"], 5]);
  });

  it("meter-on-the-same-pair reads the meter", async () => {
    await start("meter-on-the-same-pair");
    assert.deepEqual(
      ["V", "A", "Wh"].map((name) => shown(name)),
      [[230.5], [4.25], [1234567]],
    );
  });

  it("door-annunciator keeps its alarms until the button is pressed", async () => {
    const standing = () =>
      shown("standing alarms")
        .at(-1)
        .map(({ name, state }) => `${name}: ${state}`);
    await start("door-annunciator");
    await press("open cold store", 6000);
    await press("open fire exit", 2000);
    await press("shut all");
    assert.deepEqual(standing(), ["Fire exit opened: unacked", "Cold store left open: returned"]);
    await press("press the button");
    assert.deepEqual(standing(), []);
  });

  it("mqtt-site obeys a command, refuses a retained one, and stops its pump at a shutdown", async () => {
    const moved = watch(rig.add("S7244", 1));
    await startOnAdapter("mqtt-site");
    const [[receiver]] = find("mqtt in", "command").wires;
    await rig.ask(receiver, { payload: '{"sitePump":true}', retain: true });
    assert.deepEqual(await moved(), []);
    await rig.ask(receiver, { payload: '{"sitePump":true}', retain: false });
    assert.deepEqual(await moved(), ["DO1 on"]);
    assertKept([{ ok: false, code: "retained", reason: "any" }, { ok: true }], shown("result", "mqtt out"));
    assertKept({ values: { sitePump: true }, quality: "good", timestamp: 0 }, shown("state", "mqtt out").at(-1));
    await rig.shutDown();
    assert.deepEqual(await moved(0), ["DO1 off"]);
  });

  it("forward-and-reverse changes over only after a rest, and an overload stops it", async () => {
    const module = rig.add("S7244", 1);
    const moved = watch(module);
    await startOnAdapter("forward-and-reverse");
    await press("Forward on", 2000);
    await press("Reverse on", 2000);
    assert.deepEqual(await moved(), ["DO1 on"]);
    await press("Forward off", 0);
    assert.deepEqual([await moved(900), await moved(1500)], [["DO1 off"], ["DO2 on"]]);
    module.setInput("DI3", true);
    assert.deepEqual(await moved(500), ["DO2 off"]);
    module.setInput("DI3", false);
    assert.deepEqual(await moved(3000), []);
  });

  for (const name of ["pump-station", "pump-station-dashboard"]) {
    it(`${name} pumps by the level, and its stop latches until the reset button is pressed`, async () => {
      const modules = { "s7244-io": rig.add("S7244", 1), "m7116-di": rig.add("M7116", 2) };
      const moved = watch(modules["s7244-io"]);
      const tank = rig.add("M1507", 3);
      const wiring = fixture(`examples/${name}.json`).filter(({ type }) => type in modules);
      const set = (tag, value) => {
        for (const { type, channels = {} } of wiring) {
          const id = Object.keys(channels).find((id) => channels[id].name === tag);
          if (id) modules[type].setInput(id, value !== Boolean(channels[id].invert));
        }
      };
      modules["s7244-io"].relayMoved.on(({ id, on }) => id === "DO1" && set("dutyRunning", on));
      for (const tag of ["stopClosed", "floatWet"]) set(tag, true);
      tank.setMilliamps("AI0", 12);
      await startOnAdapter(name);
      assert.deepEqual(await moved(), []);
      tank.setMilliamps("AI0", 17);
      assert.deepEqual(await moved(5000), ["DO1 on"]);
      set("stopClosed", false);
      assert.deepEqual(await moved(500), ["DO1 off"]);
      set("stopClosed", true);
      assert.deepEqual(await moved(5000), []);
      set("resetButton", true);
      assert.deepEqual(await moved(), ["DO1 on"]);
      set("resetButton", false);
      tank.setMilliamps("AI0", 6);
      assert.deepEqual(await moved(5000), ["DO1 off"]);
    });
  }
});
