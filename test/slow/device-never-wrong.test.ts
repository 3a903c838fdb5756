// A described device whose reads all look alike on the wire, so that no test read can tell a late reply from a true one.
import assert from "node:assert/strict";
import fc from "fast-check";
import { seeded } from "../support/effort";
import { FlowRig } from "../support/flow-rig";
import { HoledDevice } from "../support/holed-device";

const PLACES = [100, 200, 300];
const POINTS = PLACES.map((register) => ({ name: `p${register}`, table: "holding", register }));

describe("a described device on a bad wire", () => {
  it("never gives one point the value of another, and goes on afterwards", async () => {
    const seen = { late: 0, lost: 0, values: 0 };
    const fates = fc.array(fc.oneof(fc.constantFrom(0, 0, "lost"), fc.integer({ min: 50, max: 1500 })), {
      minLength: 5,
      maxLength: 30,
    });
    const property = fc.asyncProperty(fates, async (list) => {
      const rig = new FlowRig();
      const device = rig.wire.add(new HoledDevice());
      for (const place of PLACES) device.holdingRegisters[place] = place;
      await rig.start([{ id: "dev", type: "rs485-device", address: 5, emit: "poll", points: POINTS }]);
      const left = [...list];
      // A device answers in order, so a reply also waits for a late one before it.
      let freeAt = 0;
      rig.wire.onReply = (bytes) => {
        const fate = left.shift() ?? 0;
        const now = rig.clock.now();
        if (fate) seen[fate === "lost" ? "lost" : "late"]++;
        if (fate === "lost") return [];
        const delayMs = Math.max(fate, freeAt - now);
        freeAt = now + delayMs + 12;
        return delayMs > 0 ? [{ delayMs, bytes, offWire: true }] : undefined;
      };
      for (let round = 0; left.length > 0 && round < 60; round++) await rig.advance(5000);
      await rig.advance(25_000);
      for (const payload of rig.payloads("dev")) assert.deepEqual(payload, { p100: 100, p200: 200, p300: 300 });
      const before = rig.sent("dev").length;
      await rig.advance(1000);
      assert.ok(rig.sent("dev").length >= before + 4);
      seen.values += before;
    });
    await fc.assert(property.afterEach(FlowRig.stop), { ...seeded(20), examples: [[[278, 794, 50, 0, 50, 0, 50]]] });
    assert.ok(seen.late > 40 && seen.lost > 10 && seen.values > 1000, JSON.stringify(seen));
  });
});
