// The editor's routes in a real Node-RED, behind a login and under another root.
import assert from "node:assert/strict";
import { ADMIN_AUTH, READER, WRITER } from "../support/logins";
import { NodeRedProcess } from "../support/node-red-process";
import { registeredRoutes } from "../support/routes";
import { until } from "../support/until";

const BUS = { id: "bus", type: "rs485-bus", transport: "${TRANSPORT}" };
const NODES = [
  {
    id: "panel",
    type: "s7244-io",
    bus: "bus",
    address: 1,
    pollMs: 1000,
    channels: { DI1: { name: "door" }, DO1: { name: "pump" } },
  },
  {
    id: "interlock",
    type: "io-interlock",
    name: "Pump",
    output: "pump",
    conditions: [{ tag: "door", test: "true", mode: "run" }],
  },
  { id: "alarm", type: "io-alarm", name: "Door open", source: "door", when: "false" },
];
const FLOWS = [
  { id: "flow", type: "tab" },
  BUS,
  ...NODES.map((node) => ({ z: "flow", x: 0, y: 0, wires: [], ...node })),
];

describe("the editor's routes", () => {
  let red;
  let readerToken;
  let loan;

  async function call(method, path, body?, token?) {
    const response = await red.request(
      method,
      `rs485-io/${path}`,
      body,
      token === undefined ? {} : { Authorization: `Bearer ${token}` },
    );
    return { status: response.status, ...(response.status !== 401 && (await response.json())) };
  }
  const panel = () => `loans/${loan}/modules/S7244/1`;

  before(async () => {
    red = await NodeRedProcess.start({
      flows: FLOWS,
      login: WRITER,
      env: { TRANSPORT: "simulator" },
      settings: { httpAdminRoot: "/site/admin", adminAuth: ADMIN_AUTH },
    });
    readerToken = (
      await (
        await red.request("POST", "auth/token", {
          client_id: "node-red-admin",
          grant_type: "password",
          scope: "read",
          ...READER,
        })
      ).json()
    ).access_token;
    await until(async () => (await call("GET", "control")).alarms.length > 0);
  });
  after(() => red?.dispose());
  beforeEach(async () => (loan = (await call("POST", "loans", BUS)).id));
  afterEach(() => call("DELETE", `loans/${loan}`));

  for (const { method, path, permission } of registeredRoutes()) {
    const looks = permission === "rs485-io.read";
    it(`${method} ${path} refuses a stranger, and ${looks ? "serves" : "refuses"} a read-only user`, async () => {
      const filled = path
        .replace("rs485-io/", "")
        .replace(/:(\w+)/g, (_, name) => ({ loan, bus: "bus", model: "S7244", address: 1, alarm: "alarm" })[name]);
      const body = method === "POST" ? { ...BUS, channel: "DO2", value: true, tags: [] } : undefined;
      assert.equal((await call(method, filled, body, "unknown")).status, 401);
      assert.equal((await call(method, filled, body, readerToken)).status, looks ? 200 : 401);
    });
  }

  it("show a read-only user a running module, and no other", async () => {
    const { online, raw, interlocked } = await call("GET", "buses/bus/modules/S7244/1", undefined, readerToken);
    assert.deepEqual([online, raw.DO2, interlocked], [true, false, ["DO1"]]);
    assert.equal((await call("GET", "buses/bus/modules/S7244/2", undefined, readerToken)).status, 404);
    const { buses } = await call("GET", "buses", undefined, readerToken);
    assert.deepEqual(
      buses.map(({ id, modules }) => [id, modules.map(({ address }) => address)]),
      [["bus", [1]]],
    );
    const { lines } = await call(
      "GET",
      `trace?lang=zh-CN&bus=${encodeURIComponent(buses[0].key)}`,
      undefined,
      readerToken,
    );
    assert.ok(lines.some(({ kind, words }) => kind === "request" && words.startsWith("读")));
  });

  it("get past no interlock", async () => {
    const attempts = [
      ["relay", { channel: "DO1", value: true }],
      ["write-parameters", { channels: { DO1: { powerOn: true } } }],
      ["line", { address: 2 }],
    ];
    const replies = [];
    for (const [path, body] of attempts) replies.push(await call("POST", `${panel()}/${path}`, body));
    assert.deepEqual(
      replies.map(({ status, error }) => [status, error.code]),
      [
        [409, "blocked"],
        [409, "bad-parameter"],
        [409, "blocked"],
      ],
    );
    const { raw, stored } = await call("GET", panel());
    assert.deepEqual([raw.DO1, stored.channels.DO1.powerOn], [false, false]);
  });

  it("refuse bad input with its cause, in both languages", async () => {
    const cases = [
      ["loans", undefined, /id is missing/],
      ["loans", [], /id is missing/],
      ["loans", { id: "new" }, /Port is missing/],
      ["loans", { id: "new", transport: "simulator", baudRate: { fast: true } }, /Baud rate cannot be/],
      ["loans", { id: "new", port: "${PORT}" }, /Deploy first/],
      [`loans/${loan}/scan`, { first: 0 }, /First address cannot be 0/],
      [`loans/${loan}/scan`, { modules: [null] }, /Model is missing/],
      [`loans/${loan}/scan`, { modules: Array(256).fill({ model: "S7244", address: 1 }) }, /up to 255/],
      [`loans/${loan}/modules/S7245/1/relay`, {}, /Model cannot be "S7245"/],
      [`loans/${loan}/modules/S7244/0/relay`, {}, /Address cannot be "0"/],
      [`loans/${loan}/modules/M1507/3/line`, { address: 4 }, /one of S7244, M7116/],
      [`${panel()}/relay`, { channel: "DI1", value: true }, /DO1, DO2, DO3, DO4/],
      [`${panel()}/relay`, { channel: "DO2" }, /State is missing/],
      [`${panel()}/relay`, { channel: "DO2", value: "maybe" }, /State cannot be/],
      [`loans/${loan}/modules/M1507/3/input`, { channel: "AI0", value: 2 }, /from 0 to 1/],
      [`${panel()}/write-parameters`, { watchdogMs: 1000 }, /has no "watchdogMs"/],
      [`${panel()}/write-parameters`, { channels: { DO2: { pulseMs: -1 } } }, /Pulse time cannot be -1/],
      [`${panel()}/read-parameters`, { quirks: "none" }, /quirks cannot be/],
      [`${panel()}/line`, { address: 0 }, /Address cannot be 0/],
      [`${panel()}/line`, { baudRate: 5 }, /Baud rate cannot be 5/],
    ];
    for (const [path, body, cause] of cases) {
      const { status, error } = await call("POST", path, body);
      assert.deepEqual([status, error.code], [400, "bad-request"], path);
      assert.match(error.text.en, cause);
      assert.match(error.text.zh, /\p{Script=Han}/u);
    }
  });

  it("refuse another model than the flow's, and a loan that has ended", async () => {
    assert.equal((await call("GET", `loans/${loan}/modules/M7116/1`)).error.code, "conflict");
    await call("DELETE", `loans/${loan}`);
    assert.equal((await call("POST", `${panel()}/relay`, { channel: "DO2", value: true })).status, 404);
  });

  it("acknowledge an alarm", async () => {
    const states = async () => (await call("GET", "control")).alarms.map(({ state }) => state);
    assert.deepEqual(await states(), ["unacked"]);
    assert.equal((await call("POST", "alarms/other/acknowledge")).error.code, "bad-command");
    await call("POST", "alarms/alarm/acknowledge");
    assert.deepEqual(await states(), ["acked"]);
  });
});
