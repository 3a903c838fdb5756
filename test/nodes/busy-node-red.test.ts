// A plant that runs on while Node-RED does not answer, and commands that are held up on their way to it.
import assert from "node:assert/strict";
import { readScanSettings } from "../../lib/commissioning/scan-plan";
import { MOST_WAITING } from "../../lib/plant/outbox";
import { alarm, CONTACTS, ControlRig, interlock, needs, RELAYS } from "../support/control-rig";
import { events } from "../support/flow-rig";

const WRITER = { id: "write", type: "s7244-io", address: 2, action: "write" };
const byMessage = (more?) => ({ id: "tag", type: "io-tag", name: "Asked", kind: "boolean", ...more });

describe("a plant in its own process", () => {
  let rig: ControlRig;
  beforeEach(() => {
    rig = new ControlRig({ border: { separate: true } });
  });
  afterEach(ControlRig.stop);

  const movedWithin = async (ms: number) => (await rig.advance(ms), rig.moved());

  async function frozen(work: () => Promise<unknown>) {
    rig.border.freezeNodeRed();
    await work();
    rig.border.freezeNodeRed(false);
  }

  describe("while Node-RED is busy", () => {
    it("trips and starts on tags, and latches nothing by itself", async () => {
      await rig.set({ a: true, b: true, want: true }, 0);
      await rig.run(interlock({ demandTag: "want", conditions: [needs("a"), needs("b", "latch")] }));
      await frozen(async () => {
        await rig.advance(30_000);
        await rig.set({ a: false });
        await rig.set({ a: true }, 1000);
        assert.deepEqual(rig.moved(), ["pump on", "pump off", "pump on"]);
      });
      await rig.advance(2000);
      assert.deepEqual([rig.moved(), rig.last().on, rig.last().latched], [[], true, false]);
    });

    it("merges numbers, and keeps each closure and each transition of an alarm", async () => {
      await rig.run({ id: "tank", type: "m1507-aio", address: 3, channel: "AI0" }, alarm());
      const before = rig.sent("tank").length;
      await frozen(async () => {
        await rig.advance(600);
        for (const percent of [10, 20, 30, 40]) {
          await rig.setLevel(percent, 500);
          await rig.set({ a: percent % 20 === 10 });
        }
      });
      await rig.advance(10);
      assert.deepEqual(rig.payloads("tank").slice(before), [0.4 * 4095]);
      assert.deepEqual(
        rig.payloads("contacts").map(({ a }) => a),
        [false, true, false, true, false],
      );
      assert.deepEqual(
        rig.payloads("alarm").map(({ active }) => active),
        [true, false, true, false],
      );
    });

    it("keeps each run of an interlock, with its time", async () => {
      await rig.run(interlock({ demandTag: "want" }));
      await frozen(async () => {
        await rig.advance(600);
        await rig.set({ want: true }, 1000);
        await rig.set({ want: false });
      });
      await rig.advance(10);
      const runs = rig.sent("lock").filter(({ payload }) => payload.on);
      const stoppedAt = rig.clock.epoch + rig.moves[1].at;
      assert.deepEqual(
        runs.map(({ timestamp }) => timestamp <= stoppedAt),
        [true],
      );
    });

    it("does not tell a flow of a press that is more than 10 s old, and says so", async () => {
      await rig.run();
      await frozen(async () => {
        await rig.advance(600);
        await rig.tap("button");
        await rig.advance(11_000);
      });
      await rig.advance(10);
      assert.deepEqual(
        rig.payloads("contacts").map(({ button }) => button),
        [false, false],
      );
      assert.match(rig.generalLog.join("\n"), /too busy for 1 older messages/);
    });

    it("keeps a bounded number of events, the newest", async () => {
      await rig.run({ id: "events", type: "io-events", kinds: ["system"] });
      const before = rig.sent("events").length;
      await frozen(async () => {
        await rig.advance(600);
        for (let value = 0; value < MOST_WAITING + 500; value++)
          rig.plant.events.emit({ kind: "system", name: "test", text: { en: "", zh: "" }, value });
        await rig.advance(2000);
      });
      await rig.advance(100);
      const values = rig
        .payloads("events")
        .slice(before)
        .map(({ value }) => value);
      assert.deepEqual([values.length, values.at(-1)], [MOST_WAITING + 1, MOST_WAITING + 499]);
    });
  });

  describe("when Node-RED has not answered for 10 s", () => {
    it("stops what a message demands, until Node-RED has caught up", async () => {
      await rig.run(interlock());
      await rig.tell("lock", { payload: true });
      await frozen(async () => {
        assert.deepEqual(await movedWithin(9900), ["pump on"]);
        assert.deepEqual(await movedWithin(800), ["pump off"]);
      });
      assert.deepEqual(await movedWithin(500), []);
      assert.match(rig.text(), /Node-RED does not answer/);
      assert.deepEqual(await movedWithin(1000), ["pump on"]);
    });

    it("does not start again for a demand that the backlog withdraws", async () => {
      await rig.run(interlock());
      await rig.tell("lock", { payload: true });
      await frozen(() => rig.advance(11_000));
      await rig.advance(400);
      await rig.tell("lock", { payload: false }, 3000);
      assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
    });

    it("makes values by message unknown, and leaves setpoints known", async () => {
      const setpoint = byMessage({ id: "set", name: "Set", stored: true, initial: true });
      await rig.run(byMessage(), setpoint, alarm({ source: "" }));
      await rig.tell("tag", { payload: true });
      await rig.tell("alarm", { payload: false });
      const values = () => ["Asked", "Alarm", "Set"].map((name) => rig.plant.tags.read(name).value);
      await frozen(async () => {
        await rig.advance(11_000);
        assert.deepEqual(values(), [undefined, undefined, true]);
      });
      await rig.advance(2000);
      assert.deepEqual(values(), [true, false, true]);
    });

    it("ends Hand, bypasses and Live relays for good", async () => {
      const bypassed = { ...needs("a"), bypass: true };
      const second = interlock({ id: "two", name: "Two", output: "other", demandTag: "want", conditions: [bypassed] });
      await rig.set({ want: true }, 0);
      await rig.run(interlock({ modes: true }), second);
      await rig.tell("lock", { mode: "hand" });
      await rig.tell("two", { bypass: { tag: "a", ms: 3_600_000 } });
      const command = (name, ...args) => rig.clock.until(rig.client.command(name, ...args));
      const { id } = await command("lease.open", "bus", await rig.query("bus.settings", "bus"));
      await command("lease.switchRelay", id, { model: "S7244", address: 2 }, "DO3", true, "ann");
      // A lease that scans would otherwise last for 75 s.
      await command("lease.scan", id, readScanSettings({ first: 10, last: 247 }).settings, []);
      assert.deepEqual(await movedWithin(300), ["pump on", "other on", "horn on"]);
      await frozen(() => rig.advance(11_500));
      assert.deepEqual((await movedWithin(3000)).sort(), ["horn off", "other off", "pump off"]);
    });

    it("ends a Hand that was chosen just before Node-RED hung again", async () => {
      await rig.run(interlock({ modes: true }));
      await frozen(() => rig.advance(11_000));
      await rig.tell("lock", { mode: "hand" }, 200);
      await frozen(async () => assert.deepEqual(await movedWithin(11_000), ["pump on", "pump off"]));
    });

    it("gives a deploy 60 s", async () => {
      await rig.run(interlock());
      await rig.tell("lock", { payload: true });
      rig.client.hold();
      await frozen(async () => {
        assert.deepEqual(await movedWithin(59_000), ["pump on"]);
        assert.deepEqual(await movedWithin(2000), ["pump off"]);
      });
    });

    it("holds no stall of the whole computer against Node-RED", async () => {
      await rig.run(interlock());
      await rig.tell("lock", { payload: true });
      const heard = [];
      rig.plant.events.on({ hear: ({ name }) => void heard.push(name), failed: assert.fail }, { kinds: ["system"] });
      await frozen(async () => {
        await rig.advance(250);
        rig.clock.stall(120_000);
        await rig.advance(1);
      });
      await rig.advance(1000);
      assert.deepEqual([heard, rig.border.starts.length], [["stall"], 1]);
    });
  });

  describe("when Node-RED has not answered for an M1507's timeout", () => {
    const channels = {
      DO0: { onTimeout: "off", restore: true },
      DO1: { onTimeout: "on" },
      DO2: { onTimeout: "hold" },
      DO3: { onTimeout: "off", name: "valve" },
    };
    const MODULE = { id: "m", type: "m1507-aio", address: 3, action: "write", watchdogMs: 2000, channels };
    const relays = () => ["DO0", "DO1", "DO2", "DO3"].map((id) => Number(rig.tank.relay(id))).join("");

    it("puts the relays that messages switch in their timeout state, and restores none", async () => {
      await rig.set({ want: true }, 0);
      await rig.run(MODULE, interlock({ output: "valve", demandTag: "want" }));
      await rig.tell("m", { payload: { DO0: true, DO2: true } }, 1000);
      await frozen(async () => {
        await rig.advance(1900);
        assert.equal(relays(), "1011");
        await rig.advance(700);
        assert.equal(relays(), "0111");
        await rig.advance(5000);
        assert.equal(relays(), "0111");
      });
      await rig.advance(3000);
      assert.equal(relays(), "0011");
      assert.match(rig.logged("warn").join(), /did not answer for 2000 ms/);
    });

    for (const [settings, message] of [
      [{}, { payload: true }],
      [{ modes: true }, { mode: "hand" }],
    ]) {
      it(`also stops an interlock there that runs on ${JSON.stringify(message)}`, async () => {
        await rig.run(MODULE, interlock({ output: "valve", ...settings }));
        await rig.tell("lock", { ...message }, 1000);
        assert.equal(rig.tank.relay("DO3"), true);
        await frozen(() => rig.advance(2600));
        assert.equal(rig.tank.relay("DO3"), false);
      });
    }
  });

  describe("given a command that took more than 2 s on its way", () => {
    /** @returns the code of each message's fault */
    async function late(...messages: [string, object][]) {
      rig.border.holdRequests();
      const outcomes = messages.map(([id, message]) => rig.send(id, message));
      await rig.advance(2100);
      rig.border.holdRequests(false);
      await rig.advance(1000);
      return (await Promise.all(outcomes)).map(({ code }) => code);
    }

    it("sends its offs and none of its ons", async () => {
      await rig.run(WRITER);
      await rig.tell("write", { payload: { pump: true, horn: true } });
      rig.moved();
      const codes = await late(
        ["write", { payload: { pump: false, other: true } }],
        ["write", { payload: { horn: false } }],
      );
      assert.deepEqual(
        [codes, rig.moved()],
        [
          ["expired", undefined],
          ["pump off", "horn off"],
        ],
      );
    });

    it("does not let it replace an off that is still owed", async () => {
      await rig.run(WRITER);
      await rig.tell("write", { payload: { pump: true } });
      rig.relays.silent = true;
      await rig.tell("write", { payload: { pump: false } }, 3000);
      await late(["write", { payload: { pump: true } }]);
      rig.relays.silent = false;
      assert.deepEqual(await movedWithin(5000), ["pump on", "pump off"]);
    });

    it("sets no coil through a raw node", async () => {
      const extra = rig.add("S7244", 9);
      await rig.run({ id: "raw", type: "rs485-modbus", address: 9, fn: 5, register: 108 });
      assert.deepEqual([await late(["raw", { payload: true }]), extra.relay("DO1")], [["expired"], false]);
      await rig.tell("raw", { payload: true });
      assert.equal(extra.relay("DO1"), true);
    });

    const bypass = { tag: "a", ms: 60_000 };
    const starts = {
      "a true demand": [{}, { payload: true }],
      "a start": [{ startTag: "button" }, { start: true }],
      Hand: [{ modes: true }, { mode: "hand" }],
      Auto: [{ modes: true, demandTag: "want" }, { mode: "auto" }],
      "a bypass": [{ demandTag: "want", conditions: [{ ...needs("a"), bypass: true }] }, { bypass }],
      "a reset": [{ demandTag: "want", conditions: [needs("b", "latch")] }, { reset: true }],
    };
    for (const [what, [settings, message]] of Object.entries(starts)) {
      it(`refuses ${what}, which starts the relay when it is in time`, async () => {
        await rig.set({ want: true }, 0);
        await rig.run(interlock(settings));
        await rig.set({ b: true });
        assert.deepEqual([await late(["lock", { ...message }]), rig.moved()], [["expired"], []]);
        await rig.tell("lock", { ...message });
        assert.deepEqual(rig.moved(), ["pump on"]);
      });
    }

    it("obeys an Off beside a reset, and an acknowledgement beside an alarm's reset", async () => {
      await rig.run(interlock({ modes: true }), alarm({ latch: true }));
      await rig.tell("lock", { mode: "hand" });
      await rig.tap("a");
      const codes = await late(["lock", { mode: "off", reset: true }], ["alarm", { ack: true, reset: true }]);
      assert.deepEqual(
        [codes, rig.moved(), rig.last("alarm").state],
        [["expired", "expired"], ["pump on", "pump off"], "acked"],
      );
    });

    it("takes a value, which ages from when it was sent", async () => {
      await rig.run(byMessage({ maxAgeMs: 4000 }));
      assert.deepEqual([await late(["tag", { payload: true }]), rig.last("tag")], [[undefined], true]);
      await rig.advance(1000);
      assert.equal(rig.last("tag"), null);
    });
  });

  describe("while it applies a deploy", () => {
    /** Deploys the changed nodes, and keeps the plant from reading that. */
    function deployHeldUp(...flow) {
      events.once("flows:starting", () => rig.border.holdRequests());
      return rig.deploy([CONTACTS, ...flow], "nodes");
    }

    async function applyAfter(ms: number) {
      await rig.advance(ms);
      rig.border.holdRequests(false);
      await rig.advance(500);
    }

    const NEW = { ...WRITER, id: "new" };

    it("has messages wait, so that a name means what the deploy made it", async () => {
      await rig.run(WRITER);
      await deployHeldUp({ ...RELAYS, channels: { DO1: { name: "other" }, DO2: { name: "pump" } } }, WRITER);
      const outcome = rig.send("write", { payload: { pump: true } });
      await applyAfter(1000);
      assert.deepEqual(
        [(await outcome).code, rig.relays.relay("DO1"), rig.relays.relay("DO2")],
        [undefined, false, true],
      );
    });

    it("lets an on expire meanwhile, unless it is a new node's first", async () => {
      await rig.run(WRITER);
      await deployHeldUp(RELAYS, WRITER, NEW);
      const outcomes = [rig.send("write", { payload: { pump: true } }), rig.send("new", { payload: { other: true } })];
      await applyAfter(3000);
      assert.deepEqual(
        [(await Promise.all(outcomes)).map(({ code }) => code), rig.moved()],
        [["expired", undefined], ["other on"]],
      );
    });

    it("keeps the order between a new node and an old one", async () => {
      await rig.run(WRITER);
      await deployHeldUp(RELAYS, WRITER, NEW);
      void rig.send("new", { payload: { pump: true, other: true } });
      void rig.send("write", { payload: { pump: false } });
      await applyAfter(100);
      assert.deepEqual([rig.relays.relay("DO1"), rig.relays.relay("DO2")], [false, true]);
    });

    const interruptions = { "a second deploy": () => rig.redeploy(), "a shutdown": () => rig.shutDown() };
    for (const [what, interrupt] of Object.entries(interruptions)) {
      it(`loses no waiting off to ${what}`, async () => {
        await rig.run(WRITER);
        await rig.tell("write", { payload: { pump: true } });
        await deployHeldUp(RELAYS, WRITER, NEW);
        void rig.send(what === "a shutdown" ? "write" : "new", { payload: { pump: false } });
        rig.clock.at(rig.clock.now() + 500, () => rig.border.holdRequests(false));
        await interrupt();
        assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
      });
    }

    it("gives the new node an alarm's transition that was on its way to the old", async () => {
      await rig.run(alarm());
      await frozen(async () => {
        await rig.set({ a: true }, 200);
        await rig.deploy([CONTACTS, RELAYS, alarm()]);
      });
      await rig.advance(500);
      assert.deepEqual(
        rig.payloads("alarm").map(({ state }) => state),
        ["unacked"],
      );
    });
  });
});
