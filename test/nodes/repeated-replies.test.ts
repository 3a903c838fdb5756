// A reply comes twice, and the second copy arrives during the next request of the same shape.
import assert from "node:assert/strict";
import { FlowRig } from "../support/flow-rig";

/** DI1 closes after the first of three reads. @returns what each read gave for it */
async function threeReads({ stallMs = 0, lateMs = 0 }) {
  const rig = new FlowRig();
  const module = rig.add("S7244", 1);
  await rig.start([{ id: "io", type: "s7244-io", address: 1, pollMs: 86_400_000 }]);
  const read = async () => (await rig.ask("io")).msg.payload.DI1;
  for (let round = 0; round < 5; round++) await read();
  let copy;
  rig.wire.onReply = (bytes) => void (copy = bytes);
  const first = await read();
  module.setInput("DI1", true);
  rig.wire.onReply = (bytes) => {
    rig.wire.onReply = undefined;
    rig.wire.inject(copy);
    rig.clock.stall(stallMs);
    return [{ bytes, delayMs: lateMs, offWire: true }];
  };
  return [first, await read(), await read()];
}

describe("a repeat that comes before the true reply is due", () => {
  afterEach(FlowRig.stop);

  it("is not believed, also if the true reply is late", async () => {
    assert.deepEqual(await threeReads({ lateMs: 100 }), [false, true, true]);
  });

  it("is put right by the next read, if a stall hid how early it came", async () => {
    assert.equal((await threeReads({ stallMs: 60, lateMs: 100 })).at(-1), true);
  });
});
