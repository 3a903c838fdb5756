// What the operator's page may do.
import assert from "node:assert/strict";
import fc from "fast-check";
import { alarm, interlock, needs } from "../support/control-rig";
import { panel, PanelRig } from "../support/panel-rig";

const PUMP = interlock({ modes: true, conditions: [{ ...needs("a", "latch", "false"), bypass: true }] });
const LIMIT = { id: "limit", type: "io-tag", name: "Limit", kind: "number", min: 1, max: 5, stored: true, initial: 2 };
const PERMIT = { id: "permit", type: "io-tag", name: "Permit", stored: true, initial: false };
const WRITE = { id: "write", type: "s7244-io", address: 2, action: "write" };
const STATION = [PUMP, LIMIT, PERMIT, WRITE, alarm({ source: "b", latch: true })];
const NOT_OFFERED = /does not offer this now/;

async function opened(settings = {}, station = STATION, user?: object) {
  const rig = new PanelRig();
  await rig.run(...station, panel(settings));
  return { rig, page: await rig.open({ user }) };
}

describe("io-panel's commands", () => {
  afterEach(PanelRig.stop);

  it("run an interlock: Hand, bypass, reset and Off", async () => {
    const { rig, page } = await opened();
    assert.equal(await page.press("Pump 1", "hand"), "ok");
    assert.deepEqual([rig.moved(), page.headline], [["pump on"], "Pump 1: in Hand"]);
    assert.equal(await page.press("Pump 1", "bypass a", 900_000), "ok");
    await rig.set({ a: true });
    assert.deepEqual([rig.moved(), page.headline], [[], "Pump 1: bypassed"]);
    assert.ok(Math.abs(page.row("Pump 1").notes[1].time - rig.clock.wall() - 899_000) < 1500);
    assert.equal(await page.press("Pump 1", "end-bypass a"), "ok");
    assert.deepEqual(rig.moved(), ["pump off"]);
    await rig.set({ a: false });
    assert.equal(await page.press("Pump 1", "reset"), "ok");
    await rig.advance(2000);
    assert.equal(await page.press("Pump 1", "off"), "ok");
    assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
  });

  it("stop what a press has started, at once and without a question", async () => {
    const { rig, page } = await opened({}, [interlock({ startTag: "button", minOnMs: 60_000 })]);
    await rig.tap("button");
    assert.deepEqual(page.row("Pump 1").offers, [{ action: "stop", label: { en: "Stop", zh: "停止" }, stops: true }]);
    assert.equal(await page.press("Pump 1", "stop"), "ok");
    assert.deepEqual([rig.moved(), page.headline], [["pump on", "pump off"], "All is well"]);
    await rig.tap("button");
    assert.deepEqual(rig.moved(), ["pump on"]);
  });

  it("switch the relays that a write node offers, and no other", async () => {
    const { rig, page } = await opened({}, [PUMP, { ...WRITE, channel: "other" }]);
    assert.deepEqual([page.actions("other"), page.actions("horn")], [["on", "off"], []]);
    assert.match(await page.press("horn", "on"), NOT_OFFERED);
    assert.match(await page.press(page.row("other").key.replace("DO2", "DO1"), "on"), NOT_OFFERED);
    assert.deepEqual([await page.press("other", "on"), await page.press("other", "off")], ["ok", "ok"]);
    assert.deepEqual(rig.moved(), ["other on", "other off"]);
  });

  it("change a setpoint only within its range", async () => {
    const { rig, page } = await opened();
    assert.equal(await page.press("Limit", "set", "9"), "The value cannot be 9 now. Give a number from 1 to 5.");
    for (const bad of ["", "2,5,1", true, null, [3]])
      assert.match(await page.press("Limit", "set", bad), /was refused\. Enter a number from 1 to 5\./);
    assert.deepEqual(
      [await page.press("Limit", "set", "３。５"), await page.press("Permit", "set true")],
      ["ok", "ok"],
    );
    assert.deepEqual([rig.payloads("limit"), rig.last("permit"), page.row("Limit").state.en], [[2, 3.5], true, "3.5"]);
  });

  it("take a decimal comma, and name both readings of one that could mark thousands", async () => {
    const { rig, page } = await opened({}, [{ ...LIMIT, min: -5000, max: 5000 }]);
    const taken = { "2,5": 2.5, " -0,125 ": -0.125, "３，５": 3.5, "1.500": 1.5, "1 500": 1500, "1,5000": 1.5 };
    for (const [typed, value] of Object.entries(taken))
      assert.deepEqual([await page.press("Limit", "set", typed), rig.last("limit")], ["ok", value]);
    assert.match(await page.press("Limit", "set", "2,500"), /decimals or thousands\. Enter 2\.5 or 2500\./);
    assert.equal(rig.last("limit"), 1.5);
  });

  it("are agreed to with words that cannot be taken for a refusal", async () => {
    const { rig, page } = await opened();
    await rig.set({ b: true });
    await page.press("Alarm", "shelve", 900_000);
    const asked = page.rows.flatMap(({ offers }) => offers).filter(({ question }) => question);
    const answers = asked.map(({ answer, label }) => answer ?? label);
    assert.ok(answers.some(({ en }) => en === "Set to no"));
    assert.deepEqual(
      answers.filter(({ en, zh }) => /^(yes|no|on|off)$/i.test(en) || /^(是|否|取消)/.test(zh)),
      [],
    );
  });

  it("ask first, unless they only stop or acknowledge", async () => {
    const { rig, page } = await opened();
    const offers = new Map();
    const note = () => page.rows.forEach((row) => row.offers.forEach((offer) => offers.set(offer.action, offer)));
    for (const step of [
      () => rig.set({ a: true, b: true }),
      () => rig.set({ a: false, b: false }),
      () => page.press("Pump 1", "bypass a", 900_000),
      () => page.press("Alarm", "shelve", 900_000),
    ]) {
      await step();
      note();
    }
    const unasked = [...offers.values()].filter(({ question }) => !question).map(({ action }) => action);
    assert.deepEqual([unasked.sort(), offers.size], [["ack", "end-bypass a", "off"], 13]);
    const stops = [...offers.values()].filter(({ stops }) => stops).map(({ action }) => action);
    assert.deepEqual(stops.sort(), ["end-bypass a", "off"]);
  });

  it("are all refused on a read-only page, and for a hidden tag", async () => {
    const { rig, page } = await opened();
    await rig.set({ b: true });
    const offered = page.rows.flatMap(({ key, offers }) =>
      offers.map(({ action, choices }) => [key, action, choices?.[0].value ?? 3]),
    );
    const hide = ["Pump 1", "Limit", "Permit", "other", "horn"].map((tag) => ({ tag, hide: true }));
    for (const [settings, left] of [
      [{ readOnly: true }, []],
      [{ tags: hide }, ["ack", "shelve"]],
    ]) {
      await rig.redeploy(...STATION, panel(settings));
      const again = await rig.open();
      const done = [];
      for (const [key, action, value] of offered)
        if ((await again.press(key, action, value)) === "ok") done.push(action);
      assert.deepEqual(done, left);
    }
    assert.deepEqual([offered.length, rig.moved(), rig.last("limit")], [13, [], 2]);
  });

  it("are carried out once, and never late or from before a deploy", async () => {
    const { rig, page } = await opened();
    const on = page.commandFor("other", "on");
    page.send(on);
    await rig.advance(300);
    await page.press("other", "off");
    page.send(on);
    await rig.advance(300);
    assert.deepEqual(rig.moved(), ["other on", "other off"]);

    const { at } = page.last;
    await rig.advance(4500);
    assert.match(await page.press("other", "on", undefined, { at }), /took too long/);
    assert.match(await page.press("other", "on", undefined, { at: at + 1e6 }), /took too long/);
    const beforeDeploy = page.last.at;
    await rig.redeploy(...STATION, panel());
    assert.match(await page.press("other", "on", undefined, { at: beforeDeploy }), /took too long/);
    await rig.advance(1000);
    assert.deepEqual(rig.moved(), []);
    assert.deepEqual([await page.press("other", "on"), rig.moved()], ["ok", ["other on"]]);
  });

  it("that stop are obeyed however late, also from before a deploy", async () => {
    const pressed = interlock({ id: "two", name: "Pump 2", output: "horn", startTag: "button" });
    const { rig, page } = await opened({}, [...STATION, pressed]);
    const stops = [
      ["Pump 1", "end-bypass a"],
      ["Pump 1", "off"],
      ["Pump 2", "stop"],
      ["other", "off"],
    ];
    for (const delay of [() => rig.advance(20_000), () => rig.redeploy(...STATION, pressed, panel())]) {
      await page.press("Pump 1", "hand");
      await page.press("Pump 1", "bypass a", 900_000);
      await page.press("other", "on");
      await rig.tap("button");
      assert.deepEqual(rig.moved(), ["pump on", "other on", "horn on"]);
      const { at } = page.last;
      await delay();
      assert.deepEqual([rig.moved(), rig.last().bypassed], [[], ["a"]]);
      for (const [name, action] of stops) assert.equal(await page.press(name, action, undefined, { at }), "ok");
      assert.deepEqual([rig.moved(), rig.last().bypassed], [["pump off", "horn off", "other off"], []]);
    }
  });

  it("can stop a relay from a page that has heard nothing for a while, but not start one", async () => {
    const { rig, page } = await opened();
    await page.press("other", "on");
    page.delayMs = 12_000;
    await rig.advance(11_500);
    assert.equal(page.quality.is, "lost");
    void page.link.command({ key: page.row("horn").key, action: "on" });
    const answer = page.link.command({ key: page.row("other").key, action: "off" });
    await rig.advance(13_000);
    assert.match((await answer).en, /may or may not/);
    assert.deepEqual(rig.moved(), ["other on", "other off"]);
  });

  it("that stop get through though their ticket ran out on the way, but not once the login has ended", async () => {
    const { rig, page } = await opened();
    const key = page.row("other").key;
    await page.press("other", "on");
    page.delayMs = 65_000;
    void page.link.command({ key, action: "off" }, true);
    page.delayMs = 0;
    await rig.advance(64_000);
    assert.deepEqual(rig.moved(), ["other on"]);
    page.heard.length = 0;
    await rig.advance(3000);
    assert.deepEqual([page.heard.some(({ noTicket }) => noTicket), rig.moved()], [true, ["other off"]]);

    await page.press("other", "on");
    page.isLoggedIn = false;
    await rig.advance(21_000);
    const answer = page.link.command({ key, action: "off" }, true);
    await rig.advance(2000);
    assert.deepEqual([/login has ended/.test((await answer).en), rig.moved()], [true, ["other on"]]);
  });

  it("that stop are repeated until they arrive, but never after a newer command for that row", async () => {
    const { rig, page } = await opened();
    const give = (name, action) => void page.link.command({ key: page.row(name).key, action }, action === "off");
    await page.press("other", "on");
    await page.press("horn", "on");
    page.isDropping = true;
    give("other", "off");
    give("horn", "off");
    give("Pump 1", "hand");
    await rig.advance(1000);
    page.isDropping = false;
    give("horn", "on");
    await rig.advance(8000);
    assert.deepEqual(rig.moved(), ["other on", "horn on", "other off"]);
  });

  it("say why the module did not take one", async () => {
    const { rig, page } = await opened();
    rig.relays.silent = true;
    await rig.advance(4000);
    assert.match(await page.press("other", "on"), /does not answer/);
  });

  it("go into the journal with the dashboard's user, or else the node's name", async () => {
    const { rig, page } = await opened({ name: "Wall screen" }, STATION, { userId: "7", username: "ada" });
    await rig.set({ b: true });
    await page.press("Alarm", "ack");
    await (await rig.open()).press("Limit", "set", 4, { _client: { user: "mallory" }, by: "mallory" });
    assert.deepEqual(await page.journal(3), [
      "Limit set to 4 (was 2) by Wall screen",
      "Alarm b is true · acknowledged by ada",
      "Alarm b is true · raised",
    ]);
  });

  it("move nothing and throw nothing, whatever else a browser sends", async () => {
    const { rig, page } = await opened();
    const good = page.commandFor("Pump 1", "bypass a", 900_000);
    const fields = ["op", "ticket", "at", "key", "action", "value"];
    const spoilt = fc
      .tuple(fc.constantFrom(...fields), fc.jsonValue({ maxDepth: 2 }), fc.nat())
      .filter(([field, value]) => value !== good[field] && !(field === "at" && typeof value === "number"))
      .map(([field, value, serial]) => ({ ...good, [field]: value, serial }));
    const messages = fc.sample(fc.oneof(spoilt, fc.jsonValue()), { seed: 14, numRuns: 400 });
    messages.forEach((message, index) =>
      page.send(message?.serial === undefined ? message : { ...message, serial: 10 + index }),
    );
    await rig.advance(500);
    const answers = page.heard.filter(({ type }) => type === "answer");
    assert.ok(answers.length > 100 && answers.every(({ fault }) => fault), `${answers.length} answers`);
    assert.deepEqual([rig.last().bypassed, rig.logged("error")], [[], []]);
    assert.equal(await page.press("Pump 1", "bypass a", 900_000, { serial: 1000 }), "ok");
  });
});
