// A subflow that is packaged as a module, with a setpoint of its own and one in an inner subflow.
const setpoint = (id, name, z) => ({ id, z, type: "io-tag", name, kind: "number", stored: true, initial: 2 });
const placed = (node) => ({ x: 0, y: 0, wires: [], ...node });

module.exports = (RED) =>
  RED.nodes.registerSubflow({
    id: "well",
    type: "subflow",
    name: "Well",
    in: [],
    out: [],
    env: [],
    meta: { type: "packaged-well" },
    flow: [
      { id: "pump", type: "subflow", name: "Pump", in: [], out: [] },
      placed(setpoint("depth", "Depth", "well")),
      placed(setpoint("speed", "Speed", "pump")),
      placed({ id: "inner", z: "well", type: "subflow:pump" }),
    ],
  });
