import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { alarm, interlock, TANK } from "../support/control-rig";
import { GROUP, panel, PanelRig } from "../support/panel-rig";

const MINUTE = 60_000;
const events = (more = {}) => ({ id: "events", type: "io-events", kinds: [], ...more });
const KEEPER = events({ history: true });

describe("msg.history to io-events", () => {
  let rig: PanelRig;
  beforeEach(() => (rig = new PanelRig()));
  afterEach(PanelRig.stop);

  async function answer(history: object) {
    const { msg, error } = await rig.ask("events", { history });
    assert.ifError(error);
    return msg["payload"];
  }
  const refusal = async (history: unknown) => (await rig.ask("events", { history })).error.message;
  const mostOf = async (tag: string) => (await answer({ tags: tag, points: 1 }))[tag][0].max;

  it("gives a level, a relay and an alarm through an outage and a restart", async () => {
    const flow = [KEEPER, TANK, alarm(), interlock({ demandTag: "want" })];
    rig.tank.setAnalog("AI0", 0.5);
    await rig.run(...flow);
    const from = Math.ceil(rig.clock.wall() / MINUTE) * MINUTE;
    await rig.advance(from - rig.clock.wall() + 1000);
    await rig.set({ want: true }, 15_000);
    await rig.set({ want: false });
    await rig.tap("a");
    await rig.setLevel(80, 1000);
    await rig.setLevel(50, 1000);
    rig.tank.silent = true;
    await rig.advance(2 * MINUTE);
    rig.tank.silent = false;
    await rig.advance(20_000);
    await rig.restart(...flow);

    const { level, pump, Alarm, a } = await answer({
      tags: ["level", "pump", "Alarm", "a"],
      from,
      to: from + 3 * MINUTE,
    });
    assert.deepEqual(
      level.map(({ time, min, max }) => [time - from, min && Math.round(min), max && Math.round(max)]),
      [
        [0, 50, 80],
        [MINUTE, null, null],
        [2 * MINUTE, 50, 50],
      ],
    );
    assert.deepEqual(level[1], { time: from + MINUTE, min: null, mean: null, max: null, known: 0 });
    assert.ok(Math.abs(pump[0].mean - 0.25) < 0.01, `the pump ran for ${pump[0].mean} of the minute`);
    assert.deepEqual([pump[1].max, Alarm[0].max, a[0].max, a[1].max], [0, 1, 1, 0]);
  });

  it("keeps nothing, and makes no folder, unless a node asks for it", async () => {
    await rig.run(events());
    assert.match(await refusal({ tags: "a" }), /No history is kept for "a"\. Tick "Keep history"/);
    await rig.redeploy(events());
    await rig.shutDown();
    assert.ok(!existsSync(join(rig.userDir, "rs485-io-history")));
    await rig.run(KEEPER);
    await rig.shutDown();
    assert.ok(existsSync(join(rig.userDir, "rs485-io-history")));
  });

  it("keeps only the tags within reach, and a tag's history through a rename", async () => {
    const north = { id: "north", type: "tab", label: "North" };
    const setpoint = (name: string, more = {}) => ({ id: "set", type: "io-tag", name, kind: "number", ...more });
    const keeper = events({ history: true, reach: "station" });
    await rig.run(keeper, setpoint("Old"), north, setpoint("far", { id: "far", z: "north" }));
    assert.match(await refusal({ tags: "North/far" }), /No history is kept/);
    await rig.tell("set", { payload: 9 });
    await rig.tell("set", { payload: 1 });
    await rig.redeploy(keeper, setpoint("__proto__"));
    assert.equal(await mostOf("__proto__"), 9);
  });

  it("names what is wrong with a question", async () => {
    await rig.run(KEEPER);
    for (const [history, cause] of [
      ["a", /msg.history cannot be "a"/],
      [{}, /tags is missing/],
      [{ tags: [] }, /tags cannot be/],
      [{ tags: Array(101).fill("a") }, /1 to 100 names/],
      [{ tags: ["a", {}] }, /tags cannot be/],
      [{ tags: "nothing" }, /No channel or block is named "nothing"/],
      [{ tags: "a", form: 1 }, /has no "form"/],
      [{ tags: "a", from: "yesterday" }, /from cannot be "yesterday"/],
      [{ tags: "a", from: 5, to: 5 }, /ends before it begins/],
      [{ tags: "a", points: 10_001 }, /points cannot be/],
      [{ tags: Array(11).fill("a"), points: 10_000 }, /100000 points in all/],
    ] as const)
      assert.match(await refusal(history), cause);
  });

  it("still answers an older flow's question that has a history of its own", async () => {
    await rig.run(events());
    const { msg } = await rig.ask("events", { list: "tags", history: ["mine"] });
    assert.deepEqual([msg["topic"], msg["history"]], ["tags", ["mine"]]);
  });

  it("gives what an operator's page shows, with its state tags, and not what it hides", async () => {
    const tags = [{ tag: "b", hide: true }, { tag: "contacts/online" }, { tag: "Alarm/unacked" }];
    await rig.start([
      {
        id: "contacts",
        name: "contacts",
        type: "s7244-io",
        address: 1,
        channels: { DI1: { name: "a" }, DI2: { name: "b" } },
      },
      events(),
      alarm(),
      GROUP,
      panel({ tags }),
    ]);
    await rig.set({ a: true });
    await rig.tell("alarm", { ack: true });
    for (const tag of ["a", "Alarm", "contacts/online", "Alarm/unacked"]) assert.equal(await mostOf(tag), 1, tag);
    for (const tag of ["b", "contacts/DI3"]) assert.match(await refusal({ tags: tag }), /No history is kept/);
  });
});
