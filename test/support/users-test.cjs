// A test as a user of the built package would write it.
/* eslint-disable @typescript-eslint/no-require-imports */
const assert = require("node:assert/strict");
const helper = require("node-red-node-test-helper");
const bus = require("../../dist/nodes/rs485-bus/rs485-bus");
const module7244 = require("../../dist/nodes/s7244-io/s7244-io");

helper.init(require.resolve("node-red"));

describe("a flow", () => {
  afterEach(() => helper.unload());

  for (const channel of ["DO1", "DO2"]) {
    it(`switches ${channel}`, async () => {
      await helper.load(
        [bus, module7244],
        [
          { id: "bus", type: "rs485-bus", transport: "simulator" },
          { id: "relay", type: "s7244-io", bus: "bus", address: 1, action: "write", channel, wires: [["out"], []] },
          { id: "out", type: "helper" },
        ],
      );
      const arrived = new Promise((resolve) => helper.getNode("out").on("input", resolve));
      helper.getNode("relay").receive({ payload: true });
      assert.equal((await arrived).payload, true);
    });
  }
});
