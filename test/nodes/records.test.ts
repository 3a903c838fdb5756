// One record for each device, on the editor's logic alone. Real paste and undo are in the system tests.
import assert from "node:assert/strict";
import fc from "fast-check";
import { given } from "../../lib/flows/device-values";
import { changeSettings, readdress } from "../../nodes/editor/records/saving";
import { afterStep } from "../../nodes/editor/records/steps";
import { seeded } from "../support/effort";
import { PlainFlows } from "../support/plain-flows";

const bus = (devices = undefined, id = "bus") => ({ id, type: "rs485-bus", devices });
const node = (id, more = {}) => ({ id, type: "s7244-io", z: "a", bus: "bus", address: 1, ...more });
const record = (settings) => ({ model: "S7244", ...settings });
const INVERT = { channels: { DI1: { invert: true } } };
const PUMP = { channels: { DO1: { name: "pump", maxOnMs: 5000 } } };
const BOTH = { channels: { ...INVERT.channels, ...PUMP.channels } };
const held = (flows, id) => given({ channels: flows.node(id).channels });

describe("a device's record", () => {
  it("is not made while nothing about the device changes", () => {
    const flows = new PlainFlows([bus(), node("old", INVERT), node("new", { address: "" })]);
    flows.save("old", { name: "renamed" });
    flows.save("new", { address: 7 });
    assert.deepEqual([flows.bus("bus").devices, held(flows, "old")], [undefined, INVERT]);
  });

  it("takes what released nodes held between them, when one is deleted", () => {
    const flows = new PlainFlows([bus(), node("x", INVERT), node("y", { address: "1", ...PUMP })]);
    flows.remove("x");
    assert.deepEqual([flows.bus("bus").devices, held(flows, "y")], [{ 1: record(BOTH) }, {}]);
  });

  it("leaves nodes that disagree their own values, and keeps what only a deleted one had", () => {
    const stop = (onStop) => ({ channels: { DO1: { onStop } } });
    const flows = new PlainFlows([bus(), node("x", stop("off")), node("y", stop("hold")), node("z", INVERT)]);
    flows.remove("z");
    assert.deepEqual(held(flows, "y"), stop("hold"));
    flows.remove("x");
    assert.deepEqual(
      flows.bus("bus").devices[1],
      record({ channels: { DO1: { onStop: "hold" }, ...INVERT.channels } }),
    );
  });

  it("leaves a tab's variable on that tab's nodes, also through a cut and a paste", () => {
    const flows = new PlainFlows([bus(), node("x")]);
    const local = { DO1: { maxOnMs: "${LOCAL}" } };
    const global = { DI1: { invert: "${GLOBAL}" } };
    flows.save("x", {}, { channels: { ...local, ...global } });
    const expected = [record({ channels: global }), { channels: local }];
    assert.deepEqual([flows.bus("bus").devices[1], held(flows, "x")], expected);
    const cut = flows.node("x");
    flows.remove("x");
    assert.deepEqual(flows.add([cut]), []);
    assert.deepEqual([flows.bus("bus").devices[1], held(flows, "x")], expected);
  });

  it("does not take the place of another model's", () => {
    const devices = { 3: { model: "M1507", watchdogMs: 1500 } };
    const flows = new PlainFlows([bus(devices), node("x", INVERT)]);
    flows.save("x", { address: 3 });
    assert.deepEqual([flows.bus("bus").devices[3], flows.shown("x")], [devices[3], INVERT]);
  });

  it("goes back to the nodes when their bus is deleted", () => {
    const flows = new PlainFlows([bus(undefined, "other"), node("x", { bus: "" })]);
    afterStep(flows, { orphans: [[flows.node("x"), bus({ 1: record(PUMP) })]] });
    flows.save("x", { bus: "other" });
    assert.deepEqual(flows.bus("other").devices, { 1: record(PUMP) });
  });

  it("moves with a module that is given a new address, unless that has nodes", () => {
    const flows = new PlainFlows([bus({ 1: record(PUMP), 9: record(INVERT) }), node("x"), node("y", { address: 9 })]);
    readdress(flows, flows.device(flows.node("x")), 5);
    assert.deepEqual(flows.bus("bus").devices, { 5: record(PUMP), 9: record(INVERT) });
    readdress(flows, flows.device(flows.node("x")), 9);
    assert.deepEqual([flows.shown("x"), flows.bus("bus").devices[5]], [INVERT, record(PUMP)]);
  });

  for (const [replace, outcome, now, other] of [
    [false, "kept", PUMP, INVERT],
    [true, "replaced", INVERT, PUMP],
  ]) {
    it(`is ${outcome} by an import that says so, offers the other, and drops no module`, () => {
      const flows = new PlainFlows([bus({ 1: record(PUMP), 2: record(BOTH) }), node("x")]);
      const clashes = flows.add([node("y", { address: 3 })], bus({ 1: record(INVERT), 3: record(PUMP) }), replace);
      assert.deepEqual(flows.bus("bus").devices, { 1: record(now), 2: record(BOTH), 3: record(PUMP) });
      assert.deepEqual(
        clashes.map((clash) => [clash.device.name, clash.outcome, given(clash.other)]),
        [["S7244 #1", outcome, other]],
      );
    });
  }

  it("says so when a locked flow brings other settings", () => {
    const flows = new PlainFlows([bus({ 1: record(PUMP) }), node("x")]);
    assert.equal(flows.add([node("y", { z: "locked", ...INVERT })])[0].outcome, "locked");
  });

  it("holds what the user last saw for the module, after any run of edits", () => {
    const choices = [{ channels: {} }, INVERT, PUMP, BOTH];
    const place = fc.record({ bus: fc.constantFrom("bus", "two"), address: fc.constantFrom(1, "1", 2, 3, "${A}") });
    const kinds = [
      "set",
      "move",
      "along",
      "copy",
      "paste",
      "cut",
      "delete",
      "export",
      "import",
      "replace",
      "undo",
      "redo",
    ];
    const edit = fc.record({
      kind: fc.constantFrom(...kinds, "undo", "redo"),
      pick: fc.nat(9),
      place,
      settings: fc.constantFrom(...choices),
    });
    const keyOf = ({ bus, address, z }) => `${bus} ${address}${address === "${A}" ? ` ${z}` : ""}`;
    const done = Object.fromEntries([...kinds, "clashes", "checks"].map((kind) => [kind, 0]));

    function run(edits) {
      // A released flow: settings spread over nodes, a module with none, a disabled node, and a variable address.
      const flows = new PlainFlows([
        bus(),
        bus(undefined, "two"),
        node("n1", INVERT),
        node("n2", PUMP),
        node("n3", { z: "b" }),
        node("n4", { address: 2 }),
        node("n5", { z: "off", ...INVERT }),
        node("n6", { address: "${A}", ...PUMP }),
      ]);
      let seen = { "bus 1": BOTH, "bus 2": {}, "bus ${A} a": PUMP };
      let clipboard = undefined;
      let file = undefined;
      let count = 0;
      const undo = [];
      const redo = [];
      const state = () => structuredClone({ all: flows.all, seen });
      const fresh = (copied) => ({ ...copied, id: `copy${count++}` });
      // A module that is new to the editor has the settings that came with it.
      const meet = (nodes) => nodes.forEach((added) => (seen[keyOf(added)] ??= flows.shown(added.id)));

      for (const { kind, pick, place, settings } of edits) {
        const chosen = flows.nodes()[pick % flows.nodes().length];
        const before = state();
        if (kind === "undo" || kind === "redo") {
          const [from, to] = kind === "undo" ? [undo, redo] : [redo, undo];
          if (from.length === 0) continue;
          to.push(before);
          ({ all: flows.all, seen } = from.pop());
        } else if (kind === "paste") {
          if (!clipboard) continue;
          const added = fresh(clipboard);
          done.clashes += flows.add([added]).length;
          meet([added]);
        } else if (kind === "import" || kind === "replace") {
          if (!file) continue;
          const added = file.nodes.map(fresh);
          const clashes = flows.add(added, file.bus, kind === "replace");
          done.clashes += clashes.length;
          // The user reads the notice, and chooses the settings that the module had.
          for (const { device, other, outcome } of clashes)
            if (outcome === "replaced") changeSettings(flows, device, other);
          for (const [address, { channels }] of Object.entries(file.bus.devices ?? {}))
            seen[`bus ${address}`] ??= given({ channels });
          meet(added);
        } else if (!chosen) continue;
        else if (kind === "copy") clipboard = structuredClone(chosen);
        else if (kind === "export")
          file = structuredClone({ bus: flows.bus("bus"), nodes: flows.nodes().filter(({ bus }) => bus === "bus") });
        else if (kind === "set") {
          flows.save(chosen.id, {}, settings);
          seen[keyOf(chosen)] = given(settings);
        } else if (kind === "move" || kind === "along") {
          const along = flows.device(chosen).nodes.filter((other) => other !== chosen && other.z === chosen.z);
          seen[keyOf({ ...chosen, ...place })] ??= seen[keyOf(chosen)];
          flows.save(chosen.id, place, {}, { along: kind === "along" ? along : [] });
        } else {
          if (kind === "cut") clipboard = structuredClone(chosen);
          flows.remove(chosen.id);
        }
        if (!["undo", "redo", "copy", "export"].includes(kind)) {
          undo[undo.length] = before;
          redo.length = 0;
        }
        done[kind]++;
        for (const [key, expected] of Object.entries(seen)) {
          const [bus, address, z] = key.split(" ");
          const device = flows.device(node("probe", { bus, address, z }));
          // With its last node goes a module that has no settings, or whose address is a variable.
          if (!device.isKnown && (z || !expected.channels)) Reflect.deleteProperty(seen, key);
          else assert.deepEqual(given(device.settings), expected, `${key} after ${kind}`);
          done.checks++;
        }
      }
    }

    fc.assert(fc.property(fc.array(edit, { maxLength: 30, size: "max" }), run), seeded(200));
    for (const [kind, count] of Object.entries(done)) assert.ok(count >= 10, `${kind}: ${count}`);
  });
});
