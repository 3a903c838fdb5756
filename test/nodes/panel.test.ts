// What the operator's page is sent.
import assert from "node:assert/strict";
import { writerThread } from "../../lib/store/writer-thread";
import { alarm, CONTACTS, interlock, needs, RELAYS, TANK } from "../support/control-rig";
import { panel, PanelRig } from "../support/panel-rig";

const SETPOINT = { id: "limit", type: "io-tag", name: "Limit", kind: "number", unit: "m", stored: true, initial: 2 };
const HOURS = { id: "hours", type: "io-counter", name: "Hours", source: "pump", measure: "hours" };

async function opened(...nodes: object[]) {
  const rig = new PanelRig();
  rig.tank.setAnalog("AI0", 0.5);
  await rig.run(...nodes);
  return { rig, page: await rig.open() };
}

const names = (page) => page.rows.slice(1).map(({ name }) => name);

describe("io-panel's rows", () => {
  afterEach(PanelRig.stop);

  it("are a station's named tags, with an interlock's relay and hours in its own row", async () => {
    const { page } = await opened({ ...TANK, name: "Tank" }, interlock(), HOURS, SETPOINT, alarm(), panel());
    assert.equal(page.headline, "All is well");
    assert.deepEqual(names(page), ["Pump 1", "a", "b", "want", "button", "other", "horn", "level", "Limit"]);
    assert.deepEqual(page.row("Pump 1").notes, [{ text: { en: "Run time 0 h", zh: "运行时间 0 h" } }]);
    assert.equal(page.row("Limit").state.en, "2 m");
    assert.deepEqual(new Set(page.rows.map(({ tone }) => tone)), new Set(["quiet"]));
  });

  it("say that a pump is latched out, and why, with no alarm on it", async () => {
    const { rig, page } = await opened(
      interlock({ demandTag: "want", conditions: [needs("a", "latch", "false")] }),
      panel(),
    );
    await rig.set({ want: true });
    assert.deepEqual([page.headline, page.row("Pump 1").state.en], ["All is well", "on"]);
    await rig.set({ a: true });
    assert.equal(page.headline, "Pump 1: latched out");
    assert.match(page.row("Pump 1").notes[0].text.en, /^latched: a · blocked: a is true/);
    assert.deepEqual(page.actions("Pump 1"), []);
    await rig.set({ a: false });
    assert.deepEqual(page.actions("Pump 1"), ["reset"]);
  });

  it("say that a pump stays off against its demand, after somebody's off", async () => {
    const { rig, page } = await opened(interlock({ demandTag: "want" }), panel());
    await rig.set({ want: true });
    await rig.tell("lock", { payload: false }, 1500);
    assert.deepEqual([page.headline, page.row("Pump 1").tone], ["Pump 1: switched off", "notice"]);
    await rig.set({ want: false }, 1500);
    assert.equal(page.headline, "All is well");
  });

  it("stay quiet after a pulse, though its demand still stands", async () => {
    const rig = new PanelRig();
    const pulsed = { ...RELAYS, channels: { DO1: { name: "pump", pulseMs: 1000 } } };
    await rig.start([CONTACTS, pulsed, interlock({ demandTag: "want" }), panel()]);
    const page = await rig.open();
    await rig.set({ want: true }, 4000);
    assert.deepEqual([rig.moved(), page.headline], [["pump on", "pump off"], "All is well"]);
  });

  it("say that a duty's member is blocked, once no other can run in its place", async () => {
    const duty = { id: "duty", type: "io-duty", name: "Pumps", stages: [{ tag: "want", test: "true" }] };
    const members = [
      interlock({ demandTag: "Pumps", conditions: [needs("a", "run", "false")] }),
      interlock({
        id: "two",
        name: "Pump 2",
        output: "other",
        demandTag: "Pumps",
        conditions: [needs("b", "run", "false")],
      }),
    ];
    const { rig, page } = await opened(duty, ...members, panel({ tags: [{ tag: "Pumps", hide: true }] }));
    await rig.set({ a: true, want: true }, 1500);
    assert.deepEqual([rig.moved(), page.headline], [["other on"], "All is well"]);
    await rig.set({ b: true }, 1500);
    assert.equal(page.headline, "Pump 1: blocked · Pump 2: blocked");
    await rig.set({ want: false }, 1500);
    assert.equal(page.headline, "All is well");
  });

  it("name a lost device, its unknown values and what they block, with no alarm on them", async () => {
    const { rig, page } = await opened(interlock({ conditions: [needs("a", "run", "false")] }), panel());
    rig.contacts.silent = true;
    await rig.advance(4000);
    assert.equal(
      page.headline,
      "S7244 at address 1: no reply · Pump 1: blocked by an unknown value · a: unknown · and 3 more",
    );
    assert.deepEqual([page.row("a").state.en, page.row("a").tone], ["unknown", "unknown"]);
    rig.contacts.silent = false;
    await rig.advance(5000);
    assert.equal(page.headline, "All is well");
  });

  it("give an alarm in its own text, with the time at which it was raised", async () => {
    const { rig, page } = await opened(alarm({ text: "<b>Door</b> open", priority: "high" }), panel());
    await rig.set({ a: true });
    const { time } = page.row("Alarm").notes[0];
    assert.deepEqual([page.headline, page.rows[0].tone, page.rows[1].name], ["<b>Door</b> open", "high", "Alarm"]);
    await rig.advance(60_000);
    assert.deepEqual([page.row("Alarm").tag, page.row("a").tag], ["Alarm", undefined]);
    assert.equal(await page.press("Alarm", "ack"), "ok");
    assert.deepEqual(page.row("Alarm").notes, [
      { text: { en: "high · acknowledged · raised", zh: "高 · 已确认 · 发生于" }, time },
    ]);
    assert.equal(await page.press("Alarm", "shelve", 900_000), "ok");
    assert.deepEqual([page.headline, page.actions("Alarm")], ["<b>Door</b> open: shelved", ["unshelve"]]);
  });

  it("say that an alarm was, once its cause has gone, and name the active ones first", async () => {
    const full = alarm({ text: "The well is full", priority: "critical" });
    const door = alarm({
      id: "door",
      name: "Door",
      source: "b",
      text: "The door is open",
      priority: "low",
      latch: true,
    });
    const { rig, page } = await opened(full, door, panel());
    const was = "Was: The well is full (returned, unacknowledged)";
    await rig.set({ a: true });
    await rig.set({ a: false });
    assert.deepEqual([page.headline, page.rows[0].tone], [was, "notice"]);
    await rig.set({ b: true });
    assert.deepEqual([page.headline, page.rows[0].tone], [`The door is open · ${was}`, "low"]);
    await rig.set({ a: true, b: false });
    assert.equal(page.headline, "The well is full · Was: The door is open (not yet reset)");
  });

  it("say that the I/O process was restarted, until somebody acknowledges it", async () => {
    const rig = new PanelRig({ border: { separate: true, delayMs: () => 1 } });
    await rig.run(interlock(), panel());
    const page = await rig.open();
    await rig.tell("lock", { payload: true });
    assert.deepEqual([rig.moved(), page.headline], [["pump on"], "All is well"]);
    for (let kills = 0; kills < 2; kills++) {
      writerThread["finish"]();
      rig.border.kill();
      await rig.advance(6000);
      assert.deepEqual([page.headline, page.row("Pump 1").state.en], ["The I/O process was restarted", "off"]);
      assert.deepEqual([await page.press("restart", "ack"), page.headline], ["ok", "All is well"]);
    }
  });

  it("follow a channel that is renamed, and show its text", async () => {
    const { rig } = await opened(panel());
    await rig.set({ a: true });
    await rig.deploy([{ ...CONTACTS, channels: { DI1: { name: "stop", text: "Stop button" } } }, panel()], "full", 500);
    const page = await rig.open();
    assert.deepEqual([names(page), page.row("stop").state.en], [["stop"], "on"]);
    assert.deepEqual([page.row("stop").title.en, page.row("stop").tag], ["Stop button", "stop"]);
  });

  it("follow a deploy that leaves the page's own node running", async () => {
    const { rig, page } = await opened(SETPOINT, panel());
    const write = { id: "write", type: "s7244-io", address: 2, action: "write" };
    assert.deepEqual([page.row("Limit").state.en, page.actions("horn")], ["2 m", []]);
    await rig.deploy([CONTACTS, RELAYS, write, { ...SETPOINT, unit: "bar" }, panel()], "nodes", 1500);
    assert.deepEqual([page.row("Limit").state.en, page.actions("horn")], ["2 bar", ["on", "off"]]);
    assert.equal(page.news.filter(({ first }) => first).length, 1);
  });

  it("keep to the station, unless the page reaches the plant", async () => {
    const south = [
      { id: "south", type: "tab", label: "South" },
      { ...TANK, z: "south" },
      alarm({ z: "south", source: "level", limit: 10, when: "above" }),
    ];
    const { rig, page } = await opened(...south, panel());
    assert.deepEqual([page.headline, page.row("level")], ["All is well", undefined]);
    await rig.redeploy(...south, panel({ reach: "plant" }));
    const wide = await rig.open();
    assert.deepEqual([wide.headline, wide.row("level").station], ["South: Alarm", "South"]);
    assert.ok((await wide.journal()).includes("South: Alarm level above 10 · raised"));
  });

  it("are hidden and ordered, but nothing hidden lets the headline say that all is well", async () => {
    const tags = [
      { tag: "horn" },
      { tag: "B" },
      ...["a", "Alarm", "Pump 1", "gone"].map((tag) => ({ tag, hide: true })),
    ];
    const { rig, page } = await opened(interlock({ modes: true }), alarm(), panel({ tags }));
    assert.deepEqual(names(page), ["horn", "b", "want", "button", "other"]);
    await rig.set({ a: true });
    assert.deepEqual([page.headline, names(page)[0]], ["Alarm · Pump 1: in Off", "Alarm"]);
  });

  it("are only the mistake, if the node's settings are bad", async () => {
    const { rig, page } = await opened(interlock({ modes: true }), panel({ readOnly: "perhaps" }));
    assert.deepEqual([page.headline, names(page)], ["This page is set up wrongly.", []]);
    assert.match(rig.status.get("page").text, /^Read-only cannot be "perhaps"/);
  });

  it("keep a device read that no node polls", async () => {
    const rig = new PanelRig();
    await rig.start([{ ...CONTACTS, pollMs: 0 }, panel()]);
    const page = await rig.open();
    await rig.set({ a: true }, 700);
    assert.equal(page.row("a").state.en, "on");
  });

  it("have a trend from before the page was opened, with a gap where the value was unknown", async () => {
    const { rig } = await opened(TANK, panel());
    await rig.advance(400_000);
    await rig.setLevel(0, 10_000);
    await rig.setLevel(80, 10_000);
    const [[, trend], ...others] = (await rig.open()).news[0].trends;
    assert.deepEqual([trend.length, others], [60, []]);
    assert.deepEqual(
      trend.slice(-5).map((value) => value && Math.round(value)),
      [50, null, null, 80, 80],
    );
  });

  it("cannot be shown without a group, and the node says what to install", async () => {
    const rig = new PanelRig();
    await rig.start([RELAYS, panel({ group: "" })]);
    assert.match(rig.logged("error").join(), /Install @flowfuse\/node-red-dashboard/);
  });
});
