import assert from "node:assert/strict";
import { request } from "../release/scenes/admin";
import { BUS, FlowRig } from "../support/flow-rig";

const channels = Object.fromEntries(["DO0", "DO1", "DO2", "DO3"].map((id) => [id, { onTimeout: "off" }]));
const tank = (id, more) => ({ id, type: "m1507-aio", address: 2, watchdogMs: 2000, channels, ...more });

describe("a module under its timeout test", () => {
  afterEach(FlowRig.stop);

  for (const [how, pollMs, on] of [
    ["polled, with a relay that drops", 200, true],
    ["polled, with no value that changes", 200, false],
    ["not polled", 0, true],
  ] as const) {
    it(`has its values marked as old until it is read again: ${how}`, async () => {
      const rig = new FlowRig();
      const module = rig.add("M1507", 2);
      await rig.start([tank("read", { channel: "DO0", pollMs }), tank("write", { channel: "DO0", action: "write" })]);
      await rig.ask("write", { payload: on });
      const get = async (path) => (await request(rig, "GET", path)).body;
      const shown = async () => {
        const { fill, text } = rig.status.get("read");
        const { raw } = await get("buses/bus/modules/M1507/2");
        return [fill, text, raw.DO0, (await get("buses")).buses[0].modules[0].reason?.match(/values are old/)[0]];
      };

      const { id } = (await request(rig, "POST", "loans", BUS)).body;
      await request(rig, "POST", `loans/${id}/modules/M1507/2/watchdog-test`, {});
      await rig.advance(4000);
      assert.deepEqual([module.timedOut, module.relay("DO0")], [true, false]);
      const old = `timeout test, old values: ${on ? "on" : "off"}`;
      assert.deepEqual(await shown(), ["yellow", old, undefined, "values are old"]);
      await rig.advance(4000);
      assert.deepEqual(await shown(), ["green", "off", false, undefined]);
    });
  }
});
