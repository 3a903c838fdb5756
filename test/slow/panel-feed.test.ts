// How the operator's page is kept up to date: in a large plant, for many pages, and over a slow link.
import assert from "node:assert/strict";
import { VirtualClock } from "../../lib/base/virtual-clock";
import { SlicedWorker } from "../../nodes/io-panel/work";
import { panel, PanelRig } from "../support/panel-rig";

const several = (count: number, make) => Array.from({ length: count }, (_, index) => make(index));

/** Numbers that come by message. Each has a trend. */
const values = (count: number) =>
  several(count, (n) => ({ id: `v${n}`, type: "io-tag", name: `Value ${n}`, kind: "number", unit: "m" }));

const updates = (page) => page.heard.filter(({ type }) => type === "update");

describe("io-panel's updates", () => {
  afterEach(PanelRig.stop);

  it("hold only the rows that have changed, also among 500", async () => {
    const rig = new PanelRig();
    await rig.run(...values(500), panel());
    const page = await rig.open();
    assert.equal(page.rows.length, 508);
    await rig.advance(1000);
    assert.equal(page.news.flatMap(({ trends }) => trends).length, 500);
    page.news.length = 0;
    await rig.advance(10_000);
    await rig.set({ b: true });
    assert.deepEqual(
      page.news.flatMap(({ rows, order, trends }) => [...rows.map(({ name }) => name), ...order, ...trends]),
      ["b"],
    );
    assert.ok(page.news.length >= 10 && page.news.length <= 12, `a heartbeat each second, not ${page.news.length}`);
  });

  it("read the plant no more often for twenty pages than for one, and all are live soon after a deploy", async () => {
    const rig = new PanelRig({ border: { compares: true } });
    const readsAfterDeploy = async (pages) => {
      await rig.advance(2000);
      for (const page of pages) page.news.length = 0;
      rig.border.requests.length = 0;
      await rig.redeploy(...values(100), panel());
      await rig.advance(2000);
      for (const page of pages) {
        assert.deepEqual([page.quality.is, page.news.filter(({ first }) => first).length], ["live", 1]);
      }
      return rig.border.requests.filter(({ name }) => name === "page.changes").length;
    };
    await rig.run(...values(100), panel());
    const pages = [rig.connect()];
    const forOne = await readsAfterDeploy(pages);
    pages.push(...several(19, () => rig.connect()));
    const forTwenty = await readsAfterDeploy(pages);
    assert.ok(forOne > 0 && forTwenty <= forOne + 1, `${forTwenty} reads against ${forOne}`);
  });

  describe("over a slow link", () => {
    /** Every value is the number of the second, and changes each second. @returns what the page showed in each */
    async function watch(count: number, bitsPerSecond: number, seconds: number) {
      const rig = new PanelRig();
      await rig.run(...values(count), panel());
      const slow = rig.connect({ bitsPerSecond });
      const quick = rig.connect();
      const seen = [];
      for (let second = 1; second <= seconds; second++) {
        for (let n = 0; n < count; n++) void rig.ask(`v${n}`, { payload: second });
        await rig.advance(1000);
        const shown = Number.parseFloat(slow.row(`Value ${count - 1}`)?.state.en);
        seen.push({ ...slow.quality, behind: second - shown });
        assert.deepEqual([quick.quality.is, quick.row("Value 0").state.en], ["live", `${second} m`]);
      }
      return { rig, slow, seen };
    }

    it("keep 1,000 changing values live at 384 kbit/s", async () => {
      const { slow, seen } = await watch(1000, 384_000, 5);
      assert.deepEqual(
        seen.slice(2).filter(({ is, behind }) => is !== "live" || !(behind <= 1)),
        [],
      );
      assert.equal(updates(slow).filter(({ first }) => first).length, 1);
    });

    it("show old values as old where it is too slow, never pile up, and catch up", async () => {
      const { rig, slow, seen } = await watch(200, 5000, 18);
      const shown = seen.filter(({ behind }) => behind >= 0);
      const old = shown.filter(({ behind }) => behind > 3);
      assert.ok(old.length >= 3, JSON.stringify(seen));
      assert.deepEqual(
        old.filter(({ is, seconds, behind }) => is !== "old" || seconds < behind),
        [],
      );
      assert.ok(Math.max(...shown.map(({ behind }) => behind)) < 13, JSON.stringify(seen));
      await rig.advance(15_000);
      assert.deepEqual([slow.quality.is, slow.row("Value 0").state.en], ["live", "18 m"]);
      assert.equal(updates(slow).filter(({ first }) => first).length, 1);
    });
  });

  it("stop for a page that has gone, and each other page is told of a deploy", async () => {
    const rig = new PanelRig();
    await rig.run(panel());
    const page = await rig.open();
    const left = await rig.open();
    const dropped = await rig.open();
    left.link.close();
    dropped.socket.connected = false;
    for (const { heard } of [page, left, dropped]) heard.length = 0;
    await rig.advance(4000);
    assert.deepEqual([updates(page).length, updates(left).length, dropped.heard], [4, 1, []]);
    await rig.redeploy(panel());
    assert.ok(page.heard.some(({ type }) => type === "closed"));
  });
});

describe("work in slices", () => {
  it("is interrupted by time, and leaves the process alone for as long", async () => {
    const clock = new VirtualClock();
    let busyMs = 0;
    const slowed = Object.assign(Object.create(clock), { now: () => clock.now() + busyMs });
    slowed.at = (time, action) => clock.at(time - busyMs, action);
    const stepsAt = new Map();
    function* work() {
      for (let step = 0; step < 10; step++) {
        busyMs += 1;
        stepsAt.set(clock.now(), (stepsAt.get(clock.now()) ?? 0) + 1);
        yield;
      }
      throw new Error("at its end");
    }
    const ends = [];
    new SlicedWorker(slowed, (error) => ends.push(error.message)).start(work());
    await clock.advance(100);
    const [start] = stepsAt.keys();
    assert.deepEqual(
      [...stepsAt].map(([time, steps]) => [time - start, steps]),
      [
        [0, 4],
        [4, 4],
        [8, 2],
      ],
    );
    assert.deepEqual(ends, ["at its end"]);
  });
});
