// The meter example as it comes, judged by its relay and its wire.
import assert from "node:assert/strict";
import { RunningExample } from "../support/running-example";

describe("the meter example", () => {
  let job: RunningExample;
  const alarms = () => ["Low voltage", "Meter lost"].filter((name) => states(name).at(-1)?.active);
  const states = (name) => job.rig.payloads(job.id("io-alarm", name));

  beforeEach(async () => {
    job = await new RunningExample("meter-on-the-same-pair").start();
    assert.deepEqual(job.moved(), []);
    await job.click("Heater on");
    assert.deepEqual([job.moved(), alarms()], [["heater on"], []]);
  });
  afterEach(async () => {
    const toMeter = job.transcript.requests.filter(({ address }) => address === 10);
    await job.stop();
    assert.deepEqual([...new Set(toMeter.map(({ fn }) => fn))], [4]);
  });

  it("latches the heater off and raises an alarm when the meter dies", async () => {
    await job.click("The meter dies", 3000);
    assert.deepEqual([job.moved(), alarms()], [["heater off"], ["Meter lost"]]);
    await job.rig.advance(30_000);
    assert.deepEqual(job.moved(), []);
    await job.click("It is back", 15_000);
    assert.deepEqual([job.moved(), alarms()], [[], []]);
    await job.click("Reset");
    assert.deepEqual(job.moved(), ["heater on"]);
    await job.click("Acknowledge");
    assert.equal(states("Meter lost").at(-1).state, "normal");
  });

  it("keeps the heater off while the voltage is low", async () => {
    await job.click("180 V");
    assert.deepEqual([job.moved(), alarms()], [["heater off"], ["Low voltage"]]);
    await job.click("230 V");
    assert.deepEqual([job.moved(), alarms()], [["heater on"], []]);
  });

  it("latches it off on too much current", async () => {
    await job.click("20 A");
    await job.click("4 A");
    assert.deepEqual(job.moved(), ["heater off"]);
    await job.click("Reset");
    assert.deepEqual(job.moved(), ["heater on"]);
  });
});
