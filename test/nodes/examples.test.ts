// The examples on simulated time: first as they come, then with nothing changed but the bus.
import assert from "node:assert/strict";
import { SimMeter } from "../../lib/simulator";
import { demoFlow, readingFlow } from "../../scripts/start/flows";
import { Example } from "../support/examples";
import { coreNode, FlowRig } from "../support/flow-rig";

const CORE = [
  "common/20-inject",
  "common/21-debug",
  "common/90-comment",
  "function/10-switch",
  "function/15-change",
].map(coreNode);

describe("the examples", () => {
  let rig: FlowRig;
  let example: Example;
  beforeEach(() => (rig = new FlowRig({ nodes: CORE })));
  afterEach(async () => {
    const errors = rig.logged("error");
    await FlowRig.stop();
    assert.deepEqual(errors, []);
  });

  /** An inject node keeps real time, so the test presses it instead. */
  async function start(name: string, bus = {}) {
    example = new Example(name);
    Object.assign(example.find("rs485-bus"), bus);
    const timed = example.ofType("inject").filter(({ once, repeat }) => once || repeat);
    // The test helper cannot start with more than one Catch node, but it can deploy them.
    await rig.start([], 0);
    await rig.deploy(
      example.nodes.map((node) => (node.type === "inject" ? { ...node, once: false, repeat: "" } : node)),
      "full",
      100,
    );
    for (const { name } of timed) await press(name, 0);
    await rig.advance(1000);
  }
  const startOnAdapter = (name: string) => start(name, { transport: "serial", port: "/dev/ttyUSB0" });

  async function press(name: string, ms = 1000) {
    await rig.ask(example.id("inject", name));
    await rig.advance(ms);
  }

  /** The payloads that have reached a debug node. */
  const shown = (name: string) =>
    rig.dones.filter(({ id }) => id === example.id("debug", name)).map(({ msg }) => msg.payload);

  describe("first-s7244", () => {
    it("shows the simulated button, and switches the lamp", async () => {
      await start("first-s7244");
      await press("on", 2000);
      await press("off");
      assert.deepEqual(
        shown("state").map(({ button, lamp }) => [button, lamp]),
        [
          [false, false],
          [true, false],
          [true, true],
          [false, true],
          [false, false],
        ],
      );
      assert.deepEqual([shown("confirmed"), shown("health"), shown("failed")], [[true, false], [{ online: true }], []]);
    });

    it("moves a relay on an adapter only when asked, and shows a failure", async () => {
      const module = rig.add("S7244", 1);
      await startOnAdapter("first-s7244");
      assert.deepEqual(rig.transcript.writes, []);
      await press("on");
      assert.equal(module.relay("DO1"), true);
      module.silent = true;
      await press("off", 3000);
      assert.deepEqual(shown("failed"), [false]);
    });
  });

  describe("first-m7116", () => {
    it("shows a press that is shorter than a poll, and the gate", async () => {
      await start("first-m7116");
      await press("shut");
      assert.deepEqual(shown("bell"), [false, true, false]);
      assert.equal(shown("state").at(-1).gateShut, true);
    });

    it("reads a module on an adapter", async () => {
      rig.add("M7116", 2).setInput("DI16", true);
      await startOnAdapter("first-m7116");
      assert.deepEqual(
        shown("state").map(({ DI16, bell }) => [DI16, bell]),
        [[true, false]],
      );
    });
  });

  describe("first-m1507", () => {
    it("shows the simulated pressure, and switches the fan", async () => {
      await start("first-m1507");
      await press("on");
      await press("read now");
      const [{ pressure, fan }, ...more] = shown("state");
      assert.deepEqual([fan, more], [true, []]);
      assert.ok(Math.abs(pressure - rig.payloads(example.id("inject", "a wave"))[0]) < 0.01, `${pressure}`);
      assert.ok(Math.abs(pressure - shown("pressure").at(-1)) <= 0.1);
    });

    it("reads 12 mA on an adapter as 5 bar, and moves no relay by itself", async () => {
      rig.add("M1507", 3).setMilliamps("AI0", 12);
      await startOnAdapter("first-m1507");
      assert.ok(Math.abs(shown("pressure").at(-1) - 5) <= 0.1, `${shown("pressure")}`);
      assert.deepEqual(
        rig.transcript.writes.filter((line) => line.includes("coil")),
        [],
      );
    });
  });

  describe("door-annunciator", () => {
    const standing = () =>
      shown("standing alarms")
        .at(-1)
        .map(({ name, state }) => `${name}: ${state}`);

    it("lets a door be open for a while, and keeps the fire exit's alarm until the button is pressed", async () => {
      await start("door-annunciator");
      await press("open cold store", 4000);
      await press("shut all", 20_000);
      assert.deepEqual(shown("journal"), []);
      await press("open cold store", 6000);
      await press("open fire exit", 2000);
      assert.deepEqual(standing(), ["Fire exit opened: unacked", "Cold store left open: unacked"]);
      await press("shut all");
      assert.deepEqual(standing(), ["Fire exit opened: unacked", "Cold store left open: returned"]);
      await press("press the button");
      assert.deepEqual(standing(), []);
    });

    it("raises an alarm for a broken wire and for a lost module on an adapter", async () => {
      const module = rig.add("M7116", 2);
      for (const id of ["DI2", "DI3"]) module.setInput(id, true);
      await startOnAdapter("door-annunciator");
      await rig.advance(10_000);
      module.silent = true;
      await rig.advance(10_000);
      await press("acknowledge all");
      assert.deepEqual(standing(), ["Door contacts lost: acked", "Front door left open: acked"]);
    });
  });

  describe("meter-on-the-same-pair", () => {
    for (const [where, starter] of [
      ["the simulator", start],
      ["an adapter", startOnAdapter],
    ] as const) {
      it(`reads the meter and the module on ${where}`, async () => {
        rig.add("S7244", 1);
        rig.wire.add(new SimMeter({ address: 10, baudRate: 9600 }));
        await starter("meter-on-the-same-pair");
        await rig.advance(5000);
        assert.deepEqual(shown("readings"), [{ voltage: 230.5, current: 4.25, energy: 1234.567 }]);
        assert.deepEqual(shown("0.01 Hz"), [5000]);
        assert.equal(shown("state").length, 1);
        assert.deepEqual(
          shown("figures")[0].modules.map(({ address, online }) => [address, online]),
          [
            [1, true],
            [10, true],
          ],
        );
        assert.deepEqual(rig.transcript.writes, []);
      });
    }
  });
});

describe("the demo's reads on an adapter", () => {
  afterEach(FlowRig.stop);

  it("write nothing, through an outage and a stop, to modules whose relays are on and whose watchdog is set", async () => {
    const rig = new FlowRig({ nodes: CORE });
    const s7244 = rig.add("S7244", 1);
    const m7116 = rig.add("M7116", 2);
    const m1507 = rig.add("M1507", 3);
    const masks = Object.fromEntries(m1507.terminals.relays.map((id) => [id, { onTimeout: "off" }]));
    await rig.start([{ id: "setup", type: "m1507-aio", address: 3, watchdogMs: 1000, channels: masks }]);
    await rig.shutDown();
    assert.ok(m1507.eepromWrites > 0);
    for (const module of [s7244, m1507]) for (const id of module.terminals.relays) module.setRelay(id, true);
    rig.transcript.clear();

    await rig.start(readingFlow(demoFlow(), { port: "/dev/ttyUSB0", baudRate: 9600 }), 5000);
    for (const silent of [true, false]) {
      s7244.silent = silent;
      m7116.silent = silent;
      m1507.silent = silent;
      await rig.advance(30_000);
    }
    for (const id of ["s7244-io", "m7116-di", "m1507-aio"])
      assert.deepEqual(
        rig.payloads(id, 2).map(({ online }) => online),
        [true, false, true],
        id,
      );
    await rig.shutDown();
    assert.deepEqual(rig.transcript.writes, []);
  });
});
