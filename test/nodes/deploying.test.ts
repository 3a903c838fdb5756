import assert from "node:assert/strict";
import { BUS, FlowRig } from "../support/flow-rig";

const node = (id, more = {}) => ({ id, type: "s7244-io", address: 1, ...more });
const writer = (more = {}) => node("w", { action: "write", ...more });
const relaysOf = (module) => module.terminals.relays.map((id) => Number(module.relay(id))).join("");

describe("deploys and settings", () => {
  let rig;
  let module;
  beforeEach(() => {
    rig = new FlowRig();
    module = rig.add("S7244", 1);
  });
  afterEach(FlowRig.stop);

  it("keep the port open and the relays still through fifty redeploys of every kind", async () => {
    const flow = (round) => [
      node("r", { name: `round ${round}`, pollMs: 10 }),
      writer({ channels: { DO1: { onStop: "off" } } }),
    ];
    await rig.start(flow(0));
    await rig.ask("w", { payload: { DO1: true } });
    for (let round = 1; round <= 50; round++)
      await rig.deploy(flow(round), ["full", "flows", "nodes"][round % 3], round % 30);
    assert.deepEqual(
      [rig.transcript.writes, rig.adapters.length, rig.adapter.connections, rig.logged()],
      [["1 coils 108=1"], 1, 1, []],
    );
    await rig.shutDown();
    assert.deepEqual([rig.adapter.isOpen, rig.clock.pendingTimers], [false, 0]);
  });

  it("call done once for each message that a deploy cuts into, cancel an unsent on, and still send an off", async () => {
    module.setRelay("DO2", true);
    const flow = [writer(), node("r", { pollMs: 0 })];
    await rig.start(flow);
    module.replyDelayMs = 60;
    const pending = [rig.send("r")];
    await rig.advance(10);
    pending.push(rig.send("r"), rig.send("w", { payload: { DO1: true } }), rig.send("w", { payload: { DO2: false } }));
    await rig.deploy(flow, "full", 3000);
    assert.deepEqual(
      (await Promise.all(pending)).map(({ code }) => code),
      ["cancelled", "cancelled", "cancelled", undefined],
    );
    assert.deepEqual([relaysOf(module), rig.dones.filter(({ id }) => id === "r" || id === "w").length], ["0000", 4]);
  });

  const onStop = { DO1: { onStop: "off" }, DO2: { onStop: "hold" }, DO4: { onStop: "off" } };
  for (const [event, act, open] of [
    ["its write node is deleted", () => rig.deploy([node("r", { channels: onStop })], "nodes"), true],
    ["its write node gets a bad setting", () => rig.deploy([writer({ channels: onStop, pollMs: -1 })]), true],
    ["every node of the bus is disabled", () => rig.deploy([writer({ channels: onStop, d: true })]), false],
    ["Node-RED shuts down", () => rig.shutDown(), false],
  ]) {
    it(`obey onStop when ${event}${open ? "" : ", and release the port"}`, async () => {
      await rig.start([node("r", { channels: onStop }), writer({ channels: onStop })]);
      await rig.ask("w", { payload: { DO1: 1, DO2: 1, DO3: 1, DO4: 1 } });
      await act();
      if (event !== "Node-RED shuts down") await rig.advance(500);
      assert.deepEqual([relaysOf(module), rig.adapter.isOpen], ["0110", open]);
    });
  }

  it("say so when the last off could not be sent, and do not hold up the shutdown", async () => {
    await rig.start([writer({ channels: onStop })]);
    module.silent = true;
    const since = rig.clock.now();
    await rig.shutDown();
    assert.ok(rig.clock.now() - since < 3200);
    assert.match(rig.logged("error").join(), /did not confirm the "off" for DO1, DO4/);
  });

  it("leave nothing running, at whatever moment of its first contact a module is let go", async () => {
    rig.add("M1507", 2);
    const channels = Object.fromEntries(["DO0", "DO1", "DO2", "DO3"].map((id) => [id, { onTimeout: "hold" }]));
    const stays = node("r", { pollMs: 0 });
    await rig.start([stays]);
    for (let ms = 0; ms < 600; ms += 13) {
      await rig.deploy(
        [stays, { id: "m", type: "m1507-aio", address: 2, watchdogMs: 30_000 + ms, channels }],
        "nodes",
        ms,
      );
      await rig.deploy(ms % 2 ? [stays] : [], "nodes", 500);
      rig.transcript.clear();
      await rig.advance(60_000);
      // A module that stays is asked every 10 s whether it is still there.
      const left = ms % 2 ? [Array(6).fill("1 read 108+1"), 1] : [[], 0];
      assert.deepEqual([rig.transcript.lines, rig.clock.pendingTimers], left, `after ${ms} ms`);
    }
  });

  it("move to another port, and take a new baud rate on the open one", async () => {
    rig.add("S7244", 1, { baudRate: 19200 }).setInput("DI1", true);
    await rig.start([node("r", { channel: "DI1" })]);
    await rig.deploy([{ ...BUS, baudRate: "19200" }, node("r", { channel: "DI1" })], "nodes", 1000);
    assert.deepEqual([rig.payloads("r").at(-1), rig.adapters.length], [true, 1]);
    await rig.deploy([{ ...BUS, port: "COM3" }, node("r", { channel: "DI1" })], "nodes", 1000);
    assert.deepEqual([rig.payloads("r").at(-1), rig.adapters.map(({ isOpen }) => isOpen)], [false, [false, true]]);
  });

  it("refuse a second bus on one port, naming the first", async () => {
    await rig.start([{ ...BUS, name: "Cellar" }, { ...BUS, id: "twin" }, node("a"), node("b", { bus: "twin" })]);
    const { error } = await rig.ask("b");
    assert.deepEqual([error.code, rig.adapters.length, rig.status.get("a").fill], ["port-locked", 1, "green"]);
    assert.match(error.message, /already belongs to the bus "Cellar"/);
  });

  for (const [bad, words] of [
    [{ address: "" }, /Address is missing/],
    [{ address: "${UNSET_ADDRESS}" }, /variable "\$\{UNSET_ADDRESS\}" is not set/],
    [{ address: 256 }, /Address cannot be 256/],
    [{ bus: "" }, /bus is missing/],
    [{ bus: "portless" }, /Bus: Port is missing/],
    [{ action: "toggle" }, /Action cannot be "toggle"/],
    [{ channel: "D01" }, /no channel "D01"/],
    [{ channel: "DI1", action: "write" }, /no relay "DI1"/],
    [{ channels: { DI9: {} } }, /has no "DI9"/],
    [{ channels: { DI1: { debounce: 5 } } }, /DI1 has no "debounce"/],
    [{ channels: "DI1" }, /cannot be "DI1"/],
    [{ channels: { DI1: { name: "a" }, DI2: { name: "A" } } }, /already means DI1/],
  ]) {
    it(`turn a node with ${JSON.stringify(bad)} red, and leave the others working`, async () => {
      await rig.start([BUS, { id: "portless", type: "rs485-bus" }, node("bad", bad), node("good")]);
      assert.equal(rig.status.get("bad").fill, "red");
      assert.match(rig.status.get("bad").text, words);
      assert.deepEqual(
        [(await rig.ask("bad", { payload: true })).code, (await rig.ask("good")).code, rig.logged("error").length],
        ["bad-setting", undefined, 1],
      );
    });
  }

  it("take numbers from variables", async () => {
    await rig.start([
      { id: "own", type: "tab", env: [{ name: "UNIT", type: "str", value: "1" }] },
      node("r", { z: "own", address: "${UNIT}", channels: { DI1: { invert: "true" } }, channel: "DI1" }),
    ]);
    assert.deepEqual(rig.payloads("r"), [true]);
  });

  it("obey only off, write no parameter and send no value while two nodes disagree", async () => {
    module.setRelay("DO2", true);
    const other = node("r", {
      name: "Other",
      channels: { DO1: { name: "pump", pulseMs: 9 }, DI1: { name: "door" }, DO2: { name: "fan" } },
    });
    const flow = [other, writer({ name: "Mine", channels: { DO2: { name: "pump" } } })];
    await rig.start(flow);
    assert.deepEqual(
      [rig.status.get("r").fill, rig.status.get("w").fill, rig.sent("r"), rig.plant.tags.read("door").value],
      ["red", "red", [], undefined],
    );
    assert.match(rig.logged("error")[0], /disagree on channels\.DO2\.name: "Other" has "fan" and "Mine" has "pump"/);
    assert.deepEqual(
      [(await rig.ask("r")).code, (await rig.ask("w", { payload: { DO3: true } })).code],
      ["conflict", "conflict"],
    );
    assert.equal((await rig.ask("w", { payload: { pump: false } })).error, undefined);
    assert.deepEqual(rig.transcript.writes, ["1 coils 109=0"]);
    await rig.deploy([other, writer()], "nodes", 1000);
    assert.deepEqual(
      [rig.status.get("r").fill, module.peek(116), rig.plant.tags.read("door").value, rig.payloads("r", 2).at(-1)],
      ["green", 9, false, { online: true }],
    );
  });

  it("show an error on both nodes when they disagree on the model", async () => {
    await rig.start([writer(), node("r", { type: "m7116-di" })]);
    for (const id of ["w", "r"]) assert.equal(rig.status.get(id).text, "Address 1 is named as both S7244 and M7116.");
    assert.deepEqual(
      [(await rig.ask("w", { payload: { DO1: true } })).code, (await rig.ask("w", { payload: { DO1: false } })).code],
      ["conflict", undefined],
    );
  });

  it("speak Chinese when Node-RED does", async () => {
    rig.options.settings = { lang: "zh-CN" };
    await rig.start([node("r", { address: 2 })], 2000);
    assert.equal(rig.status.get("r").text, "无应答");
    assert.match((await rig.ask("r")).error.message, /地址 2.*无应答/);
  });
});
