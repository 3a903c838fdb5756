import assert from "node:assert/strict";
import { EventEmitter } from "node:events";
import { SerialPort } from "serialport";
import { Fault } from "../../lib/base/fault";
import manifest from "../../package.json";
import { request } from "../release/scenes/admin";
import { alarm, CONTACTS, ControlRig, interlock, needs, RELAYS, TANK } from "../support/control-rig";
import { BUS } from "../support/flow-rig";
import { HoledDevice } from "../support/holed-device";
import { CloningBorder } from "../support/plain-data";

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
  { id: "faulty", type: "s7244-io", address: 2, pollMs: "soon" },
  { id: "busless", type: "s7244-io", bus: "no-port", address: 1 },
  { id: "raw", type: "rs485-modbus", bus: "demo", address: 9, fn: 3, register: 0 },
  { id: "device", type: "rs485-device", address: 7, action: "write", points: [SPEED] },
  { id: "setpoint", type: "io-tag", name: "Limit", kind: "number", stored: true, initial: 1 },
  { id: "logic", type: "io-logic", name: "Either", conditions: [{ tag: "a" }] },
  { id: "counter", type: "io-counter", name: "Closures", source: "a" },
  { id: "duty", type: "io-duty", name: "Pumps", stages: [{ tag: "Either" }] },
  { id: "page", type: "io-panel" },
  { id: "events", type: "io-events" },
  { id: "figures", type: "rs485-diagnostics", trace: true },
  { id: "sim", type: "rs485-sim", tag: "gate" },
  interlock({ conditions: [needs("a")] }),
  alarm({ wires: [[], ["caught"]] }),
  alarm({ id: "bad-alarm", name: "Bad", source: "nothing" }),
];

/** Messages may hold anything, and none of it may reach the plant. */
const LIVE = { work: () => undefined, emitter: new EventEmitter() };

describe("the plant's interface", () => {
  afterEach(ControlRig.stop);

  it("carries only plain data, for every node type and every call", async () => {
    const border = new CloningBorder();
    const rig = new ControlRig({ around: border.around });
    rig.add("M7116", 4);
    rig.wire.add(new HoledDevice(7));
    await rig.start(FLOW);
    const events = [];
    border.around(rig.api).events.on({ hear: (event) => void events.push(event), failed: assert.fail });

    const within = { stationId: "", reach: "plant" };
    border.around(rig.api).tags.list(within);
    border.around(rig.api).tags.keysOf(["a"], within);
    border.around(rig.api).modules.offeredRelays(within);
    border.around(rig.api).tags.devices(within);
    border.around(rig.api).blocks.reports("alarm", border.around(rig.api).blocks.ids("alarm"));

    const { journal } = border.around(rig.api);
    journal.open({ folder: undefined, readOnly: true });
    journal.onAppended(() => journal.state());
    await journal.query({});
    await journal.frequent({});
    await journal.keep({ days: 30, megabytes: 5 }, "ann");

    await rig.set({ a: true });
    const codes = [];
    for (const [id, message] of [
      ["contacts", {}],
      ["write", { payload: { other: true }, user: LIVE }],
      ["write", { payload: { pump: true }, _client: LIVE }],
      ["write", { payload: LIVE, rs485: { ...rig.sent("relays")[0].rs485, ...LIVE } }],
      ["lock", { payload: true, rs485: { ...rig.sent("relays")[0].rs485, ...LIVE } }],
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
    assert.equal(codes.join(" "), "ok ok blocked bad-command ok ok ok ok ok bad-command bad-setting ok ok ok");

    const call = async (line: string, body?: object) => {
      const [method, path] = line.split(" ");
      const reply = await request(rig, method, path, body);
      assert.equal(reply.status, 200, `${line}: ${JSON.stringify(reply.body)}`);
      return reply.body;
    };
    const { list } = SerialPort.binding;
    SerialPort.binding.list = async () => [{ path: "COM77" }];
    await request(undefined, "GET", "ports").finally(() => (SerialPort.binding.list = list));
    const { buses } = await call("GET buses");
    await call(`GET trace?bus=${encodeURIComponent(buses[0].key)}`);
    await call("GET buses/bus/modules/M1507/3");
    await call("GET control");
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
    const points = [{ name: "fan", table: "coil", register: 0, write: true }];
    await call(`POST ${demo}/modules/Modbus%20device/8/points`, { points });
    await call(`POST ${demo}/modules/Modbus%20device/8/relay`, { channel: "fan", register: 0, value: false });
    for (const path of [lease, demo]) await call(`DELETE ${path}`);

    rig.relays.silent = true;
    await rig.advance(5000);
    await rig.deploy([CONTACTS], "full", 5000);
    await call("DELETE unsent-offs");
    await call("POST clock/accept");
    await rig.shutDown();

    assert.deepEqual([...border.offences], []);
    assert.deepEqual(new Set(FLOW.map(({ type }) => type)), new Set(Object.keys(manifest["node-red"].nodes)));
    const calls = Object.entries(rig.api).flatMap(([part, its]) => Object.keys(its).map((name) => `${part}.${name}`));
    // These two take and give nothing, and only the end of the process or of the flows calls them.
    assert.deepEqual(
      calls.filter((name) => !border.called.has(name)),
      ["lifecycle.exit", "buses.resumeUnsentOffs"],
    );
    for (const callback of ["modules.add.state", "modules.add.health", "blocks.add.updated", "events.on.hear"])
      assert.ok(border.cloned.get(callback) > 0, callback);
    assert.ok(border.total > 150, `${border.total} objects were cloned`);
  });

  it("is watched by a check that finds live objects", () => {
    const border = new CloningBorder();
    border.cross({ fault: new Fault("timeout", { en: "", zh: "" }) }, "a fault");
    border.cross({ emitter: LIVE.emitter }, "an instance");
    border.cross([{ work: LIVE.work }], "a function");
    border.cross({ list: [1, new Map([["a", true]])] }, "plain data");
    assert.deepEqual([...border.offences], ["a fault", "an instance", "a function"]);
  });
});
