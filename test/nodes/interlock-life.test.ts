import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { alarm, CONTACTS, ControlRig, interlock, needs, RELAYS, TANK } from "../support/control-rig";
import { until } from "../support/until";

const LOCK = interlock({ conditions: [needs("a", "latch")] });
const WRITER = { id: "w", type: "s7244-io", address: 2, action: "write" };

describe("an interlock", () => {
  let rig;
  beforeEach(async () => {
    rig = new ControlRig();
    await rig.set({ a: true, b: true }, 0);
  });
  afterEach(ControlRig.stop);

  async function running(...nodes) {
    await rig.run(...nodes);
    await rig.tell("lock", { payload: true });
    assert.deepEqual(rig.moved(), ["pump on"]);
  }

  async function trip() {
    await rig.set({ a: false });
    await rig.set({ a: true });
  }

  describe("at the start", () => {
    it("writes nothing to a relay that is off, and takes over one that its tag still demands", async () => {
      rig.relays.setRelay("DO1", true);
      await rig.set({ want: true }, 20);
      await rig.run(
        { ...LOCK, demandTag: "want", group: "g" },
        interlock({ id: "two", name: "", output: "other", demandTag: "want", group: "g" }),
      );
      assert.deepEqual([rig.transcript.writes, rig.last().on], [[], true]);
    });

    it("switches off a relay that a message had demanded", async () => {
      rig.relays.setRelay("DO1", true);
      await rig.run(LOCK);
      assert.deepEqual([rig.moved(), rig.last().demand], [["pump on", "pump off"], false]);
    });

    it("starts and latches nothing while it waits for a slow module", async () => {
      rig.contacts.silent = true;
      await rig.start([CONTACTS, RELAYS, LOCK], 100);
      await rig.tell("lock", { payload: true }, 500);
      assert.deepEqual([rig.moved(), rig.text()], [[], "waits for first readings"]);
      rig.contacts.silent = false;
      await rig.advance(2000);
      assert.deepEqual([rig.moved(), rig.last().latched], [["pump on"], false]);
    });

    it("waits no longer than 2 s, however often it is deployed", async () => {
      rig.contacts.silent = true;
      rig.relays.setRelay("DO1", true);
      await rig.run(LOCK);
      await rig.redeploy(LOCK);
      assert.deepEqual(rig.moved(), ["pump on"]);
      await rig.redeploy(LOCK);
      await rig.advance(400);
      assert.deepEqual([rig.moved(), rig.last().latched], [["pump off"], true]);
    });
  });

  describe("at a deploy", () => {
    it("keeps its demand, its timers and its relay, also when it gets a condition on a new module", async () => {
      rig.tank.setAnalog("AI0", 0.5);
      await running({ ...LOCK, minOnMs: 4000 });
      await rig.redeploy({ ...LOCK, minOnMs: 4000, name: "Renamed" });
      await rig.tell("lock", { payload: false });
      await rig.redeploy(
        TANK,
        alarm({ source: "level", when: "above", limit: 90 }),
        interlock({
          minOnMs: 4000,
          conditions: [{ tag: "level", test: "above", limit: 5 }, needs("Alarm", "latch", "false")],
        }),
      );
      await rig.advance(2100);
      assert.deepEqual(rig.transcript.writes, ["2 coils 108=1"]);
      await rig.advance(500);
      assert.deepEqual([rig.moved(), rig.last().latched], [["pump off"], false]);
    });

    it("goes on enforcing between its node's close and the end of the deploy", async () => {
      const slow = (RED) =>
        RED.nodes.registerType("slow", function (config) {
          RED.nodes.createNode(this, config);
          this.on("close", (done) => rig.clock.at(rig.clock.now() + 3000, done));
        });
      await ControlRig.stop();
      rig = new ControlRig({ nodes: [slow] });
      await rig.set({ a: true }, 0);
      await running(LOCK, alarm({ when: "false" }), { id: "slow", type: "slow" });
      const trippedAt = rig.clock.now() + 500;
      rig.clock.at(trippedAt, () => rig.contacts.setInput("DI1", false));
      rig.clock.at(trippedAt + 500, () => rig.contacts.setInput("DI1", true));
      await rig.redeploy(LOCK, alarm({ when: "false" }));
      assert.ok(rig.moves[0].at - trippedAt < 200);
      assert.deepEqual(
        [rig.moved(), rig.last().latched, rig.payloads("alarm").map(({ state }) => state)],
        [["pump off"], true, ["unacked", "returned"]],
      );
    });

    const LOSSES = {
      "is deleted": [CONTACTS, RELAYS],
      "is disabled": [CONTACTS, RELAYS, { ...LOCK, d: true }],
      "is deleted with all its modules": [],
      "is given another relay": [CONTACTS, RELAYS, { ...LOCK, output: "other" }],
    };
    for (const [what, flow] of Object.entries(LOSSES)) {
      it(`switches its relay off when it ${what}, and latches nothing`, async () => {
        await running(LOCK);
        await rig.deploy(flow, "nodes", 1000);
        assert.deepEqual([rig.moved(), JSON.parse(readFileSync(rig.statePath, "utf8")).blocks], [["pump off"], {}]);
      });
    }

    const MISTAKES = {
      "a bad setting": [RELAYS, { ...LOCK, minOnMs: "soon" }],
      "an unset variable": [RELAYS, interlock({ conditions: [{ tag: "level", test: "above", limit: "${NOT_SET}" }] })],
      "a misspelt key": [RELAYS, interlock({ conditions: [{ tag: "a", mdoe: "latch" }] })],
      "no output": [RELAYS, { ...LOCK, output: "" }],
      "a missing output": [{ ...RELAYS, channels: {} }, LOCK],
      "an output that is no relay": [RELAYS, { ...LOCK, output: "b" }],
      "an ambiguous output": [RELAYS, { ...TANK, channels: { DO0: { name: "pump" } } }, LOCK],
      "a missing start condition": [RELAYS, interlock({ conditions: [needs("nothing", "start")] })],
      "a condition of the wrong kind": [RELAYS, TANK, interlock({ conditions: [needs("level")] })],
      "a missing reset tag": [RELAYS, { ...LOCK, resetTag: "nothing" }],
      "a rival for its relay": [RELAYS, LOCK, interlock({ id: "two", name: "Rival" })],
      "a faulty module node": [{ ...RELAYS, pollMs: "often" }, LOCK],
    };
    for (const [mistake, nodes] of Object.entries(MISTAKES)) {
      it(`holds its relay off with ${mistake}, and says so once`, async () => {
        await running(LOCK);
        await rig.deploy([CONTACTS, WRITER, ...nodes], "full", 1000);
        assert.ok((await rig.tell("lock", { payload: true })).error);
        assert.equal((await rig.tell("w", { payload: { DO1: true } })).code, "blocked");
        assert.deepEqual(
          [rig.status.get("lock").fill, rig.log.filter(({ id, level }) => id === "lock" && level === "error").length],
          ["red", 1],
        );
        await rig.redeploy(LOCK);
        assert.deepEqual(rig.moved(), ["pump off"]);
      });
    }

    for (const [fate, left] of Object.entries({
      deleted: [],
      "given a bad group": [{ ...LOCK, group: "${NOT_SET}" }],
    })) {
      it(`keeps its group waiting for the relay of a member that is ${fate}`, async () => {
        const two = interlock({ id: "two", name: "Pump 2", output: "Far/DO1", group: "g" });
        const far = { ...CONTACTS, id: "far", name: "Far" };
        await running({ ...LOCK, group: "g" }, far, two);
        await rig.tell("two", { payload: true });
        rig.relays.silent = true;
        await rig.redeploy(far, two, ...left);
        await rig.advance(5000);
        assert.equal(rig.contacts.relay("DO1"), false);
        rig.relays.silent = false;
        await rig.advance(5000);
        assert.deepEqual([rig.moved(), rig.contacts.relay("DO1")], [["pump off"], true]);
      });
    }

    it("stops one of two that are put in one group while they run", async () => {
      const two = interlock({ id: "two", name: "Pump 2", output: "other" });
      await running(LOCK, two);
      await rig.tell("two", { payload: true });
      await rig.redeploy({ ...LOCK, group: "g" }, { ...two, group: "g" });
      await rig.advance(2000);
      assert.deepEqual(rig.moved(), ["other on", "pump off"]);
    });
  });

  describe("and its stored state", () => {
    it("goes off at a shutdown, which is no trip", async () => {
      await running(LOCK);
      await rig.restart(LOCK);
      assert.deepEqual(
        [rig.moved(), rig.last().latched, JSON.parse(readFileSync(rig.statePath, "utf8")).blocks],
        [["pump off"], false, {}],
      );
    });

    it("stays latched through a restart, being disabled and flows that do not load, but not through its deletion", async () => {
      await rig.run(LOCK);
      await trip();
      await rig.redeploy({ ...LOCK, d: true });
      await rig.restart();
      await rig.restart(LOCK);
      assert.deepEqual(rig.last(), { on: false, demand: false, blockedBy: [], firstOut: "a", latched: true });
      await rig.redeploy();
      await rig.redeploy(LOCK);
      assert.equal(rig.last().latched, false);
    });

    it("goes off, and keeps another's latch, when a deploy cannot start the flows", async () => {
      const two = interlock({ id: "two", name: "", output: "other", conditions: [needs("b", "latch")] });
      await running(LOCK, two);
      await rig.set({ b: false });
      await rig.set({ b: true });
      const stuck = rig.deploy([CONTACTS, RELAYS, LOCK, { id: "odd", type: "not-installed" }]);
      await until(() => rig.advance(100).then(() => !rig.relays.relay("DO1")));
      await rig.redeploy(LOCK, two);
      await stuck;
      assert.deepEqual([rig.moved(), rig.last().latched, rig.last("two").latched], [["pump off"], false, true]);
    });

    it("stays latched inside a subflow that is disabled for a while", async () => {
      const subflow = [
        { id: "sub", type: "subflow", in: [], out: [] },
        { ...LOCK, z: "sub" },
      ];
      const instance = { id: "copy", type: "subflow:sub" };
      await rig.run(...subflow, instance);
      await trip();
      await rig.redeploy(...subflow, { ...instance, d: true });
      await rig.redeploy(...subflow, instance);
      assert.match(rig.text("copy-lock"), /^latched: a/);
    });

    it("goes on pumping between its thresholds after a restart", async () => {
      const nodes = [TANK, interlock({ demandTag: "level", startAt: 70, stopAt: 20 })];
      await rig.run(...nodes);
      for (const level of [80, 50]) await rig.setLevel(level);
      await rig.restart(...nodes);
      assert.deepEqual(rig.moved(), ["pump on", "pump off", "pump on"]);
    });

    it("writes the documented format, and only on a change or at a shutdown", async () => {
      await rig.run(LOCK);
      await trip();
      await rig.restart(LOCK);
      const { ino, mtimeMs } = statSync(rig.statePath);
      await trip();
      await rig.redeploy(LOCK);
      assert.deepEqual(
        [statSync(rig.statePath).ino, statSync(rig.statePath).mtimeMs, readdirSync(rig.userDir)],
        [
          ino,
          mtimeMs,
          ["rs485-io-journal", ...["", ".reserve-1", ".reserve-2"].map((end) => `rs485-io-state.json${end}`)],
        ],
      );
      const savedAt = rig.clock.wall();
      await rig.shutDown();
      const entry = { latched: true, latchedBy: "a", firstOut: "a", demand: false, stopped: false };
      assert.deepEqual(JSON.parse(readFileSync(rig.statePath, "utf8")), {
        version: 2,
        savedAt,
        blocks: { lock: { kind: "interlock", ...entry } },
        lost: [],
      });
    });

    const DAMAGE = {
      empty: "",
      cut: '{"version": 1, "interl',
      newer: '{"version": 99, "blocks": {}, "lost": []}',
      "of the wrong shape": '{"version":2,"blocks":[],"lost":[]}',
    };
    for (const [kind, text] of Object.entries(DAMAGE)) {
      it(`keeps a file that is ${kind}, says so, and starts latched, a disabled node too`, async () => {
        const two = interlock({ id: "two", name: "", output: "other" });
        writeFileSync(rig.statePath, text);
        await rig.set({ want: true }, 0);
        await rig.run(interlock({ demandTag: "want" }), { ...two, d: true }, alarm({ when: "false", latch: true }));
        const [copy] = readdirSync(rig.userDir).filter((file) => file.includes("damaged"));
        assert.deepEqual(
          [readFileSync(`${rig.userDir}/${copy}`, "utf8"), rig.text(), rig.last("alarm").active],
          [text, "latched: stored state damaged · ready for a reset", true],
        );
        await rig.restart(interlock({ demandTag: "want" }), two);
        assert.deepEqual(
          [rig.moved(), rig.last("two").latched, rig.logged("error").map((line) => line.includes(copy))],
          [[], true, [true]],
        );
        await rig.tell("lock", { reset: true });
        assert.deepEqual(rig.moved(), ["pump on"]);
      });
    }

    it("says when it cannot save, trips all the same, and saves when it can", async () => {
      await running(LOCK);
      mkdirSync(`${rig.statePath}.tmp`);
      await trip();
      await rig.advance(3000);
      assert.deepEqual(
        [rig.moved(), rig.logged("error").length, rig.text()],
        [["pump off"], 1, "state not saved · latched: a · ready for a reset"],
      );
      rmSync(`${rig.statePath}.tmp`, { recursive: true });
      await rig.advance(1500);
      assert.equal(rig.text(), "latched: a · ready for a reset");
      await rig.restart(LOCK);
      assert.equal(rig.last().latched, true);
    });
  });
});
