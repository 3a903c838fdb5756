import assert from "node:assert/strict";
import { sleep } from "../../../lib/base/clock";
import { systemClock } from "../../../lib/base/system-clock";

describe("the system clock's holdUntil", () => {
  it("never returns early", () => {
    for (let ms = -0.05; ms < systemClock.leadMs; ms += 0.01) {
      const time = systemClock.now() + ms;
      systemClock.holdUntil(time);
      assert.ok(systemClock.now() >= time, `${ms} ms`);
    }
  });
});

for (const method of ["at", "exactlyAt"]) {
  describe(`the system clock's ${method}`, () => {
    const lateness = (ms) => {
      const time = systemClock.now() + ms;
      return new Promise<number>((resolve) => systemClock[method](time, () => resolve(systemClock.now() - time)));
    };

    it("is never early, whatever the fraction of a millisecond", async () => {
      for (let ms = 0; ms < 4; ms += 0.07) assert.ok((await lateness(ms)) >= 0, `${ms} ms`);
    });

    it("runs an action that is overdue once, and not in the caller's turn", async () => {
      let runs = 0;
      systemClock[method](systemClock.now() - 5, () => runs++);
      await Promise.resolve();
      assert.equal(runs, 0);
      await sleep(systemClock, 10);
      assert.equal(runs, 1);
    });

    it("can be cancelled, and takes a time beyond what setTimeout does", async () => {
      let runs = 0;
      const start = (ms) => systemClock[method](systemClock.now() + ms, () => runs++);
      const far = start(2 ** 32);
      for (const ms of [-1, 0.5, 3]) start(ms).cancel();
      await new Promise<void>((resolve) => systemClock[method](systemClock.now() + 5, () => resolve(void runs++)));
      await sleep(systemClock, 5);
      far.cancel();
      assert.equal(runs, 1);
    });
  });
}
