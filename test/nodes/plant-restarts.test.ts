// The plant's process dies or hangs, and Node-RED starts another.
import assert from "node:assert/strict";
import { writerThread } from "../../lib/store/writer-thread";
import { request } from "../release/scenes/admin";
import { CONTACTS, ControlRig, interlock, needs, RELAYS } from "../support/control-rig";

const WRITER = { id: "write", type: "s7244-io", address: 2, action: "write" };
const wanted = (more?) => interlock({ demandTag: "want", ...more });

describe("a plant whose process ends", () => {
  let rig: ControlRig;
  beforeEach(async () => {
    rig = new ControlRig({ border: { separate: true, delayMs: () => 1 } });
    await rig.set({ a: true, want: true }, 0);
  });
  afterEach(ControlRig.stop);

  const movedWithin = async (ms: number) => (await rig.advance(ms), rig.moved());

  /** To a test the real disk takes no time. */
  function kill() {
    writerThread["finish"]();
    rig.border.kill();
  }

  /** Kills it, and the next one too. No plant then runs for a second. */
  async function crashTwice() {
    rig.border.crashesAtStart = true;
    kill();
    await rig.advance(10);
  }

  it("is started again at once, takes a running relay over and keeps a latch", async () => {
    const second = wanted({ id: "two", name: "Two", output: "other", conditions: [needs("b", "latch")] });
    await rig.run(wanted(), second);
    await rig.set({ b: true });
    kill();
    assert.deepEqual(await movedWithin(3000), ["pump on"]);
    assert.deepEqual([rig.border.starts.length, rig.last().on, rig.last("two").latched], [2, true, true]);
    assert.deepEqual(
      rig.payloads("contacts", 2).map(({ online, code }) => code ?? online),
      [true, "process-lost", true],
    );
    assert.deepEqual([rig.status.get("lock").fill, rig.status.get("contacts").fill], ["green", "green"]);
  });

  it("is said to have been restarted, by the diagnostics, the sidebar and the journal", async () => {
    await rig.run({ id: "figures", type: "rs485-diagnostics" });
    const hints = async () => (await rig.ask("figures")).msg.payload.hints.map(({ code }) => code);
    assert.deepEqual(await hints(), []);
    kill();
    await rig.advance(1000);
    assert.deepEqual(await hints(), ["restarted"]);
    assert.match((await request(rig, "GET", "buses")).body.buses[0].hints[0].text, /restarted once .*: it was killed/);
    assert.match((await rig.query("journal.rows", { name: "restart" }))[0].text.en, /because it was killed/);
  });

  it("is given no old command, but the offs that were on their way", async () => {
    await rig.run(WRITER, wanted({ output: "horn" }));
    await rig.tell("write", { payload: { pump: true } });
    rig.moved();
    rig.border.holdRequests();
    const outcomes = [
      rig.send("write", { payload: { pump: false, other: true } }),
      rig.send("lock", { payload: false }),
    ];
    await rig.advance(100);
    kill();
    assert.deepEqual((await movedWithin(3000)).sort(), ["horn off", "pump off"]);
    assert.deepEqual(
      (await Promise.all(outcomes)).map(({ code }) => code),
      ["process-lost", "process-lost"],
    );
  });

  const unconfirmed = {
    "a message": () => rig.tell("write", { payload: { other: false } }, 3000),
    "a deploy that deleted its node": () => rig.deploy([CONTACTS], "full", 3000),
  };
  for (const [what, giveOff] of Object.entries(unconfirmed)) {
    it(`hands the next one the off that a silent module still owes for ${what}`, async () => {
      await rig.run({ ...WRITER, channels: { DO2: { onStop: "off" } } });
      await rig.tell("write", { payload: { other: true } });
      rig.relays.silent = true;
      await giveOff();
      for (let kills = 0; kills < 2; kills++) {
        kill();
        await rig.advance(61_000);
      }
      rig.relays.silent = false;
      assert.deepEqual(await movedWithin(12_000), ["other on", "other off"]);
    });
  }

  it("does not hand on an off that a confirmed on has followed", async () => {
    await rig.run(WRITER);
    for (let round = 0; round < 5; round++) {
      // One round or another has its off on the wire at a ping.
      await rig.advance(61_000 + 50 * round);
      for (const pump of [false, true, false, true]) await rig.ask("write", { payload: { pump } });
      rig.moved();
      kill();
      assert.deepEqual(await movedWithin(1000), []);
    }
  });

  it("hands on a kept off whose module has never answered the plant that had it", async () => {
    await rig.run(WRITER);
    await rig.tell("write", { payload: { pump: true } });
    rig.relays.silent = true;
    rig.border.holdRequests();
    void rig.send("write", { payload: { pump: false } });
    for (let kills = 0; kills < 2; kills++) {
      kill();
      await rig.advance(61_000);
    }
    rig.relays.silent = false;
    assert.deepEqual(await movedWithin(12_000), ["pump on", "pump off"]);
  });

  it("says of a command whether its off is kept, and tells io-events of the restart", async () => {
    const setpoint = { id: "set", type: "io-tag", name: "Enable", kind: "boolean", stored: true, initial: true };
    await rig.run(WRITER, setpoint, { id: "events", type: "io-events", kinds: ["system"] });
    rig.border.holdRequests();
    const outcomes = [rig.send("write", { payload: { pump: false } }), rig.send("set", { payload: false })];
    await rig.advance(100);
    kill();
    await rig.advance(1000);
    const [off, value] = (await Promise.all(outcomes)).map(({ error }) => error.message);
    assert.match(off, /"off" in this command is kept/);
    assert.match(value, /is not kept/);
    assert.deepEqual(
      rig.sent("events").map(({ topic }) => topic),
      ["start", "restart", "start"],
    );
  });

  it("is ended when it has been silent for 5 s, and not during a deploy", async () => {
    await rig.run();
    rig.border.holdRequests();
    await rig.advance(4900);
    assert.equal(rig.border.starts.length, 1);
    await rig.advance(1000);
    assert.equal(rig.border.starts.length, 2);
    rig.border.holdRequests();
    await rig.deploy([CONTACTS], "nodes", 59_000);
    assert.equal(rig.border.starts.length, 2);
    await rig.advance(2000);
    assert.match(rig.client.restarts.why.en, /did not answer for 60 s/);
  });

  it("switches off the relay of an interlock that the last deploy deleted, if it died before it knew", async () => {
    await rig.run(wanted());
    rig.border.holdRequests();
    await rig.redeploy();
    kill();
    assert.deepEqual(await movedWithin(3000), ["pump on", "pump off"]);
  });

  it("leaves a shutdown's offs to Node-RED, if it dies before it has sent them", async () => {
    await rig.run(wanted());
    rig.border.holdRequests();
    rig.border.crashesAtStart = true;
    rig.clock.at(rig.clock.now() + 100, kill);
    await rig.shutDown();
    assert.deepEqual(rig.moved(), ["pump on", "pump off"]);
  });

  describe("and whose successor fails too", () => {
    it("has Node-RED send a shutdown's offs, and start nothing", async () => {
      const writer = { ...WRITER, channels: { DO2: { onStop: "off" } } };
      await rig.run(
        writer,
        wanted(),
        wanted({ id: "idle", name: "Idle", output: "relays/DO4", conditions: [needs("b")] }),
      );
      await rig.tell("write", { payload: { other: true, horn: true } });
      rig.moved();
      await crashTwice();
      await rig.set({ b: true });
      assert.deepEqual((await movedWithin(30_000)).sort(), ["other off", "pump off"]);
    });

    it("starts no latched relay in Node-RED, though a document throws there too", async () => {
      const latched = wanted({ conditions: [needs("b", "latch")] });
      await rig.run(latched);
      await rig.set({ b: true });
      rig.border.holdRequests();
      await rig.redeploy(latched, WRITER);
      rig.options.onPlant = ({ values }) => {
        let documents = 0;
        values.apply = () => {
          if (++documents === 2) throw new Error("a bug");
        };
      };
      await crashTwice();
      assert.deepEqual(await movedWithin(900), []);
      assert.match(rig.generalLog.join(), /a bug/);
    });

    it("does not bring back a relay that an M1507's timeout has switched off", async () => {
      const off = { onTimeout: "off" };
      const channels = { DO0: off, DO1: { ...off, name: "dose" }, DO2: off, DO3: off };
      const moves = [];
      rig.tank.relayMoved.on(({ id, on }) => id === "DO0" && moves.push(on));
      await rig.run(
        { id: "m", type: "m1507-aio", address: 3, action: "write", watchdogMs: 500, channels },
        wanted({ output: "dose" }),
      );
      await rig.tell("m", { payload: { DO0: true } });
      // Node-RED is busy, and learns of the first failure only after the timeout.
      rig.border.freezeNodeRed();
      await crashTwice();
      await rig.advance(1000);
      rig.border.freezeNodeRed(false);
      await rig.advance(100);
      assert.equal(rig.tank.relay("DO0"), false);
      const before = [...moves];
      await rig.advance(20_000);
      assert.deepEqual([before[0], moves], [true, before]);
    });

    it("sends a kept off to the module that it was meant for, though a deploy has moved its node", async () => {
      const ninth = rig.add("S7244", 9);
      const writer = (address, id = "write") => ({ ...WRITER, id, address, channel: "DO1" });
      await rig.run(writer(2), writer(9, "ninth"));
      for (const id of ["write", "ninth"]) await rig.tell(id, { payload: true });
      await crashTwice();
      await rig.advance(300);
      await rig.ask("write", { payload: false });
      await rig.deploy([CONTACTS, RELAYS, writer(9)], "full", 0);
      rig.border.crashesAtStart = false;
      // One more plant ends when it has applied the deploy, and before it has sent anything.
      const stopKilling = rig.client.onApplied(() => (stopKilling(), kill()));
      await rig.deploy([CONTACTS, RELAYS, writer(9)], "nodes", 10_000);
      assert.deepEqual([rig.relays.relay("DO1"), ninth.relay("DO1")], [false, true]);
    });

    it("keeps the stop of an interlock that was deployed meanwhile", async () => {
      await rig.run();
      await crashTwice();
      await rig.redeploy(wanted());
      await rig.ask("lock", { payload: false });
      rig.border.crashesAtStart = false;
      assert.deepEqual([await movedWithin(8000), rig.status.get("lock").fill === "red"], [[], false]);
    });

    it("has Node-RED send the offs again, if a plant has run meanwhile", async () => {
      await rig.run(wanted());
      await crashTwice();
      await rig.advance(500);
      rig.border.crashesAtStart = false;
      while (rig.border.starts.length < 3) await rig.advance(0.5);
      // This plant applies its document when it has stopped sending to Node-RED, which so never hears of that.
      rig.border.freezeNodeRed();
      rig.border.holdRequests();
      await rig.advance(600);
      rig.border.holdRequests(false);
      await rig.advance(2000);
      await crashTwice();
      rig.border.freezeNodeRed(false);
      assert.deepEqual(await movedWithin(1000), ["pump on", "pump off", "pump on", "pump off"]);
    });

    it("has a kept off sent and a kept Off stored, if a shutdown comes before the next try", async () => {
      const flow = [WRITER, wanted({ modes: true })];
      await rig.run(...flow);
      await rig.tell("lock", { mode: "auto" });
      await rig.tell("write", { payload: { other: true } });
      await crashTwice();
      await rig.advance(300);
      await rig.ask("write", { payload: { other: false } });
      await rig.ask("lock", { mode: "off" });
      rig.border.crashesAtStart = false;
      await rig.restart(...flow);
      assert.deepEqual([rig.moved(), rig.last().mode], [["pump on", "other on", "pump off", "other off"], "off"]);
    });

    it("is tried again after growing pauses, of a minute at most", async () => {
      await rig.run();
      await crashTwice();
      await rig.advance(200_000);
      const { starts } = rig.border;
      const pauses = starts.slice(2).map((time, index) => Math.round((time - starts[index + 1]) / 1000));
      assert.deepEqual(pauses, [1, 2, 4, 8, 16, 32, 60, 60]);
    });

    it("turns nodes red, sends their messages to Catch, and keeps an off for the next try", async () => {
      await rig.start([{ ...CONTACTS, onLost: "null" }, RELAYS, WRITER, wanted({ output: "horn" })]);
      await rig.tell("write", { payload: { pump: true } });
      await crashTwice();
      await rig.advance(500);
      rig.moved();
      const codes = [];
      for (const payload of [{ pump: false }, { other: true }]) codes.push((await rig.ask("write", { payload })).code);
      assert.deepEqual(codes, ["process-lost", "process-lost"]);
      for (const id of ["write", "lock"])
        assert.deepEqual([rig.status.get(id).fill, rig.text(id)], ["red", "I/O process stopped"]);
      assert.deepEqual([rig.last("contacts"), rig.sent("contacts").at(-1).quality], [null, "bad"]);
      assert.deepEqual(await movedWithin(2000), ["pump off"]);
      rig.border.crashesAtStart = false;
      assert.deepEqual(await movedWithin(5000), ["horn on"]);
      assert.deepEqual([rig.status.get("lock").fill, rig.last("contacts").a], ["green", true]);
    });

    it("refuses the messages of a node that is deployed meanwhile, whose channel it cannot know", async () => {
      await rig.run(WRITER);
      await rig.tell("write", { payload: { other: true } });
      await crashTwice();
      await rig.redeploy({ ...WRITER, channel: "pump" });
      assert.deepEqual(
        [(await rig.ask("write", { payload: false })).code, rig.status.get("write").fill],
        ["process-lost", "red"],
      );
      rig.border.crashesAtStart = false;
      assert.deepEqual(await movedWithin(5000), ["other on"]);
    });
  });
});

describe("a host that starts no process", () => {
  afterEach(ControlRig.stop);

  it("runs the plant inside Node-RED", async () => {
    const rig = new ControlRig({ border: { refuses: true } });
    await rig.run(interlock());
    await rig.tell("lock", { payload: true });
    assert.deepEqual([rig.moved(), rig.client.restarts], [["pump on"], undefined]);
    assert.match(rig.generalLog.join(), /could not be started \(not allowed\)/);
  });
});
