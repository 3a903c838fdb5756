import assert from "node:assert/strict";
import { LongWaits } from "../../../lib/bus/long-waits";

describe("a wait that the second connection has interrupted", () => {
  it("keeps other modules' values fresh until the next frame ends, but not the silent unit's", () => {
    const [sensor, fan, pump] = [1, 2, 3].map(() => ({ isSlow: false }));
    const waits = new LongWaits();
    waits.begin(sensor, 100, 20, 3000);
    waits.interrupt(500);
    waits.end(500, undefined);
    waits.begin(fan, 600, 20, 3000);
    waits.end(2200, "device");
    assert.deepEqual(
      [sensor, fan, pump].map((device) => waits.putOff(device, 0, 1500, 2200)),
      [1500, 3600, 3600],
    );
  });
});
