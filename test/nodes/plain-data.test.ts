import assert from "node:assert/strict";
import { EventEmitter } from "node:events";
import { SerialPort } from "serialport";
import { partsOf } from "../../lib/plant/parts";
import manifest from "../../package.json";
import { request } from "../release/scenes/admin";
import { alarm, CONTACTS, ControlRig, interlock, needs, RELAYS, TANK } from "../support/control-rig";
import { BUS } from "../support/flow-rig";
import { HoledDevice } from "../support/holed-device";

const SPEED = { name: "speed", table: "holding", register: 16, write: true };
const FLOW = [
  BUS,
  { id: "demo", type: "rs485-bus", transport: "simulator" },
  { id: "no-port", type: "rs485-bus" },
  CONTACTS,
  { ...RELAYS, onLost: "null" },
  TANK,
  { id: "doors", type: "m7116-di", bus: "demo", address: 1, channels: { DI1: { name: "gate" } } },
  { id: "write", type: "s7244-io", address: 2, action: "write" },
  { id: "settings", type: "rs485-settings", model: "M7116", channels: { DI16: { name: "last" } } },
  { id: "named", type: "m7116-di", address: 4, moduleSettings: "settings", pollMs: 0 },
  { id: "faulty", type: "s7244-io", address: 2, pollMs: "soon" },
  { id: "busless", type: "s7244-io", bus: "no-port", address: 1 },
  { id: "raw", type: "rs485-modbus", bus: "demo", address: 9, fn: 3, register: 0 },
  { id: "device", type: "rs485-device", address: 7, action: "write", points: [SPEED] },
  { id: "setpoint", type: "io-tag", name: "Limit", kind: "number", stored: true, initial: 1 },
  { id: "logic", type: "io-logic", name: "Either", conditions: [{ tag: "a" }] },
  { id: "counter", type: "io-counter", name: "Closures", source: "a" },
  { id: "duty", type: "io-duty", name: "Pumps", stages: [{ tag: "Either" }] },
  { id: "formula", type: "io-formula", name: "Twice", formula: "2 * Limit" },
  { id: "sequence", type: "io-sequence", name: "Wash", steps: [{ name: "Fill", forMs: 1000 }], demandTag: "a" },
  { id: "page", type: "io-panel" },
  { id: "events", type: "io-events", history: true },
  { id: "figures", type: "rs485-diagnostics", trace: true },
  { id: "sim", type: "rs485-sim", tag: "gate" },
  { id: "test", type: "io-test" },
  interlock({ conditions: [needs("a")] }),
  alarm({ wires: [[], ["caught"]] }),
  alarm({ id: "bad-alarm", name: "Bad", source: "nothing" }),
];

/** Messages may hold anything, and none of it may reach the plant. */
const LIVE = { work: () => undefined, emitter: new EventEmitter() };

describe("the plant's interface", () => {
  afterEach(ControlRig.stop);

  it("carries only plain data, for every node type and every call", async () => {
    const rig = new ControlRig({ border: { compares: true, separate: true } });
    rig.add("M7116", 4);
    rig.wire.add(new HoledDevice(7));
    await rig.start(FLOW);
    const within = { stationId: "", reach: "plant" } as const;
    const ignore = () => undefined;
    rig.client.add(
      "page",
      { id: "shown", within, listed: ["a"], hidden: [] },
      { view: ignore, changed: ignore },
      assert.fail,
    );
    await rig.advance(10);

    await rig.set({ a: true });
    const codes = [];
    for (const [id, message] of [
      ["contacts", {}],
      ["write", { payload: { other: true }, user: LIVE }],
      ["write", { payload: { pump: true }, _client: LIVE }],
      ["write", { payload: LIVE, rs485: { ...rig.sent("relays")[0].rs485, ...LIVE } }],
      ["lock", { payload: true, rs485: { ...rig.sent("relays")[0].rs485, ...LIVE } }],
      ["lock", { payload: LIVE, rs485: rig.sent("relays")[0].rs485 }],
      ["events", { list: "tags" }],
      ["events", { history: { tags: "a" } }],
      ["alarm", { ack: true, list: true }],
      ["raw", {}],
      ["figures", {}],
      ["sim", { payload: true }],
      ["sim", { payload: LIVE }],
      ["busless", {}],
      ["device", { payload: { speed: 3 } }],
      ["setpoint", { payload: 2, user: LIVE }],
      ["counter", { preset: 5 }],
    ] as const)
      codes.push((await rig.ask(id, { ...message, ...LIVE })).code ?? "ok");
    assert.equal(
      codes.join(" "),
      "ok ok blocked bad-command ok bad-command ok ok ok ok ok ok bad-command bad-setting ok ok ok",
    );

    const call = async (line: string, body?: object) => {
      const [method, path] = line.split(" ");
      const reply = await request(rig, method, path, body);
      assert.equal(reply.status, 200, `${line}: ${JSON.stringify(reply.body)}`);
      return reply.body;
    };
    const { list } = SerialPort.binding;
    SerialPort.binding.list = async () => [{ path: "COM77" }];
    await call("GET ports").finally(() => (SerialPort.binding.list = list));
    await call("GET ports/names");
    const { buses } = await call("GET buses");
    await call(`GET trace?bus=${encodeURIComponent(buses[0].key)}`);
    await call("GET buses/bus/modules/M1507/3");
    await rig.query("page.changes", "shown");
    await rig.query("page.limits", "shown", "level");
    await rig.query("history.state");
    await rig.query("history.recent", ["lock"]);
    for (const path of ["control", "journal", "journal/frequent", "journal/state"]) await call(`GET ${path}`);
    await call("POST tags/present", { tags: [{ stationId: "tab", name: "Alarm", id: "alarm" }] });
    await call("POST journal/retention", { days: 30, megabytes: 5 });
    await call("POST alarms/alarm/acknowledge");
    const lease = `loans/${(await call("POST loans", { ...BUS, port: "${PORT}" })).id}`;
    const demo = `loans/${(await call("POST loans", FLOW[1])).id}`;
    const masks = Object.fromEntries(["DO0", "DO1", "DO2", "DO3"].map((id) => [id, { onTimeout: "off" }]));
    await call(`GET ${lease}/modules/S7244/1`);
    await call(`POST ${lease}/modules/S7244/1/relay`, { channel: "DO1", value: true });
    await call(`POST ${lease}/modules/S7244/1/read-parameters`, {});
    await call(`POST ${lease}/modules/M7116/4/line`, { address: 5 });
    await call(`POST ${lease}/scan`, { first: 5, last: 5 });
    await rig.advance(3000);
    await call(`GET ${lease}`);
    await call(`POST ${demo}/modules/M1507/3/input`, { channel: "AI0", value: 0.5 });
    await call(`POST ${demo}/modules/M1507/3/write-parameters`, { watchdogMs: 2000, channels: masks });
    await call(`POST ${demo}/modules/M1507/3/watchdog-test`, {});
    await call(`DELETE ${demo}/task`);
    const points = [{ name: "fan", table: "coil", register: 0, write: true }, SPEED];
    await call(`POST ${demo}/modules/Modbus%20device/8/points`, { points });
    await call(`POST ${demo}/modules/Modbus%20device/8/relay`, { channel: "fan", register: 0, value: false });
    await call(`POST ${demo}/modules/Modbus%20device/8/number`, { channel: "speed", register: 16, value: 5 });
    for (const path of [lease, demo]) await call(`DELETE ${path}`);
    assert.equal((await request(rig, "GET", lease)).status, 404);

    rig.relays.silent = true;
    await rig.advance(5000);
    await rig.deploy([CONTACTS], "full", 5000);
    await call("DELETE unsent-offs");
    await call("POST clock/accept");
    await rig.shutDown();

    const { offences, requests, news } = rig.border;
    const { nodes, commands, queries } = partsOf(rig.plant);
    const used = requests.flatMap(({ name, document }) => name ?? document?.nodes.map(({ kind }) => kind) ?? []);
    assert.deepEqual(offences, []);
    assert.deepEqual(new Set(FLOW.map(({ type }) => type)), new Set(Object.keys(manifest["node-red"].nodes)));
    // It takes and gives nothing, and only Stop Flows sends it.
    assert.deepEqual(
      Object.keys({ ...nodes, ...commands, ...queries }).filter((name) => !used.includes(name)),
      ["offs.resume"],
    );
    const told = news.map(({ type, name }) => name ?? type);
    for (const name of ["state", "health", "summary", "updated", "event", "view", "unsent-offs", "ping"])
      assert.ok(told.includes(name), name);
  });

  it("is watched by a check that finds live objects", async () => {
    const rig = new ControlRig({ border: { compares: true } });
    await rig.run();
    await rig.query("block.find", "alarm", "a", LIVE.emitter);
    assert.equal(rig.border.offences.length, 1);
  });
});
