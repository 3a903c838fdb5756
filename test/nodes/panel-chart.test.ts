// The charts and the journal's lines that the operator's page is sent.
import assert from "node:assert/strict";
import { mock } from "node:test";
import { Recent } from "../../lib/history/recent";
import { JOURNAL_LINES } from "../../nodes/io-panel/protocol";
import { alarm, interlock } from "../support/control-rig";
import { panel, PanelRig } from "../support/panel-rig";
import { writePast } from "../support/past-history";

const MINUTE = 60_000;
const DAY = 1440;

const setpoint = (name, initial) => ({ id: name, type: "io-tag", name, kind: "number", stored: true, initial });
const LEVEL = { ...setpoint("Level", 2), unit: "m" };
const above = (limit, more = {}) => ({ tag: "Level", test: "above", limit, ...more });
const HIGH = alarm({ id: "high", name: "High", source: "Level", when: "above", limit: 9, priority: "high" });
const PUMP = interlock({ demandTag: "want" });

async function opened(...nodes: object[]) {
  const rig = new PanelRig();
  await rig.run(...nodes);
  return { rig, page: await rig.open() };
}

const titles = (lines) => lines.map(({ title }) => title.en);
const band = (chart, name) => chart.bands.find(({ title }) => title.en === name).values;
const timesWhere = (chart, values, test) => chart.times.filter((_, place) => test(values[place]));
const toNextMinute = (rig) => rig.advance(MINUTE - (rig.clock.wall() % MINUTE));

/** It does not wait for the setpoint's save, which takes real time. */
function setLevel(rig, payload: number, ms: number) {
  rig.send("Level", { payload });
  return rig.advance(ms);
}

describe("io-panel's chart", () => {
  afterEach(PanelRig.stop);

  it("begins where the data does in a station's first minute, in steps of 5 s, whatever the period", async () => {
    const { rig, page } = await opened(LEVEL, PUMP, panel());
    const startedAt = rig.clock.wall();
    await rig.advance(15_000);
    await rig.set({ want: true });
    await setLevel(rig, 3, 15_000);
    for (const period of ["hour", "month"]) {
      const chart = await page.chart("Level", period);
      assert.ok(Math.abs(chart.times[0] - startedAt) < 5000);
      assert.deepEqual([chart.unit, chart.min], ["m", [2, 2, 2, 2, 3, 3, 3]]);
      assert.deepEqual(band(chart, "Pump 1").map(Math.round), [0, 0, 0, 1, 1, 1, 1]);
    }
  });

  it("has a short peak and its alarm at their time, also of an alarm with no name", async () => {
    const { rig, page } = await opened(LEVEL, { ...HIGH, name: "", text: "Too full" }, alarm(), panel());
    await toNextMinute(rig);
    const minute = rig.clock.wall();
    await rig.advance(2000);
    await setLevel(rig, 10, 200);
    await setLevel(rig, 2, 2 * MINUTE);
    const chart = await page.chart("Level");
    const peaks = timesWhere(chart, chart.max, (max) => max === 10);
    assert.deepEqual(
      [new Set(chart.mean.map((mean) => Number(mean.toFixed(2)))), titles(chart.bands)],
      [new Set([2, 2.32]), ["pump", "other", "horn", "Too full"]],
    );
    assert.deepEqual(peaks, [minute]);
    assert.deepEqual(timesWhere(chart, band(chart, "Too full"), Boolean), peaks);
  });

  it("has the true running time of a pump that starts every 5 s", async () => {
    const { rig, page } = await opened(LEVEL, PUMP, panel());
    await toNextMinute(rig);
    await rig.advance(1000);
    for (let start = 0; start < 6; start++) for (const want of [true, false]) await rig.set({ want }, 2500);
    const shares = band(await page.chart("Level"), "Pump 1").slice(-7, -1);
    assert.deepEqual(
      shares.map((share) => Math.round(share * 10)),
      Array(6).fill(5),
    );
  });

  it("has a gap, and no old value, for the time in which the plant did not run", async () => {
    const { rig } = await opened(LEVEL, panel());
    await toNextMinute(rig);
    const stoppedAt = rig.clock.wall() + 10_000;
    await rig.advance(10_000);
    await rig.shutDown();
    await rig.advance(2 * MINUTE);
    await rig.run(LEVEL, panel());
    await rig.advance(MINUTE);
    const chart = await (await rig.open()).chart("Level");
    assert.deepEqual(
      timesWhere(chart, chart.mean, (mean) => mean === null),
      [stoppedAt + 50_000],
    );
    assert.deepEqual(new Set(chart.mean), new Set([2, null]));
  });

  it("marks an outage that is too short for a gap, and counts it as no running time", async () => {
    const { rig, page } = await opened(PUMP, panel());
    await rig.set({ want: true }, 2 * MINUTE);
    await toNextMinute(rig);
    const minute = rig.clock.wall();
    await rig.advance(10_000);
    assert.ok(!titles((await page.chart("other")).bands).includes("Value unknown"));
    rig.relays.silent = true;
    await rig.advance(20_000);
    rig.relays.silent = false;
    await rig.advance(8 * MINUTE);
    const chart = await page.chart("other");
    const place = chart.times.indexOf(minute);
    assert.deepEqual(timesWhere(chart, band(chart, "Value unknown"), Boolean), [minute]);
    const [unknown, on] = ["Value unknown", "Pump 1"].map((name) => band(chart, name)[place]);
    assert.ok(!chart.mean.includes(null) && unknown > 0.28 && unknown < 0.4 && on < 0.72, `${unknown}, ${on}`);
  });

  it("marks an outage in the last span, which is not over, and none where there was none", async () => {
    const rig = new PanelRig();
    // This length leaves the last span 24 of its 33 minutes.
    await writePast(rig.userDir, rig.clock.wall(), 8 * DAY + 60, { Level: () => 2 });
    await rig.run(LEVEL, panel());
    await rig.advance(MINUTE);
    await rig.shutDown();
    await rig.advance(5 * MINUTE);
    await rig.run(LEVEL, panel());
    await rig.advance(MINUTE);
    const chart = await (await rig.open()).chart("Level", "month");
    assert.deepEqual(timesWhere(chart, band(chart, "Value unknown"), Boolean), [chart.times.at(-1)]);
    const minutes = (band(chart, "Value unknown").at(-1) * (chart.end - chart.times.at(-1))) / MINUTE;
    assert.ok(minutes > 4 && minutes < 6.5, `${minutes} minutes`);
  });

  it("marks no outage because a busy Node-RED has taken the answer late", async () => {
    const { rig, page } = await opened(LEVEL, PUMP, panel());
    await toNextMinute(rig);
    await rig.advance(1000);
    const { read } = Recent.prototype;
    const late = mock.method(Recent.prototype, "read", function (keys) {
      const answer = read.call(this, keys);
      rig.clock.epoch += 3000;
      return answer;
    });
    const chart = await page.chart("Level").finally(() => late.mock.restore());
    assert.ok(chart.end - chart.times.at(-1) >= 4000);
    assert.deepEqual(titles(chart.bands), ["Pump 1", "other", "horn"]);
  });

  it("keeps a peak of the history's first minute while the steps of 5 s move past it", async () => {
    const rig = new PanelRig();
    await toNextMinute(rig);
    await rig.run(LEVEL, panel());
    const page = await rig.open();
    await setLevel(rig, 10, 200);
    await setLevel(rig, 2, 4.5 * MINUTE);
    const peaks = [];
    for (let look = 0; look < 8; look++) {
      await rig.advance(15_000);
      peaks.push(Math.max(...(await page.chart("Level")).max));
    }
    assert.deepEqual(peaks, Array(8).fill(10));
  });

  it("shows a second's peak, run and alarm in a month, and a gap where nothing was known", async () => {
    const rig = new PanelRig();
    const once = (usual, peak) => (ago) => (ago === 20 * DAY ? [usual, usual + (peak - usual) / 60, peak] : usual);
    await writePast(rig.userDir, rig.clock.wall(), 31 * DAY, {
      Level: (ago) => (ago > 9 * DAY && ago <= 10 * DAY ? NaN : once(2, 9.5)(ago)),
      lock: once(0, 1),
      high: once(0, 1),
    });
    await rig.run(LEVEL, PUMP, HIGH, panel());
    const page = await rig.open();
    const chart = await page.chart("Level", "month");
    const daysAgo = (times) => times.map((time) => Math.round((chart.end - time) / (DAY * MINUTE)));
    assert.deepEqual(daysAgo([chart.times[0]]), [30]);
    assert.deepEqual(daysAgo(timesWhere(chart, chart.max, (max) => max === 9.5)), [20]);
    for (const name of ["Pump 1", "High"])
      assert.deepEqual(daysAgo(timesWhere(chart, band(chart, name), Boolean)), [20]);
    assert.deepEqual(new Set(daysAgo(timesWhere(chart, chart.mean, (mean) => mean === null))), new Set([10, 9]));
    assert.deepEqual(titles((await page.chart("Level", "week")).bands), ["Pump 1", "other", "horn"]);
  });

  it("has the limits of every kind of block, with a setpoint as it was, and no hysteresis or range", async () => {
    const { rig, page } = await opened(
      { ...LEVEL, max: 20 },
      setpoint("Start", 4),
      { ...HIGH, limit: "Top", hysteresis: 0.5 },
      setpoint("Top", 9),
      { id: "duty", type: "io-duty", name: "Duty", stages: [above("Start", { until: 1 }), above(6, { until: 1 })] },
      {
        id: "logic",
        type: "io-logic",
        name: "Wet",
        conditions: [above(0.5), { tag: "Start", test: "below", limit: 7 }],
      },
      interlock({ demandTag: "Level", startAt: 5, stopAt: 3, conditions: [above(0.5), above(5)] }),
      { id: "steps", type: "io-sequence", name: "Fill", steps: [{ name: "Up", until: [above(8)] }] },
      alarm({ source: "Level", when: "lost" }),
      panel(),
    );
    await toNextMinute(rig);
    await rig.tell("Start", { payload: 4.5 }, 6000);
    const { limits } = await page.chart("Level");
    assert.deepEqual(
      limits.map(({ title, tone, values }) => `${title.en}: ${[...new Set(values)].join(" ")} ${tone}`).sort(),
      [
        "Duty: 1 quiet",
        "Duty: 6 quiet",
        "Fill: 8 quiet",
        "Pump 1: 3 quiet",
        "Pump 1: 5 quiet",
        "Start: 4 4.5 quiet",
        "Top: 9 high",
        "Wet, Pump 1: 0.5 quiet",
      ],
    );
  });

  it("has nothing that the page hides, though another page shows and records it", async () => {
    const nodes = [
      LEVEL,
      setpoint("Start", 4),
      { ...HIGH, limit: 1 },
      { ...PUMP, conditions: [above("Start"), above(1.5)] },
    ];
    const hidden = ["Start", "High", "pump", "horn"].map((tag) => ({ tag, hide: true }));
    const { rig, page } = await opened(...nodes, panel());
    const whole = await page.chart("Level");
    const keys = ["Start", "Pump 1", "horn", "High"].map((name) => page.row(name).key);
    assert.deepEqual(
      [titles(whole.limits), titles(whole.bands)],
      [
        ["High", "Start", "Pump 1"],
        ["Pump 1", "other", "horn", "High"],
      ],
    );
    await rig.redeploy(...nodes, panel({ id: "whole" }), panel({ tags: hidden }));
    const narrow = await rig.open();
    const chart = await narrow.chart("Level");
    assert.deepEqual([titles(chart.limits), titles(chart.bands)], [[], ["other"]]);
    for (const key of [...keys, "headline", "nothing"]) assert.match(await narrow.chart(key), /^This has no history/);
    assert.match(await narrow.chart("Level", "constructor"), /Choose an hour, a day/);
  });

  it("leaves a slow link live and an Off quick, with a day of a hundred restless alarms", async () => {
    const rig = new PanelRig();
    const alarms = Array.from({ length: 100 }, (_, index) => alarm({ id: `alarm ${index}`, name: `Alarm ${index}` }));
    const restless = (seed) => (ago) => [0, Math.abs(Math.sin(seed + Math.floor(ago / 6) ** 2)), 1];
    const tags = Object.fromEntries([LEVEL, ...alarms].map(({ id }, seed) => [id, restless(seed)]));
    // Noise is no more costly in a month than in a day, since both have as many spans.
    await writePast(rig.userDir, rig.clock.wall(), DAY, tags);
    await rig.run(LEVEL, { ...PUMP, modes: true }, ...alarms, panel());
    const page = await rig.open({ bitsPerSecond: 384_000 });
    await page.press("Pump 1", "hand");
    const reading = page.link.read("chart", { key: "Level", period: "day" });
    let chart;
    void reading.then(({ items }) => ([chart] = items));
    void page.link.command({ key: "lock", action: "off" }, true);
    await rig.advance(200);
    assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
    for (let ms = 0; ms < 4000; ms += 100) {
      await rig.advance(100);
      assert.equal(page.quality.is, "live");
    }
    assert.deepEqual([chart.bands.length, chart.bandsLeftOut], [24, 79]);
    assert.ok(page.heard.find(({ type }) => type === "read").items.length < 24_000);
  });
});

describe("io-panel's journal", () => {
  afterEach(PanelRig.stop);

  it("is filtered by kind, name and time, and goes on to its first line", async () => {
    const counts = Array.from({ length: 60 }, (_, index) => ({ ...setpoint(`Count ${index}`, 0), id: `${index}` }));
    const { rig, page } = await opened(...counts, alarm(), panel());
    for (const { id } of counts) await rig.tell(id, { payload: 1 }, 10);
    const from = rig.clock.wall();
    await rig.set({ a: true });
    const newest = (await page.read("journal", {})).items;
    const older = (await page.read("journal", { before: newest.at(-1).seq })).items;
    assert.equal(newest.length, JOURNAL_LINES);
    assert.equal(older.at(-1).text.en, "The flows have started.");
    assert.equal([...newest, ...older].filter(({ title }) => title.en.includes("Count")).length, 60);
    const raised = ["Alarm a is true · raised"];
    for (const filter of [{ kind: "alarm" }, { search: "ALARM" }, { from }])
      assert.deepEqual(await page.journal(Infinity, filter), raised);
    assert.deepEqual(await page.journal(Infinity, { kind: "alarm", to: from }), []);
    assert.equal((await page.journal(Infinity, { limit: 1000, from: "x", search: {} })).length, JOURNAL_LINES);
  });
});
