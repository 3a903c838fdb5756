import assert from "node:assert/strict";
import { realpathSync } from "node:fs";
import { openHandles, openPtys } from "../support/handles";
import { COILS } from "../support/libmodbus/maps";
import { M1507, M7116, S7244, Site, type Changes } from "../support/libmodbus/site";
import { until } from "../support/until";

describe("the life of a serial port in Node-RED, against libmodbus", () => {
  const site = new Site("serial");
  const relays = () => site.server.get(S7244, COILS, 108, 4);
  const released = () =>
    until(
      () => openPtys(site.red.pid) === 0,
      () => site.red.log,
    );

  async function deploy(changes?: Changes) {
    await site.red.deploy(site.flows(changes));
    await site.polled(3);
  }

  before(() => site.start());
  after(() => site.stop());

  it("goes through fifty redeploys with no lock error, no leaked handle and no write", async () => {
    await deploy();
    await site.switches(S7244, { DO1: true, DO2: false, DO3: false, DO4: false });
    // Sockets come and go with the test's own requests.
    const files = () =>
      openHandles(site.red.pid)
        .filter((target) => !target.startsWith("socket:"))
        .sort()
        .join("\n");
    const filesBefore = files();
    const writesBefore = site.server.writes;
    const logFrom = site.red.log.length;
    const buses = [
      {},
      {},
      { baudRate: 57600 },
      { port: realpathSync(site.pty.near) },
      { parity: "none" },
      { id: "other bus" },
      {},
    ];
    for (let round = 0; round < 50; round++) {
      const bus = buses[round % buses.length];
      const flows = site.flows({
        bus,
        nodes: { pollMs: 1, bus: bus.id ?? "bus" },
        [S7244]: { name: `Panel ${round}` },
      });
      const redeploy = () => site.red.deploy(flows, (["full", "nodes", "flows"] as const)[round % 3]);
      // The bus polls without pause, so it is waiting for a reply while the server is frozen.
      if (round % 5 === 4) await site.server.program.whileFrozen(redeploy);
      else await redeploy();
      if (round % 2) await site.polled(1);
    }
    await deploy();
    await site.server.set(M7116, COILS, 415, [1]);
    await site.reports(M7116, { DI16: true });
    await until(
      () => files() === filesBefore,
      () => `${filesBefore}\nbecame\n${files()}`,
    );
    assert.deepEqual([site.server.writes, await relays()], [writesBefore, [1, 0, 0, 0]]);
    assert.doesNotMatch(site.red.log.slice(logFrom), /in use|already belongs|Cannot lock|MaxListeners|\[error\]/);
  });

  for (const [what, disable] of Object.entries({
    "every node that uses it is disabled": () => site.flows({ nodes: { d: true } }),
    "their flow is disabled": () =>
      site.flows().map((node) => (node.id === "tab" ? { ...node, disabled: true } : node)),
  })) {
    it(`is released when ${what}, and taken again after`, async () => {
      await deploy();
      await site.red.deploy(disable(), "nodes");
      await released();
      await site.red.deploy(site.flows(), "nodes");
      await site.polled(3);
    });
  }

  it("recovers from a pulled cable, and then sends the off that failed but not the on", async () => {
    await deploy();
    await site.switches(S7244, { DO1: true, DO2: false, DO3: false, DO4: false });
    site.red.debug.length = 0;
    await site.pty.pull();
    await released();
    const { payload } = await site.red.nextDebug(`health${S7244}`, (msg) => !msg.payload.online);
    assert.match(payload.code, /^port-(lost|missing)$/);
    for (const command of [{ DO1: false }, { DO2: true }])
      assert.match((await site.send(S7244, command)).error.code, /^port-(lost|missing)$/);
    await site.server.set(S7244, COILS, 102, [1]);
    await site.pty.plug();
    for (const address of [S7244, M7116, M1507])
      await site.red.nextDebug(`health${address}`, (msg) => msg.payload.online);
    await site.reports(S7244, { DI3: true, DO1: false });
    await site.polled();
    assert.deepEqual(await relays(), [0, 0, 0, 0]);
  });

  it("obeys onStop at a clean shutdown, and not at a redeploy", async () => {
    const changes = {
      [S7244]: { channels: { DO1: { onStop: "off" }, DO2: { onStop: "hold" } } },
      [M1507]: { channels: { DO3: { onStop: "off" } } },
    };
    const both = async () => [await relays(), await site.server.get(M1507, COILS, 0, 4)].map((bits) => bits.join(""));
    await deploy(changes);
    await site.switches(S7244, { DO1: true, DO2: true, DO3: true, DO4: false });
    await site.switches(M1507, { DO0: true, DO3: true });
    await deploy(changes);
    assert.deepEqual(await both(), ["1110", "1001"]);
    await site.red.stop();
    assert.deepEqual(await both(), ["0110", "1000"]);
  });
});
