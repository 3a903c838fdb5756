import assert from "node:assert/strict";
import { BLOCK_KINDS } from "../../../lib/control/blocks";
import { deployed } from "../../../lib/flows";

const BUS = { id: "bus", type: "rs485-bus", devices: { 1: { model: "S7244", channels: { DI1: { name: "wet" } } } } };
const tab = (id: string, more = {}) => ({ id, type: "tab", label: id, ...more });
const panel = (z: string, more = {}) => ({ id: `io-${z}`, type: "s7244-io", z, bus: "bus", address: 1, ...more });

describe("what flows deploy to", () => {
  it("knows every kind of block", () => {
    const types = BLOCK_KINDS.map(({ nodeType }) => nodeType);
    const { blocks } = deployed([tab("a"), ...types.map((type) => ({ id: type, type, z: "a" }))]);
    assert.deepEqual(
      blocks.map(({ type }) => type),
      types,
    );
  });

  it("makes one device of a record and its nodes, with its names in each of their stations", () => {
    const inverted = { name: "Panel", channels: { DI1: { invert: true } } };
    const plant = deployed([BUS, tab("a"), tab("b"), panel("a"), panel("b", inverted)]);
    const [wet] = plant.devices[0].channels;
    assert.equal(plant.devices.length, 1);
    assert.deepEqual(wet.settings, { name: "wet", invert: true });
    for (const name of ["WET", "Panel/DI1", "b/wet"])
      assert.deepEqual(plant.find(name, { station: plant.stations[0], reach: "station" }), [wet]);
  });

  it("leaves out what is disabled, and sets apart a node whose address only the runtime knows", () => {
    const tabs = [tab("a", { disabled: true }), tab("b"), tab("c")];
    const plant = deployed([BUS, ...tabs, panel("a"), panel("b", { d: true }), panel("c", { address: "${AT}" })]);
    assert.deepEqual([plant.devices, plant.unplaced.map(({ node }) => node.id)], [[], ["io-c"]]);
  });
});
