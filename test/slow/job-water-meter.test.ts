// The water-meter example, judged against the closures that the simulated meter gave.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { countLimit } from "../../lib/control/blocks/counter/rate";
import { JobSite } from "../support/job-site";

describe("the water meter", () => {
  let site: JobSite;
  let module;
  const total = () => site.value("water-total");
  async function pulses(count: number, periodMs = 1000, closedMs = periodMs / 2) {
    for (let pulse = 0; pulse < count; pulse++) {
      module.press("DI1", closedMs);
      await site.advance(periodMs);
    }
  }
  function startOnAdapter(options = {}) {
    module = site.add("M7116", 2, options);
    return site.startOnAdapter();
  }
  beforeEach(() => void (site = new JobSite("water-meter")));
  afterEach(() => site.finish());

  it("counts the simulated meter as it comes, and alarms when its cable is cut", async () => {
    await site.startAsItComes();
    await site.press("water-preset", 6000);
    assert.deepEqual([total(), site.sent("water-total").at(-1).unit], [52_370, "L"]);
    await site.press("water-cut", 8000);
    assert.deepEqual([total(), site.value("water-lost").state], [52_370, "unacked"]);
  });

  it("counts long closures and those shorter than a poll once each, and writes nothing", async () => {
    await startOnAdapter();
    await pulses(20, 730);
    await pulses(20, 410, 30);
    await pulses(2, 9000);
    assert.deepEqual([total(), site.value("water-minute"), site.transcript.writes], [420, 420, []]);
    await site.advance(65_000);
    assert.deepEqual([total(), site.value("water-minute")], [420, 0]);
  });

  for (const pulseBit of ["latched", "level", "instant"]) {
    it(`counts every pulse at the rate that its panel states, on a module whose pulse bit is ${pulseBit}`, async () => {
      await startOnAdapter({ readings: { pulseBit } });
      const { pollMs } = site.example.find("m7116-di");
      const { levelRate, gapMs } = countLimit({ periodMs: pollMs, debounceMs: 0, hasPulseBit: true });
      // A few ms more make the closures fall at every point between two polls.
      await pulses(50, 1000 / levelRate + 3);
      const shorter = pulseBit === "latched" ? [2, 10, 30, 70] : [];
      for (const closedMs of shorter) await pulses(50, closedMs + gapMs + 3, closedMs);
      await site.advance(500);
      assert.equal(total(), 500 * (1 + shorter.length));
    });
  }

  it("loses and adds nothing at deploys and restarts, with the contact open or closed", async () => {
    await startOnAdapter();
    for (const interrupt of [() => site.redeploy(), () => site.restart()]) {
      await pulses(3);
      await interrupt();
      module.setInput("DI1", true);
      await site.advance(1000);
      await interrupt();
      module.setInput("DI1", false);
      await site.advance(1000);
    }
    assert.equal(total(), 80);
  });

  it("counts on while the flow is deployed again and again", async () => {
    await startOnAdapter();
    for (let pulse = 0; pulse < 20; pulse++) {
      module.press("DI1", 200);
      await site.advance(pulse * 15);
      await site.redeploy(500);
    }
    assert.equal(total(), 200);
  });

  it("loses at most a minute, whenever it crashes", async () => {
    await startOnAdapter();
    const path = join(site.userDir, "rs485-io-state.json");
    const crashes = [];
    await pulses(50);
    for (let moment = 0; moment < 12; moment++) {
      await pulses(11);
      crashes.push({ counted: total(), disk: readFileSync(path) });
    }
    assert.equal(total(), 1820);
    for (const { counted, disk } of crashes) {
      await site.shutDown();
      writeFileSync(path, disk);
      await site.startOnAdapter();
      assert.ok(total() <= counted && total() >= counted - 600, `${total()} of ${counted}`);
    }
  });

  it("keeps its total through a lost module, says that pulses may be missing, and takes the dial's figure", async () => {
    await startOnAdapter();
    await pulses(5);
    module.silent = true;
    await pulses(10);
    module.silent = false;
    await site.advance(10_000);
    await pulses(1);
    assert.equal(total(), 60);
    assert.match(site.text("water-total"), /may have missed some while meterPulse was unknown/);
    await site.press("water-preset");
    await pulses(1);
    assert.equal(site.text("water-total"), "52350 L · count of meterPulse");
  });
});
