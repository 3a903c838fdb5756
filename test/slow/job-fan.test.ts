import assert from "node:assert/strict";
import { RunningExample } from "../support/running-example";

const ON = "fanRelay on";
const OFF = "fanRelay off";
const DAY = { fri: 2, sat: 3, sun: 4, mon: 5, tue: 6 };

describe("the fan example", () => {
  let job: RunningExample;
  const status = () => job.status("io-interlock", "Fan");

  /** Sets the wall clock, in local time, with a fresh permit. The schedule sees that within a minute. */
  async function at(day: keyof typeof DAY, hour: number, minute: number, ms = 61_000) {
    const { clock } = job.rig;
    clock.epoch += new Date(2026, 0, DAY[day], hour, minute).getTime() - clock.wall();
    await job.click("Give the permit", ms);
    return job.moved();
  }

  async function click(name: string, ms?: number) {
    await job.click(name, ms);
    return job.moved();
  }

  beforeEach(async () => {
    job = new RunningExample("fan");
    job.rig.clock.epoch = new Date(2026, 0, DAY.fri, 6).getTime();
    await job.start();
    await job.click("Give the permit", 30_000);
  });
  afterEach(() => job.stop());

  it("runs from 08:00 to 18:00 and its run-on, on working days only", async () => {
    assert.match(status(), /^off \(mon–fri 08:00–18:00 is not now \(it is \d\d:\d\d UTC\S*\), humid is false/);
    assert.deepEqual(await at("fri", 7, 58, 119_000), []);
    await job.rig.advance(1500);
    assert.deepEqual(job.moved(), [ON]);
    assert.deepEqual(await at("fri", 17, 58, 149_000), []);
    await job.rig.advance(1500);
    assert.deepEqual(job.moved(), [OFF]);
    assert.deepEqual([await at("sat", 12, 0), await at("sun", 12, 0), await at("mon", 12, 0)], [[], [], [ON]]);
  });

  it("runs while the room is humid or occupied, and for 30 s more", async () => {
    assert.deepEqual(await click("Humid"), [ON]);
    assert.deepEqual([await click("Dry", 20_000), await click("Somebody enters", 40_000)], [[], []]);
    assert.deepEqual(await click("Everybody leaves", 29_900), []);
    await job.rig.advance(500);
    assert.deepEqual([job.moved(), await click("Somebody enters")], [[OFF], [ON]]);
  });

  it("latches if there is no flow 10 s after a start, or if the flow fails later", async () => {
    await job.click("Humid");
    assert.deepEqual(await click("The belt breaks", 20_000), [ON, OFF]);
    assert.ok(Math.abs(job.moves[1].at - job.moves[0].at - 10_000) < 100);
    assert.equal(status(), "latched: airFlow · ready for a reset");
    assert.deepEqual(await click("Press reset", 20_000), [ON]);
    assert.deepEqual(await click("The belt breaks", 300), [OFF]);
  });

  it("stops, with no run-on, when the permit is withdrawn or is 10 minutes old", async () => {
    assert.deepEqual([await click("Humid"), await click("Withdraw it", 200)], [[ON], [OFF]]);
    assert.deepEqual(await click("Give the permit", 599_900), [ON]);
    await job.rig.advance(300);
    assert.deepEqual(job.moved(), [OFF]);
    assert.match(status(), /^blocked: permit is unknown/);
    assert.deepEqual(await click("Give the permit"), [ON]);
  });

  it("needs a new permit after a restart", async () => {
    await at("mon", 9, 0);
    await job.rig.shutDown();
    await job.start();
    assert.deepEqual([job.moved(), await click("Give the permit")], [[OFF], [ON]]);
  });

  it("stays off by hand until the next period, through other demands, a deploy and a restart", async () => {
    assert.deepEqual([await at("mon", 9, 0), await click("Off by hand", 200)], [[ON], [OFF]]);
    for (const name of ["Humid", "Dry", "Withdraw it", "Give the permit", "Press reset"]) await job.click(name);
    await job.deploy();
    await job.rig.shutDown();
    await job.start();
    assert.deepEqual(await at("mon", 17, 0), []);
    assert.equal(status(), "switched off · waits for a fresh demand");
    assert.deepEqual([await at("mon", 17, 59, 120_000), await at("tue", 7, 59)], [[], [ON]]);
  });

  it("goes back to automatic on request, which starts nothing that is not wanted", async () => {
    assert.deepEqual(await click("Back to automatic"), []);
    assert.deepEqual([await click("Humid"), await click("Off by hand", 5000)], [[ON], [OFF]]);
    assert.deepEqual(await click("Back to automatic"), [ON]);
  });
});
