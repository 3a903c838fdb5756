// How a point that its device will not give is named: in the node's status, the sidebar's diagnostics and the log.
import assert from "node:assert/strict";
import { FlowRig } from "../support/flow-rig";
import { HoledDevice } from "../support/holed-device";

const LEVEL = { name: "level", table: "holding", register: 10 };
const FLOW = { name: "flow", table: "holding", register: 49 };
const TRIP = { name: "trip", table: "holding", register: 59, bit: 2 };

const node = (points, more = {}) => ({ id: "dev", type: "rs485-device", address: 5, points, ...more });
const DIAGNOSTICS = { id: "diagnostics", type: "rs485-diagnostics", intervalMs: 0 };

describe("a point that cannot be read", () => {
  let rig;
  let device;
  beforeEach(() => {
    rig = new FlowRig();
    device = rig.wire.add(new HoledDevice(5));
    device.holes = new Set(["holding 49", "holding 59"]);
  });
  afterEach(FlowRig.stop);

  const start = (...nodes) => rig.start([...nodes, DIAGNOSTICS], 5000);
  const deploy = (...nodes) => rig.deploy([...nodes, DIAGNOSTICS], "full", 1000);
  const status = (id = "dev") => `${rig.status.get(id).fill} ${rig.status.get(id).text}`;
  const reason = async () => (await rig.ask("diagnostics")).msg.payload.modules[0].reason;
  async function isNamed(title: string) {
    for (const text of [status(), await reason(), rig.logged("warn").at(-1)])
      assert.ok(text?.includes(title), `${title} is not in ${text}`);
  }

  for (const [notation, place] of [
    ["40001", "40050"],
    [40001, "40050"],
    ["1-based", "holding 50, counted from 1"],
    ["hex", "holding 0x0031"],
    ["0-based", "holding 49, counted from 0"],
    [undefined, "holding 49, counted from 0"],
    ["octal", "holding 49, counted from 0"],
    [{ from: 1 }, "holding 49, counted from 0"],
  ]) {
    it(`is named as ${place} under the notation ${JSON.stringify(notation)}, and the others go on`, async () => {
      await start(node([LEVEL, FLOW], { notation }));
      await isNamed(`"flow" (${place})`);
      assert.equal(status(), `yellow cannot read "flow" (${place}) · level 0`);
      assert.deepEqual(rig.payloads("dev").at(-1), { level: 0, flow: null });
    });
  }

  it("is named when the device ignores the read", async () => {
    device.onHole = "ignore";
    await start(node([LEVEL, FLOW], { notation: "40001" }));
    await isNamed('"flow" (40050)');
  });

  it("is named when the device reports a failure", async () => {
    rig.wire.onRequest = (request) => (request[3] === 49 ? { exception: 4 } : undefined);
    await start(node([LEVEL, FLOW], { notation: "40001" }));
    await isNamed('"flow" (40050)');
  });

  it("is named with the others when no point can be read", async () => {
    await start(node([FLOW, TRIP], { notation: "40001" }));
    await isNamed('"flow" (40050)');
    await isNamed('"trip" (40060)');
    assert.match(status(), /^red/);
  });

  it("shows only under the nodes that serve it, and a bit does not pass for off", async () => {
    const one = (channel) => ({ id: channel, type: "rs485-device", address: 5, channel });
    await start(node([LEVEL, TRIP], { notation: "40001" }), one("level"), one("trip"));
    assert.deepEqual(["dev", "level", "trip"].map(status), [
      'yellow cannot read "trip" (40060) · level 0',
      "green 0",
      'yellow cannot read "trip" (40060)',
    ]);
  });

  it("takes the notation of the bus's record, and runs although a node has another", async () => {
    const devices = { 5: { model: "Modbus device", notation: "40001", points: [LEVEL, FLOW] } };
    await start({ id: "bus", type: "rs485-bus", port: "/dev/ttyUSB0", devices }, node(undefined, { notation: "hex" }));
    await isNamed('"flow" (40050)');
    assert.deepEqual(rig.payloads("dev").at(-1), { level: 0, flow: null });
  });

  it("is named anew after another wrong register or notation, and no more once it is read", async () => {
    await start(node([LEVEL, FLOW], { notation: "40001" }));
    await deploy(node([LEVEL, { ...FLOW, register: 59 }], { notation: "40001" }));
    await isNamed('"flow" (40060)');
    await deploy(node([LEVEL, { ...FLOW, register: 59 }], { notation: "hex" }));
    await isNamed('"flow" (holding 0x003B)');
    device.holes.clear();
    await rig.advance(61_000);
    assert.deepEqual([status(), await reason()], ["green level 0 · flow 0", undefined]);
    assert.equal(rig.logged("warn").length, 3);
  });

  it("is named when the device refuses a write to it", async () => {
    await start(node([{ ...LEVEL, write: true }], { notation: "40001", action: "write" }));
    rig.wire.onRequest = (request) => (request[1] === 16 ? { exception: 2 } : undefined);
    const { error } = await rig.ask("dev", { payload: { level: 5 } });
    assert.match(error.message, /"level" \(40011\).*exception 2/);
  });
});
