// A module whose settings are in an `rs485-settings` node.
import assert from "node:assert/strict";
import { BUS, FlowRig } from "../support/flow-rig";

const CHANNELS = { DI1: { name: "door", invert: true }, DO1: { name: "pump", maxOnMs: 5000 } };
const SETTINGS = { id: "settings", type: "rs485-settings", model: "S7244", channels: CHANNELS };
const module = (id, more) => ({ id, type: "s7244-io", address: 1, moduleSettings: "settings", ...more });
const NODES = [module("read", { channel: "door" }), module("write", { action: "write", channel: "pump" })];
const withChannels = (channels) => ({ ...SETTINGS, channels });

describe("a module's settings node", () => {
  let rig: FlowRig;
  let pump: boolean[];

  beforeEach(() => {
    rig = new FlowRig();
    pump = [];
    rig.add("S7244", 1).relayMoved.on(({ on }) => pump.push(on));
  });
  afterEach(FlowRig.stop);

  it("counts in place of the bus's record, also for a node that does not name it", async () => {
    const bus = {
      ...BUS,
      devices: { 1: { model: "S7244", channels: { DI1: { name: "old" }, DI2: { invert: true } } } },
    };
    await rig.start([bus, SETTINGS, ...NODES, module("all", { moduleSettings: "" })]);
    const { door, DI2 } = rig.payloads("all")[0];
    assert.deepEqual([rig.payloads("read"), door, DI2], [[true], true, false]);
  });

  it("reaches the module in a deploy of the modified nodes, and moves no relay", async () => {
    await rig.start([SETTINGS, ...NODES]);
    await rig.ask("write", { payload: true });
    await rig.deploy([withChannels({ ...CHANNELS, DI1: { name: "door" } }), ...NODES], "nodes", 1000);
    assert.deepEqual([rig.payloads("read"), pump], [[true, false], [true]]);
  });

  const other = { ...withChannels({ ...CHANNELS, DI1: { name: "door" } }), id: "other" };
  for (const [what, flow, reason] of [
    ["is gone", [], /settings are missing/],
    ["is disabled", [{ ...SETTINGS, d: true }], /settings are missing/],
    ["is another model's", [{ ...SETTINGS, model: "M1507" }], /those of the model "M1507", not S7244/],
    ["has a bad limit", [withChannels({ ...CHANNELS, DO1: { name: "pump", maxOnMs: "5 s" } })], /cannot be "5 s"/],
    ["has a rival", [SETTINGS, other, module("second", { moduleSettings: "other" })], /two different sets/],
  ]) {
    it(`leaves the module out of service if it ${what}`, async () => {
      const bus = { ...BUS, devices: { 1: { model: "S7244", channels: CHANNELS } } };
      await rig.start([bus, ...flow, ...NODES, module("any", { action: "write", moduleSettings: "" })]);
      assert.match((await rig.ask("write", { payload: true })).error.message, reason);
      assert.match((await rig.ask("any", { payload: { DO1: true } })).error.message, reason);
      assert.deepEqual([rig.payloads("read"), pump, rig.status.get("read").fill], [[], [], "red"]);
    });

    it(`leaves a relay that is on its time limit and its name, if a deploy finds that it ${what}`, async () => {
      await rig.start([SETTINGS, ...NODES]);
      await rig.ask("write", { payload: true });
      await rig.deploy([...flow, ...NODES], "full", 1000);
      assert.deepEqual(pump, [true]);
      await rig.advance(5000);
      assert.deepEqual(pump, [true, false]);
      assert.equal((await rig.ask("write", { payload: false })).error, undefined);
    });
  }
});
