import assert from "node:assert/strict";
import { devicesWithin } from "../../lib/plant/tag-states";
import { alarm, CONTACTS, ControlRig, interlock, RELAYS, TANK } from "../support/control-rig";

const events = (more = {}) => ({ id: "events", type: "io-events", ...more });
const NORTH = [
  { id: "north", type: "tab", label: "North" },
  { id: "wet", z: "north", type: "io-tag", name: "wet", kind: "boolean" },
  alarm({ id: "flood", z: "north", name: "Flood", source: "wet", priority: "critical" }),
];

describe("io-events", () => {
  let rig: ControlRig;
  beforeEach(() => (rig = new ControlRig()));
  afterEach(ControlRig.stop);

  /** What a node has sent since the last call. */
  const heard = (id = "events") =>
    rig
      .sent(id)
      .splice(0)
      .map(({ payload: { name, to } }) => `${name} ${to}`);
  const answer = async (message: object, id = "events") => {
    const { msg, error } = await rig.ask(id, message);
    assert.ifError(error);
    return msg["payload"];
  };

  describe("events", () => {
    it("come with every kind but values, and with text in the server's language", async () => {
      rig.options.settings = { lang: "zh-CN" };
      await rig.run(events(), alarm(), interlock({ demandTag: "want" }));
      await rig.set({ a: true, want: true });
      await rig.tell("alarm", { ack: true, user: "ann" });
      const kinds = new Set(rig.payloads("events").map(({ kind }) => kind));
      for (const kind of ["system", "alarm", "interlock", "relay"]) assert.ok(kinds.has(kind), kind);
      assert.ok(!kinds.has("value"));
      const { topic, payload } = rig.sent("events").at(-1);
      assert.equal(topic, "Alarm");
      assert.deepEqual(payload, {
        time: rig.last("alarm").since,
        kind: "alarm",
        station: payload.station,
        id: "alarm",
        name: "Alarm",
        text: "a 为真",
        from: "unacked",
        to: "acked",
        value: true,
        by: "ann",
        priority: "medium",
      });
    });

    it("are filtered by kind, priority and reach", async () => {
      await rig.run(
        ...[...NORTH, alarm(), events({ kinds: ["alarm"] }), events({ id: "none", kinds: [] })],
        events({ id: "urgent", kinds: "Alarm, system", minPriority: "high" }),
        events({ id: "own", kinds: ["alarm", "system"], reach: "station" }),
      );
      await rig.set({ a: true });
      await rig.tell("wet", { payload: true });
      assert.deepEqual(heard(), ["Alarm unacked", "Flood unacked"]);
      assert.deepEqual(heard("urgent"), ["start null", "Flood unacked"]);
      assert.deepEqual(heard("own"), ["start null", "Alarm unacked"]);
      assert.deepEqual(heard("none"), []);
    });

    it("that happen just before or during a deploy come after it, once", async () => {
      const flow = [...NORTH, alarm(), events({ kinds: ["alarm"] })];
      await rig.run(...flow);
      await rig.tell("wet", { payload: true }, 0);
      rig.client.hold();
      await rig.set({ a: true });
      assert.deepEqual(heard(), []);
      await rig.redeploy(...flow);
      assert.deepEqual(heard(), ["Flood unacked", "Alarm unacked"]);
    });

    it("are not sent by a node with a bad setting, which says why", async () => {
      await rig.run(events({ kinds: ["alarms"] }), events({ id: "late", unackedForMs: -1 }));
      assert.match(rig.text("events"), /^Kinds cannot be \["alarms"\]/);
      assert.match(rig.text("late"), /^Escalate after cannot be -1/);
      assert.equal((await rig.ask("events", { list: "tags" })).code, "bad-setting");
      assert.deepEqual(heard(), []);
    });
  });

  describe("values", () => {
    const values = (more = {}) => events({ kinds: ["value"], ...more });

    it("come at each change, as null for a lost module, and not again for a deploy", async () => {
      await rig.run(values(), alarm());
      assert.equal(heard().length, 8);
      await rig.set({ a: true }, 2000);
      assert.deepEqual(heard().sort(), ["Alarm true", "a true"]);
      await rig.redeploy(values(), alarm());
      assert.deepEqual(heard(), []);
      rig.relays.silent = true;
      await rig.advance(5000);
      assert.deepEqual(heard(), ["pump null", "other null", "horn null"]);
      const rows = await answer({ query: {} });
      assert.ok(rows.length > 0 && rows.every(({ kind }) => kind !== "value"));
    });

    it("stay within reach, and end in null for a tag that is deleted", async () => {
      const listeners = [values(), values({ id: "own", reach: "station" })];
      await rig.run(...NORTH, ...listeners);
      assert.deepEqual(heard("own"), heard());
      await rig.tell("wet", { payload: true });
      assert.deepEqual(heard(), ["wet true", "Flood true"]);
      await rig.redeploy(...listeners);
      assert.deepEqual([heard(), heard("own")], [["wet null", "Flood null"], []]);
    });

    it("keep a module polled only while somebody wants them", async () => {
      const idle = { ...TANK, pollMs: 0 };
      await rig.start([idle, values()]);
      await rig.setLevel(50, 2000);
      assert.ok(Math.abs(rig.last("events").value - 50) < 0.1);
      const requests = async () => {
        rig.transcript.clear();
        await rig.advance(5000);
        return rig.transcript.requests.length;
      };
      assert.ok((await requests()) >= 4);
      await rig.deploy([idle, events()], "full", 500);
      assert.ok((await requests()) <= 1);
    });
  });

  describe("questions", () => {
    it("list each tag within reach once, with its kind and unit", async () => {
      const tank = { ...TANK, channels: { AI0: { ...TANK.channels.AI0, unit: "%" } } };
      const again = { id: "again", z: "north", type: "m1507-aio", address: 3 };
      await rig.start([tank, again, ...NORTH, events(), events({ id: "own", reach: "station" })]);
      const brief = (rows) => rows.map(({ name, kind, type, unit, value }) => [name, kind, type, unit, value]);
      const level = ["level", "analog", "number", "%", null];
      assert.deepEqual(brief(await answer({ list: "tags" }, "own")), [level]);
      assert.deepEqual(brief(await answer({ list: "tags" })), [
        level,
        ["wet", "tag", "boolean", "", null],
        ["Flood", "alarm", "boolean", "", null],
      ]);
    });

    it("give the journal's rows, newest first", async () => {
      await rig.run(...NORTH, alarm(), events({ kinds: [] }), events({ id: "own", kinds: [], reach: "station" }));
      await rig.set({ a: true });
      const between = rig.clock.wall();
      await rig.advance(1000);
      await rig.tell("wet", { payload: true });
      const names = async (query, id?) =>
        (await answer({ query: { kinds: ["alarm"], ...query } }, id)).map(({ name, text }) => `${name}: ${text}`);
      const flood = "Flood: wet is true";
      const own = "Alarm: a is true";
      const day = new Date(between).toLocaleDateString("sv");
      assert.deepEqual(await names({ from: day, to: day }), [flood, own]);
      for (const query of [{ limit: 1 }, { from: between }, { minPriority: "high" }, { search: "WET" }])
        assert.deepEqual(await names(query), [flood]);
      for (const query of [{ name: " alarm" }, { to: new Date(between) }, { to: new Date(between).toISOString() }])
        assert.deepEqual(await names(query), [own]);
      assert.deepEqual(await names({}, "own"), [own]);
    });

    it("are refused with the cause when they are not understood", async () => {
      await rig.run(events({ kinds: [] }));
      for (const [message, words] of [
        [{ payload: 1 }, /must ask one thing/],
        [{ query: {}, list: "tags" }, /must ask one thing/],
        [{ list: true }, /msg.list cannot be true/],
        [{ query: 5 }, /msg.query cannot be 5/],
        [{ query: { form: 1 } }, /has no "form"/],
        [{ query: { from: "3 am" } }, /from cannot be "3 am"/],
        [{ query: { to: "2026-02-30" } }, /to cannot be/],
        [{ query: { kinds: ["value"] } }, /kinds cannot be/],
        [{ query: { limit: 10_001 } }, /from 1 to 10000/],
      ] as const) {
        const { code, error } = await rig.ask("events", { ...message });
        assert.equal(code, "bad-command");
        assert.match(error.message, words);
      }
      assert.deepEqual(heard(), []);
    });
  });

  describe("the plant's tags", () => {
    it("give the key of a name, and the devices within reach", async () => {
      await rig.run(...NORTH, alarm({ name: "b" }));
      const [home, north] = ["tab", "north"].map((stationId) => ({ stationId, reach: "station" as const }));
      const devices = (within) => devicesWithin(rig.plant, within);
      let view;
      const page = { id: "page", within: home, listed: ["wet", "North/WET", "b"], hidden: [] };
      rig.client.add("page", page, { view: (given) => (view = given), changed: () => undefined }, assert.fail);
      await rig.advance(10);
      assert.deepEqual(view.listedKeys, [undefined, "wet", undefined]);
      rig.relays.silent = true;
      await rig.advance(5000);
      assert.deepEqual(
        devices(home).map(({ online, fault }) => [online, fault?.code]),
        [
          [true, undefined],
          [false, "timeout"],
        ],
      );
      assert.deepEqual([devices(north).length, devices({ ...north, reach: "plant" }).length], [0, 2]);
    });
  });

  describe("escalation", () => {
    const WAIT = 10_000;
    const flow = (more = {}) => [alarm({ suppressTag: "b" }), events({ unackedForMs: WAIT, ...more })];
    const raise = async () => {
      await rig.run(...flow());
      await rig.set({ a: true }, 4000);
    };
    /** The alarm is sent once, about `ms` from now. */
    async function isSentIn(ms: number, state = "unacked") {
      await rig.advance(Math.max(0, ms - 700));
      assert.deepEqual(heard(), []);
      await rig.advance(1400);
      assert.deepEqual(heard(), [`Alarm ${state}`]);
      await rig.advance(3 * WAIT);
      assert.deepEqual(heard(), []);
    }

    it("sends an alarm once, with its wait, and again when it is raised anew", async () => {
      await raise();
      await rig.advance(3 * WAIT);
      const { time, waitedMs, text, priority } = rig.last("events");
      assert.deepEqual([text, priority, heard()], ["a is true", "medium", ["Alarm unacked"]]);
      assert.ok(Math.abs(waitedMs - WAIT) < 10 && Math.abs(time - rig.last("alarm").since) < 100);
      await rig.tell("alarm", { ack: true });
      await rig.set({ a: false });
      await rig.set({ a: true }, 0);
      await isSentIn(WAIT);
    });

    it("counts from the first time for an alarm that comes and goes", async () => {
      await raise();
      for (const a of [false, true, false]) await rig.set({ a }, 1000);
      await isSentIn(3000, "returned");
    });

    it("leaves out an alarm that is acknowledged at the last moment", async () => {
      await raise();
      await rig.advance(rig.last("alarm").since + WAIT + 30 - rig.clock.wall());
      await rig.tell("alarm", { ack: true }, 3 * WAIT);
      assert.deepEqual([heard(), rig.last("alarm").state], [[], "acked"]);
    });

    it("starts again when a shelving or a suppression ends", async () => {
      await raise();
      await rig.plant.blocks.command("alarm", { shelveMs: 20_000 }, { by: "ann" });
      await rig.advance(22_000);
      await rig.set({ b: true }, 20_000);
      await rig.set({ b: false }, 0);
      await isSentIn(WAIT);
    });

    it("is neither forgotten nor repeated by a deploy, even one that outlasts the wait", async () => {
      await raise();
      await rig.redeploy(...flow());
      rig.client.hold();
      await rig.advance(WAIT);
      assert.deepEqual(heard(), []);
      await rig.redeploy(...flow());
      assert.deepEqual(heard(), ["Alarm unacked"]);
      await rig.redeploy(...flow({ unackedForMs: 5000, reach: "station" }));
      await rig.advance(3 * WAIT);
      assert.deepEqual(heard(), []);
    });

    it("leaves out a deleted alarm, one of low priority and one out of reach", async () => {
      const nodes = [
        events({ unackedForMs: WAIT, minPriority: "high", reach: "station", kinds: ["device"] }),
        ...NORTH,
        alarm({ priority: "high" }),
        alarm({ id: "minor", name: "Minor" }),
      ];
      await rig.run(...nodes, alarm({ id: "gone", name: "Gone", priority: "high" }));
      await rig.tell("wet", { payload: true });
      await rig.set({ a: true }, 4000);
      await rig.redeploy(...nodes);
      await isSentIn(5500);
    });

    for (const [state, a] of [
      ["unacked", true],
      ["returned", false],
    ] as const) {
      it(`goes on through a restart for an alarm that is ${state}`, async () => {
        await raise();
        await rig.set({ a }, 2000);
        await rig.restart(...flow());
        await isSentIn(3000, state);
      });
    }

    it("sends an overdue alarm again after a restart, since the first message may have been lost", async () => {
      await raise();
      await isSentIn(6000);
      await rig.restart(...flow());
      assert.deepEqual(heard(), ["Alarm unacked"]);
    });

    it("ignores a clock that steps, also over a deploy", async () => {
      await raise();
      rig.clock.epoch += 1e9;
      await rig.redeploy(...flow());
      rig.clock.epoch -= 2e9;
      await isSentIn(5500);
    });

    it("waits no longer than its time after a restart with the clock set back", async () => {
      await raise();
      await rig.shutDown();
      rig.clock.epoch -= 1e9;
      await rig.run(...flow());
      await isSentIn(WAIT - 1000);
    });

    it("sends a flood in turns, and all of it", async () => {
      const many = Array.from({ length: 250 }, (_, n) => alarm({ id: `alarm${n}`, name: `Alarm ${n}` }));
      await rig.start([CONTACTS, RELAYS, ...many, events({ unackedForMs: 1000 })]);
      await rig.set({ a: true }, 2000);
      const waits = new Set(rig.payloads("events").map(({ time, waitedMs }) => time + waitedMs));
      const all = heard();
      assert.deepEqual([all.length, new Set(all).size, waits.size > 1], [250, 250, true]);
    });
  });
});
