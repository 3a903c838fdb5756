// Where an import of a list puts a device's settings.
import assert from "node:assert/strict";
import { deployed } from "../../../lib/flows";
import { given } from "../../../lib/flows/device-values";
import { importList, NO_CHANGE } from "../../support/list-import";

const TAB = { id: "tab", type: "tab", label: "North" };
const BUS = { id: "bus", type: "rs485-bus", transport: "simulator" };
const CHANNELS = { DI1: { name: "door" }, DO1: { maxOnMs: 5000 } };
const RECORD = { model: "S7244", channels: CHANNELS };
const SETTINGS = { id: "settings", type: "rs485-settings", ...RECORD };
const node = (id, more = {}) => ({ id, type: "s7244-io", z: "tab", bus: "bus", address: 1, ...more });
const list = (debounce = "", station = "North") =>
  `model,address,terminal,name,debounceMs,station\nS7244,1,DI1,door,${debounce},${station}\n`;
const CHANGED = { ...CHANNELS, DI1: { name: "door", debounceMs: 50 } };
const channelsAt = (flows, address) =>
  given(deployed(flows).devices.find((device) => device.address === address).settings.channels);

describe("the settings that a list changes", () => {
  for (const [where, flows] of [
    ["on a node", [TAB, BUS, node("x", { channels: CHANNELS }), node("y", { d: true })]],
    ["on the bus", [TAB, { ...BUS, devices: { 1: RECORD } }, node("x"), node("y", { d: true })]],
  ]) {
    it(`move to a settings node with the rest that was ${where}, and not before`, () => {
      assert.deepEqual(importList(list(), flows).plan, NO_CHANGE);
      const { flows: after, ofType } = importList(list("50"), flows);
      const [{ id, channels }] = ofType("rs485-settings");
      assert.deepEqual([channels, channelsAt(after, 1), after[1]], [CHANGED, CHANGED, flows[1]]);
      assert.deepEqual(
        ofType("s7244-io").map((one) => [one.moduleSettings, one.channels]),
        [
          [id, {}],
          [id, {}],
        ],
      );
    });
  }

  it("are changed in their settings node, and nothing else is", () => {
    const { plan } = importList(list("50"), [TAB, BUS, SETTINGS, node("x", { moduleSettings: "settings" })]);
    assert.deepEqual([plan.add, plan.edit], [[], [{ id: "settings", values: { channels: CHANGED } }]]);
  });

  it("are not those of another module that names the same settings node", () => {
    const named = { moduleSettings: "settings" };
    const south = { id: "south", type: "tab", label: "South" };
    const flows = [TAB, south, BUS, SETTINGS, node("x", named), node("y", { z: "south", address: 2, ...named })];
    const { flows: after } = importList(list("50"), flows);
    assert.deepEqual([channelsAt(after, 1), channelsAt(after, 2)], [CHANGED, CHANNELS]);
  });

  it("are not those that the instances of a subflow share", () => {
    const instance = { id: "east", type: "subflow:sub", z: "tab", name: "East", env: [{ name: "A", value: 1 }] };
    const inner = node("x", { z: "sub", address: "${A}", moduleSettings: "settings" });
    const flows = [TAB, BUS, SETTINGS, { id: "sub", type: "subflow", name: "Station" }, instance, inner];
    const { plan, said } = importList(list("50", "East"), flows);
    assert.deepEqual([plan.add, plan.edit], [[], []]);
    assert.match(said("note").join(), /subflow "Station"/);
  });

  it("do not mend a module whose settings node is gone, since the list has only some of them", () => {
    const { refused } = importList(list("50"), [TAB, BUS, node("x", { moduleSettings: "gone" })]);
    assert.match(refused, /settings are missing/);
  });
});
