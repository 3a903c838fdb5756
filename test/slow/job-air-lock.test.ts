import assert from "node:assert/strict";
import { RunningExample } from "../support/running-example";

describe("the air-lock example", () => {
  let job: RunningExample;
  beforeEach(async () => (job = await new RunningExample("air-lock").start()));
  afterEach(() => job.stop());

  for (const [card, relay] of [
    ["Card outside", "outerUnlock"],
    ["Card inside", "innerUnlock"],
  ]) {
    it(`unlocks for 5 s on the 30 ms pulse of "${card}", wherever that falls between two polls`, async () => {
      assert.equal(job.find("rs485-sim", { tag: relay.replace("Unlock", "Reader") }).pressMs, 30);
      for (let offset = 0; offset < 10; offset++) {
        const shownAt = job.rig.clock.now();
        await job.click(card, 6011);
        assert.deepEqual(job.moved(), [`${relay} on`, `${relay} off`]);
        const [on, off] = job.moves.slice(-2);
        assert.ok(on.at - shownAt < 250 && Math.abs(off.at - on.at - 5000) < 100, JSON.stringify([shownAt, on, off]));
      }
    });
  }

  it("neither lengthens the time for a second card, nor remembers a card at the other door", async () => {
    await job.click("Card outside", 3000);
    await job.click("Card outside");
    await job.click("Card inside", 1500);
    assert.deepEqual(job.moved(), ["outerUnlock on", "outerUnlock off"]);
    await job.rig.advance(10_000);
    assert.deepEqual(job.moved(), []);
  });

  it("never unlocks both, however close together the two cards are shown", async () => {
    for (const gapMs of [0, 10, 40, 90, 150, 4950, 5050, 5100, 5150, 5200, 5300]) {
      await job.click("Card inside", gapMs);
      await job.click("Card outside", 6000);
    }
    const doors = job.moved().join();
    assert.match(doors, /^((\w+) on,\2 off,?){11,}$/);
    assert.match(doors, /outerUnlock on/);
  });

  it("keeps a door locked while the other stands open, and says why", async () => {
    await job.click("Card outside");
    await job.click("Open outer door", 6000);
    await job.click("Card inside");
    assert.equal(job.status("io-interlock", "Inner door"), "blocked: outerOpen is true · start refused");
    await job.click("Shut outer door", 3000);
    assert.deepEqual(job.moved(), ["outerUnlock on", "outerUnlock off"]);
    await job.click("Card inside");
    assert.deepEqual(job.moved(), ["innerUnlock on"]);
    await job.click("Open outer door", 300);
    assert.deepEqual(job.moved(), ["innerUnlock off"]);
  });

  for (const door of ["outer", "inner"]) {
    it(`sounds the buzzer when the ${door} door is held open for 15 s, until that is acknowledged`, async () => {
      await job.click(`Open ${door} door`, 14_000);
      await job.click(`Shut ${door} door`);
      await job.click(`Open ${door} door`, 14_900);
      assert.deepEqual(job.moved(), []);
      await job.rig.advance(500);
      assert.deepEqual(job.moved(), ["buzzer on"]);
      await job.click("Acknowledge");
      assert.deepEqual(job.moved(), ["buzzer off"]);
    });
  }

  it("locks on time through a deploy, and ignores a card that was shown while the module was lost", async () => {
    await job.click("Card outside", 2000);
    await job.deploy(3500);
    assert.deepEqual(job.moved(), ["outerUnlock on", "outerUnlock off"]);
    job.simulation.moduleAt(1).silent = true;
    await job.rig.advance(3000);
    await job.click("Card outside");
    job.simulation.moduleAt(1).silent = false;
    await job.rig.advance(10_000);
    assert.deepEqual(job.moved(), []);
    await job.click("Card outside");
    assert.deepEqual(job.moved(), ["outerUnlock on"]);
  });
});
