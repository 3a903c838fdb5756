// One settings node for each device, on the editor's logic alone. Real paste, undo and merge are in the system tests.
import assert from "node:assert/strict";
import { given } from "../../lib/flows/device-values";
import { readdress } from "../../nodes/editor/devices/saving";
import { PlainFlows } from "../support/plain-flows";

const bus = (devices = undefined, id = "bus") => ({ id, type: "rs485-bus", devices });
const node = (id, more = {}) => ({ id, type: "s7244-io", z: "a", bus: "bus", address: 1, ...more });
const record = (settings) => ({ model: "S7244", ...settings });
const stored = (id, settings) => ({ id, type: "rs485-settings", ...record(settings) });
const instance = (id, value) => ({ id, type: "subflow:sub", z: "b", env: [{ name: "PANEL", type: "num", value }] });
const INVERT = { channels: { DI1: { invert: true } } };
const PUMP = { channels: { DO1: { name: "pump", maxOnMs: 5000 } } };
const BOTH = { channels: { ...INVERT.channels, ...PUMP.channels } };
const held = (flows, id) => given({ channels: flows.node(id).channels });
const GONE = /settings are missing/;

describe("a device's settings node", () => {
  it("is not made while nothing about the device changes", () => {
    const flows = new PlainFlows([bus(), node("old", INVERT), node("new", { address: "" })]);
    flows.save("old", { name: "renamed" });
    flows.save("new", { address: 7 });
    assert.deepEqual([flows.settingsNodes, held(flows, "old")], [[], INVERT]);
  });

  it("takes the place of the bus's record at the first change, and leaves the bus as it was", () => {
    const flows = new PlainFlows([bus({ 1: record(BOTH) }), node("x"), node("y", { z: "off" })]);
    flows.save("x", {}, PUMP);
    const [{ id }] = flows.settingsNodes;
    assert.deepEqual(flows.node("bus"), bus({ 1: record(BOTH) }));
    assert.deepEqual([flows.node("x").moduleSettings, flows.node("y").moduleSettings], [id, id]);
    assert.deepEqual(flows.runsWith(1), PUMP);
  });

  it("takes what released nodes held between them, when one is deleted", () => {
    const flows = new PlainFlows([bus(), node("x", INVERT), node("y", { address: "1", ...PUMP })]);
    flows.remove("x");
    assert.deepEqual([flows.runsWith(1), held(flows, "y")], [BOTH, {}]);
  });

  it("leaves nodes that disagree their own values, and keeps what only a deleted one had", () => {
    const stop = (onStop) => ({ channels: { DO1: { onStop } } });
    const flows = new PlainFlows([bus(), node("x", stop("off")), node("y", stop("hold")), node("z", INVERT)]);
    flows.remove("z");
    assert.deepEqual(held(flows, "y"), stop("hold"));
    flows.remove("x");
    assert.deepEqual(flows.runsWith(1), { channels: { DO1: { onStop: "hold" }, ...INVERT.channels } });
  });

  it("leaves a tab's variable on that tab's nodes, also through a cut and a paste", () => {
    const flows = new PlainFlows([bus(), node("x")]);
    const local = { DO1: { maxOnMs: "${LOCAL}" } };
    const global = { DI1: { invert: "${GLOBAL}" } };
    flows.save("x", {}, { channels: { ...local, ...global } });
    const holders = () => [flows.settingsNodes.map(({ channels }) => channels), held(flows, "x").channels];
    assert.deepEqual(holders(), [[global], local]);
    const cut = flows.node("x");
    flows.remove("x");
    assert.deepEqual(flows.add([cut]), []);
    assert.deepEqual(holders(), [[global], local]);
  });

  it("hands a variable to the nodes when their tab comes to define it", () => {
    const local = { channels: { DO1: { maxOnMs: "${LOCAL}" } } };
    const flows = new PlainFlows([bus(), stored("s", local), node("x", { moduleSettings: "s" })]);
    flows.save("x");
    assert.deepEqual(flows.runsWith(1), { channels: { DO1: { maxOnMs: 900 } } });
  });

  for (const [form, start] of [
    ["a record", [bus({ 1: record(PUMP) }), node("x")]],
    ["a settings node", [bus(), stored("s", PUMP), node("x", { moduleSettings: "s" })]],
  ]) {
    it(`follows a node from a deleted bus to the next, from ${form}`, () => {
      const flows = new PlainFlows([...start, bus(undefined, "other")]);
      flows.remove("bus");
      flows.save("x", { bus: "other" });
      assert.deepEqual([flows.runsWith(1, "other"), flows.settingsNodes.length], [PUMP, 1]);
    });

    it(`moves with a module that is given a new address, unless that has nodes, from ${form}`, () => {
      const flows = new PlainFlows([...start, node("y", { address: 9, ...INVERT })]);
      readdress(flows.device(flows.node("x")), 5);
      flows.add([node("next")]);
      assert.deepEqual([flows.runsWith(5), flows.runsWith(1)], [PUMP, {}]);
      readdress(flows.device(flows.node("x")), 9);
      flows.add([node("back", { address: 5 })]);
      assert.deepEqual([flows.runsWith(9), flows.runsWith(5)], [INVERT, PUMP]);
    });

    it(`serves all instances of a station that becomes a subflow, and a node beside them, from ${form}`, () => {
      const beside = { ...start.at(-1), id: "beside" };
      const flows = new PlainFlows([...start, beside, instance("east", 1), instance("west", 2)]);
      flows.node("x").z = "sub";
      flows.save("x", { address: "${PANEL}" });
      flows.save("x", {}, BOTH);
      assert.deepEqual([flows.runsWith(1), flows.runsWith(2), flows.shown("beside")], [BOTH, BOTH, BOTH]);
      flows.save("beside", {}, INVERT);
      assert.deepEqual([flows.runsWith(1), flows.runsWith(2), flows.settingsNodes.length], [INVERT, INVERT, 1]);
    });
  }

  it("is not shown by a subflow whose other instances lack it, and is missed if its only node goes", () => {
    const inner = node("x", { z: "sub", address: "${PANEL}" });
    const flows = new PlainFlows([bus(), inner, node("beside"), instance("east", 1), instance("west", 2)]);
    flows.save("beside", {}, BOTH);
    assert.deepEqual([flows.runsWith(1), flows.runsWith(2), flows.shown("x"), flows.faultsOf("x")], [BOTH, {}, {}, ""]);
    flows.remove("beside");
    assert.match(flows.faultsOf("x"), /^S7244 #1 would run without the settings that were last entered/);
  });

  it("is missed by a node on a locked flow that could not name it, until that is unlocked", () => {
    const flows = new PlainFlows([bus({ 1: record(PUMP) }), node("x"), node("y", { z: "locked" })]);
    flows.save("x", {}, BOTH);
    assert.deepEqual([flows.runsWith(1), flows.faultsOf("y")], [BOTH, ""]);
    flows.remove("x");
    assert.match(flows.faultsOf("y"), /would run without the settings/);
    flows.node("y").z = "b";
    flows.add([]);
    assert.deepEqual([flows.runsWith(1), flows.faultsOf("y")], [BOTH, ""]);
  });

  it("takes a record at a variable address from a bus that is deleted", () => {
    const flows = new PlainFlows([bus({ 30: record(BOTH) }), bus({}, "other"), node("x", { address: "${A}" })]);
    flows.remove("bus");
    flows.save("x", { bus: "other" });
    assert.deepEqual(flows.runsWith(30, "other"), BOTH);
  });

  it("is not stood in for by an old record when an import leaves it out", () => {
    const flows = new PlainFlows([bus({ 1: record(INVERT) })]);
    flows.add([node("x", { moduleSettings: "left out" })]);
    assert.match(flows.faultsOf("x"), GONE);
  });

  it("is judged with the values of the global variables", () => {
    const global = { id: "global", type: "global-config", env: [{ name: "MAX", type: "num", value: 900 }] };
    const limited = stored("t", { channels: { DO1: { maxOnMs: "${MAX}" } } });
    const nodes = [node("x", { moduleSettings: "s" }), node("y", { moduleSettings: "t" })];
    assert.match(
      new PlainFlows([global, bus(), stored("s", PUMP), limited, ...nodes]).faultsOf("x"),
      /two different sets/,
    );
  });

  it("may serve instances that all read one module, at an address that is none of theirs", () => {
    const global = { id: "global", type: "global-config", env: [{ name: "SUMP", type: "num", value: 9 }] };
    const inner = [node("own", { z: "sub", address: "${PANEL}" }), node("common", { z: "sub", address: "${SUMP}" })];
    const flows = new PlainFlows([global, bus(), ...inner, instance("east", 1), instance("west", 1)]);
    assert.deepEqual(
      [/Give each instance its own address/.test(flows.faultsOf("own")), flows.faultsOf("common")],
      [true, ""],
    );
  });

  it("leaves no copy at a mistyped address that is put right", () => {
    const flows = new PlainFlows([bus(), stored("s", PUMP), node("x", { moduleSettings: "s" })]);
    for (const address of [11, 1, "1x", 1]) flows.save("x", { address });
    flows.add([node("next", { address: 11 })]);
    assert.deepEqual([flows.runsWith(1), flows.runsWith(11)], [PUMP, {}]);
  });

  it("is a conflict when one editor moves the module's nodes and another changes its settings", () => {
    const base = [bus(), stored("s", PUMP), node("x", { moduleSettings: "s" })];
    const mover = new PlainFlows(base);
    const changer = new PlainFlows(base);
    mover.save("x", { address: 2 });
    changer.save("x", {}, BOTH);
    assert.equal(changer.merge(base, mover.all), false);
  });

  it("lives in a subflow while it serves only that, so that it is packaged with it", () => {
    const flows = new PlainFlows([bus(), node("x", { z: "sub", address: "${PANEL}" }), instance("east", 1)]);
    const scopes = () => flows.settingsNodes.map(({ z }) => z);
    flows.save("x", {}, PUMP);
    assert.deepEqual([scopes(), flows.runsWith(1)], [["sub"], PUMP]);
    flows.add([node("beside")]);
    assert.deepEqual([scopes(), flows.runsWith(1)], [[undefined], PUMP]);
  });

  it("is left alone by an instance that is given its address by mistake", () => {
    const inner = node("x", { z: "sub", address: "${PANEL}", moduleSettings: "s" });
    const other = node("y", { moduleSettings: "t" });
    const flows = new PlainFlows([bus(), stored("s", PUMP), stored("t", INVERT), inner, other, instance("east", 1)]);
    flows.save("x", {}, BOTH);
    assert.match(flows.runsWith(1), /two different sets of settings/);
    flows.node("east").env[0].value = 2;
    assert.deepEqual([flows.runsWith(1), flows.runsWith(2)], [INVERT, BOTH]);
  });

  it("is copied when two modules name it and one is edited", () => {
    const named = { moduleSettings: "s" };
    const flows = new PlainFlows([bus(), stored("s", PUMP), node("x", named), node("y", { address: 2, ...named })]);
    flows.save("y", {}, INVERT);
    assert.deepEqual([flows.runsWith(1), flows.runsWith(2)], [PUMP, INVERT]);
  });

  it("leaves its nodes broken when it is deleted, also after a move, until they are given settings", () => {
    const flows = new PlainFlows([bus({ 1: record(INVERT) }), stored("s", BOTH), node("x", { moduleSettings: "s" })]);
    flows.remove("s");
    assert.match(flows.runsWith(1), GONE);
    flows.save("x", { name: "renamed" });
    flows.save("x", { address: 2 });
    readdress(flows.device(flows.node("x")), 3);
    assert.match(flows.runsWith(3), GONE);
    flows.save("x", {}, {}, { insist: true });
    assert.deepEqual(flows.runsWith(3), {});
  });

  it("is kept when an import brings another for its module, which is offered", () => {
    const flows = new PlainFlows([bus(), stored("s", PUMP), node("x", { moduleSettings: "s" })]);
    const [{ device, outcome, other }] = flows.add([bus(), stored("t", INVERT), node("y", { moduleSettings: "t" })]);
    assert.deepEqual([device.name, outcome, given(other), flows.runsWith(1)], ["S7244 #1", "kept", INVERT, PUMP]);
  });

  it("drops no module when an import replaces a bus that has records, and offers the earlier settings", () => {
    const flows = new PlainFlows([bus({ 1: record(PUMP), 2: record(BOTH) }), node("x"), node("y", { address: 2 })]);
    const clashes = flows.add([bus({ 1: record(INVERT) })], true);
    assert.deepEqual([flows.runsWith(1), flows.runsWith(2)], [INVERT, BOTH]);
    assert.deepEqual(
      clashes.map(({ device, outcome, other }) => [device.name, outcome, given(other)]),
      [["S7244 #1", "replaced", PUMP]],
    );
  });

  it("is replaced by an import that says so, which offers the earlier settings", () => {
    const flows = new PlainFlows([bus(), stored("s", PUMP), node("x", { moduleSettings: "s" })]);
    const [{ outcome, other }] = flows.add([stored("s", INVERT)], true);
    assert.deepEqual([outcome, given(other), flows.runsWith(1)], ["replaced", PUMP, INVERT]);
  });

  it("says so when a locked flow brings other settings", () => {
    const flows = new PlainFlows([bus({ 1: record(PUMP) }), node("x")]);
    assert.equal(flows.add([node("y", { z: "locked", ...INVERT })])[0].outcome, "locked");
  });
});
