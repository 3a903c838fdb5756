// The ends of a real Node-RED process, judged by the coils of libmodbus.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { rowsIn } from "../support/journal-rig";
import { COILS } from "../support/libmodbus/maps";
import { M1507, S7244, Site } from "../support/libmodbus/site";
import { Program } from "../support/program";
import { PtyPair } from "../support/pty";
import { until } from "../support/until";

const INPUTS = { DI1: { name: "want" }, DI2: { name: "a" }, DI3: { name: "b" } };
const CHANNELS = {
  [S7244]: { channels: { ...INPUTS, DO1: { onStop: "off" }, DO3: { name: "pump" }, DO4: { name: "fan" } } },
  [M1507]: { channels: { DO3: { onStop: "off" } } },
};
const placed = (nodes) => nodes.map((node) => ({ z: "tab", x: 0, y: 0, wires: [], ...node }));
const guarded = (id, output, tag, mode) => ({
  id,
  type: "io-interlock",
  name: id,
  output,
  demandTag: "want",
  conditions: [{ tag, test: "true", mode }],
});

/** `outer` is the real `process`, which a function node must import. */
const ENDINGS = {
  exception: "outer.nextTick(() => { throw new Error('another node'); });",
  rejection: "Promise.reject(new Error('another node'));",
  exit: "outer.exit(7);",
};
const ENDERS = placed(
  Object.entries(ENDINGS).flatMap(([id, code]) => [
    { id, type: "inject", props: [], wires: [[`${id}-code`]] },
    { id: `${id}-code`, type: "function", func: code, outputs: 0, libs: [{ var: "outer", module: "process" }] },
  ]),
);

for (const transport of ["serial", "rtu-over-tcp", "modbus-tcp"] as const) {
  describe(`the end of Node-RED's process, over ${transport}`, () => {
    const site = new Site(transport);
    const serial = transport === "serial";
    const coils = async () =>
      [await site.server.get(S7244, COILS, 108, 4), await site.server.get(M1507, COILS, 0, 4)].map((bits) =>
        bits.join(""),
      );
    const endBy = (id) => site.red.inject(id).catch(() => undefined);

    function flows() {
      const interlocks = [guarded("runs", "pump", "a", "run"), guarded("latches", "fan", "b", "latch")];
      return [...site.flows(CHANNELS), ...placed(interlocks), ...ENDERS];
    }

    /** One interlock runs and the other is latched, with its conditions met. */
    async function running() {
      await site.red.waitForStatus("latches", /latched/i);
      await site.switches(S7244, { DO1: true, DO2: true });
      await site.switches(M1507, { DO0: true, DO3: true });
      await until(
        async () => (await coils()).join() === "1110,1001",
        () => site.red.log,
      );
    }

    before(async () => {
      await site.start({ settings: { functionExternalModules: true } });
      await site.server.set(S7244, COILS, 100, [1, 1, 1]);
      await site.red.deploy(flows());
      await until(
        async () => (await coils())[0] === "0011",
        () => site.red.log + JSON.stringify([...site.red.status]),
      );
      await site.server.set(S7244, COILS, 102, [0]);
      await site.red.waitForStatus("latches", /latched/i);
      await site.server.set(S7244, COILS, 102, [1]);
    });
    after(() => site.stop());

    const endings = [
      ["another node's uncaught exception", () => endBy("exception"), 1],
      ["an unhandled rejection", () => endBy("rejection"), 1],
      ["process.exit", () => endBy("exit"), 7],
      ["SIGHUP", () => site.red.stop("SIGHUP"), 0],
      ["SIGUSR2", () => site.red.stop("SIGUSR2"), 0],
      ["pm2's message", () => site.red.sendShutdownMessage(), 0],
    ];
    for (const [index, [what, end, code]] of endings.slice(0, serial ? undefined : 1).entries()) {
      it(`switches off what a shutdown would after ${what}, and keeps the exit code and the latch`, async () => {
        if (index > 0) await site.red.restart();
        await running();
        const writes = site.server.writes.length;
        const from = site.red.log.length;
        await end();
        assert.deepEqual([await site.red.ended(), await coils()], [code, ["0100", "1000"]]);
        assert.deepEqual([site.server.writes.length - writes, site.server.damagedFrames], [3, 0]);
        assert.doesNotMatch(site.red.log.slice(from), /is not confirmed|was not sent/);
        const rows = rowsIn(join(site.red.userDir, "rs485-io-journal"));
        const [stop, pump] = ["stop", "pump"].map((wanted) => rows.findLast(({ name }) => name === wanted));
        assert.deepEqual([pump.seq > stop.seq, pump.to, pump.stationIds], [true, false, ["tab"]]);
      });
    }
    if (!serial) return;

    it("switches off when Node-RED does not wait for the nodes to close", async () => {
      site.red.configure({ nodeCloseTimeout: 1 });
      await site.red.restart();
      await running();
      await site.red.stop();
      assert.deepEqual(await coils(), ["0100", "1000"]);
    });

    it("writes nothing in safe mode, and switches a relay of the Live tab off at Ctrl-C", async () => {
      await site.red.stop();
      site.red.configure({ safeMode: true });
      const requests = site.server.requests.length;
      await site.red.restart();
      assert.equal(site.server.requests.length, requests);
      const post = async (path, body) => (await site.red.request("POST", `rs485-io/${path}`, body)).json();
      const { id } = await post(
        "loans",
        site.flows().find(({ type }) => type === "rs485-bus"),
      );
      assert.deepEqual(await post(`loans/${id}/modules/S7244/${S7244}/relay`, { channel: "DO4", value: true }), {});
      assert.deepEqual(await site.server.get(S7244, COILS, 111, 1), [1]);
      await site.red.stop("SIGINT");
      assert.deepEqual([site.red.exitCode, await site.server.get(S7244, COILS, 111, 1)], [0, [0]]);
    });
  });
}

describe("a serial port in a process that is ending", () => {
  it("can still be set to another line", async () => {
    const pty = await PtyPair.open();
    const script = `
      const { SerialTransport } = require("./dist/lib/transport/serial");
      const clock = require("./dist/lib/base/system-clock").systemClock;
      const transport = new SerialTransport({ path: process.argv[1], owner: () => "bus", clock });
      process.on("exit", () => {
        transport.seize().setLine({ baudRate: 19200, parity: "odd" });
        process.kill(process.pid, "SIGKILL");
      });
      transport.open({ baudRate: 9600, parity: "none" }, { up: () => process.exit(), down() {}, data() {} });`;
    try {
      await new Program(process.execPath, ["-e", script, pty.near]).exited;
      // A pty drops the parity bit, and keeps which parity was asked for.
      assert.match(execFileSync("stty", ["-a", "-F", pty.near], { encoding: "utf8" }), /speed 19200.* parodd/s);
    } finally {
      await pty.close();
    }
  });
});
