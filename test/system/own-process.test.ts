// Node-RED and its plant as two real processes, judged by the coils of libmodbus.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { platformName, PLATFORMS, provide } from "../../scripts/compat/platforms";
import { rowsIn } from "../support/journal-rig";
import { COILS } from "../support/libmodbus/maps";
import { M1507, S7244, Site } from "../support/libmodbus/site";
import { NodeRedProcess } from "../support/node-red-process";
import { isRunning } from "../support/processes";
import { Program } from "../support/program";
import { until } from "../support/until";

const INPUTS = { DI1: { name: "want" }, DI2: { name: "a" }, DI3: { name: "b" } };
const hold = { onTimeout: "hold" };
const CHANNELS = {
  [S7244]: { channels: { ...INPUTS, DO1: { onStop: "off" }, DO3: { name: "pump" }, DO4: { name: "fan" } } },
  [M1507]: { watchdogMs: 3000, channels: { DO0: { onTimeout: "off" }, DO1: hold, DO2: hold, DO3: hold } },
};
const placed = (nodes) => nodes.map((node) => ({ z: "tab", x: 0, y: 0, wires: [], ...node }));
const NODES = placed([
  {
    id: "pump",
    type: "io-interlock",
    output: "pump",
    demandTag: "want",
    conditions: [
      { tag: "a", test: "true", mode: "run" },
      { tag: "b", test: "true", mode: "latch" },
    ],
  },
  { id: "ask", type: "inject", props: [], wires: [["fan"]] },
  { id: "fan", type: "io-interlock", output: "fan" },
  { id: "spin", type: "inject", props: [], wires: [["spinner"]] },
  {
    id: "spinner",
    type: "function",
    func: "for (const end = Date.now() + 4000; Date.now() < end; );\nnode.warn('spun');",
  },
  { id: "eat", type: "inject", props: [], wires: [["eater"]] },
  { id: "eater", type: "function", func: "for (const all = []; ; ) all.push(new Array(1e6).fill(1.5));" },
  { id: "throw", type: "inject", props: [], wires: [["thrower"]] },
  { id: "thrower", type: "function", func: "outer.exit(7);", libs: [{ var: "outer", module: "process" }] },
]);

/** The S7244's relays: one with `onStop`, one without, the pump and the fan. */
const ALL_ON = "1111";
const SHUT_DOWN = "0100";

for (const platform of PLATFORMS) {
  describe(`the plant's own process, on ${platformName(platform)}`, () => {
    const site = new Site("serial");
    let red: NodeRedProcess;
    const coils = async () => (await site.server.get(S7244, COILS, 108, 4)).join("");
    const coilsAre = (wanted: string) =>
      until(
        async () => (await coils()) === wanted,
        () => red.log,
      );
    const setInput = (index: number, level: number) => site.server.set(S7244, COILS, 100 + index, [level]);
    const plant = () => until(() => red.children[0]);
    const lost = (request: Promise<unknown>) => request.catch(() => undefined);

    before(async function () {
      this.timeout(600_000);
      const { node, redJs } = provide(platform);
      const env = { NODE_OPTIONS: "--max-old-space-size=300" };
      const settings = { functionExternalModules: true, runtimeState: { enabled: true } };
      await site.start({ node, redJs, env, ownGroup: true, settings });
      red = site.red;
      assert.deepEqual(red.children, [], "flows with none of our nodes start no process");
      await site.server.set(S7244, COILS, 100, [1, 1, 1]);
      await red.deploy([...site.flows(CHANNELS), ...NODES]);
    });
    after(() => site.stop());

    beforeEach(async () => {
      if (!red.pid) await red.restart();
      await red.waitForStatus("pump", /^on/);
      await site.switches(S7244, { DO1: true, DO2: true });
      await red.inject("ask", { payload: true });
      await coilsAre(ALL_ON);
    });

    it("inherits no option of Node-RED's", async () => {
      const read = async (file: string) => readFileSync(`/proc/${await plant()}/${file}`, "utf8");
      assert.match(readFileSync(`/proc/${red.pid}/environ`, "utf8"), /max-old-space-size/);
      assert.doesNotMatch((await read("environ")) + (await read("cmdline")), /max-old-space-size|NODE_OPTIONS/);
    });

    it("trips and starts again while a function node spins, and latches nothing", async () => {
      const from = red.log.length;
      await red.inject("spin");
      await setInput(1, 0);
      await coilsAre("1101");
      await setInput(1, 1);
      await coilsAre(ALL_ON);
      assert.doesNotMatch(red.log.slice(from), /spun/);
      await red.waitForLog(/spun/, from);
      await red.waitForStatus("pump", /^on/);
    });

    it("keeps an M1507's timeout, and then stops what messages demand, while Node-RED is stopped", async () => {
      const timedOut = async () => (await site.server.get(M1507, COILS, 0, 2)).join("") === "01";
      await site.switches(M1507, { DO0: true, DO1: true });
      process.kill(red.pid, "SIGSTOP");
      try {
        await until(timedOut);
        assert.equal(await coils(), ALL_ON);
        await coilsAre("1110");
      } finally {
        process.kill(red.pid, "SIGCONT");
      }
      await coilsAre(ALL_ON);
      await red.waitForLog(/Node-RED answers again/);
      assert.equal(await timedOut(), true);
      assert.doesNotMatch(red.log, /I\/O process has stopped/);
    });

    it("sends a shutdown's offs at Stop Flows, and runs on in the same process at Start Flows", async () => {
      const pid = await plant();
      await red.request("POST", "flows/state", { state: "stop" });
      assert.equal(await coils(), SHUT_DOWN);
      await red.request("POST", "flows/state", { state: "start" });
      await coilsAre("0110");
      assert.deepEqual(red.children, [pid]);
    });

    it("has sent the offs by the time that process.exit has ended Node-RED", async () => {
      const pid = await plant();
      const exited = red.exited.then(() => isRunning(pid));
      await lost(red.inject("throw"));
      assert.deepEqual([await exited, await red.ended(), await coils()], [false, 7, SHUT_DOWN]);
    });

    const endings = {
      "Ctrl-C, which goes to the whole group": [0, () => process.kill(-red.pid, "SIGINT")],
      "a SIGTERM to each process, as from systemd": [
        0,
        () => [red.pid, ...red.children].reverse().forEach((pid) => process.kill(pid)),
      ],
      "kill -9": ["SIGKILL", () => process.kill(red.pid, "SIGKILL")],
      "kill -9 of the whole group": ["SIGKILL", () => process.kill(-red.pid, "SIGKILL")],
      "Node-RED has run out of memory": ["SIGABRT", () => lost(red.inject("eat"))],
    };
    for (const [what, [code, end]] of Object.entries(endings)) {
      it(`sends a shutdown's offs, writes the journal and ends after ${what}`, async () => {
        const pid = await plant();
        await end();
        assert.deepEqual([await red.ended(), await coils()], [code, SHUT_DOWN]);
        await until(() => !isRunning(pid));
        assert.equal(
          rowsIn(join(red.userDir, "rs485-io-journal")).findLast(({ kind }) => kind === "system").name,
          "stop",
        );
      });
    }

    it("waits for the old plant when Node-RED is started again at once", async () => {
      const old = await plant();
      const from = red.log.length;
      // It stands for one that takes long to send its offs.
      process.kill(old, "SIGSTOP");
      process.kill(red.pid, "SIGKILL");
      await red.exited;
      try {
        await red.launch();
        const requests = site.server.requests.length;
        await plant();
        await sleep(1500);
        assert.deepEqual([site.server.requests.length, await coils()], [requests, ALL_ON]);
      } finally {
        process.kill(old, "SIGCONT");
      }
      await site.polled();
      assert.deepEqual([isRunning(old), (await coils()).slice(0, 2)], [false, "01"]);
      assert.doesNotMatch(red.log.slice(from), /in use|Another I\/O process|\[error\]/);
      // Its stop was a stall, which may have latched the pump.
      await red.request("POST", "rs485-io/blocks/pump/reset", {});
    });

    for (const [signal, why] of [
      ["SIGKILL", "killed by SIGKILL"],
      ["SIGSTOP", "did not answer for 5 s"],
    ] as const) {
      it(`is started again after ${signal}, with the off that was on its way`, async () => {
        // A plant that fails within a minute of another's failure would count as the second in a row.
        await red.restart();
        await red.waitForStatus("pump", /^on/);
        const old = await plant();
        const writes = () => site.server.writes.filter(({ address }) => address === S7244).length;
        const writesBefore = writes();
        process.kill(old, "SIGSTOP");
        const outcome = site.send(S7244, { DO1: true, DO2: false });
        await sleep(300);
        if (signal === "SIGKILL") process.kill(old, signal);
        assert.equal((await outcome).error.code, "process-lost");
        await coilsAre("0010");
        await red.waitForStatus("pump", /^on/);
        assert.deepEqual([isRunning(old), writes() - writesBefore], [false, 1]);
        const { buses } = await (await red.request("GET", "rs485-io/buses")).json();
        assert.match(buses[0].hints.at(-1).text, new RegExp(`restarted once .*${why}`));
      });
    }

    it("has the next plant send the offs, if Node-RED is killed while that starts", async () => {
      await red.restart();
      await red.waitForStatus("pump", /^on/);
      const old = await plant();
      process.kill(old, "SIGKILL");
      await until(() => red.children.some((pid) => pid !== old));
      await sleep(30);
      process.kill(red.pid, "SIGKILL");
      assert.deepEqual([await red.ended(), await coils()], ["SIGKILL", SHUT_DOWN]);
    });

    it("has Node-RED send the offs when it crashes at every start, and runs again when that is over", async () => {
      const killer = setInterval(() => red.killPlant(), 5);
      try {
        await coilsAre(SHUT_DOWN);
        await red.waitForStatus("pump", /I\/O process stopped/);
        assert.equal((await site.send(S7244, { DO1: true })).error.code, "process-lost");
      } finally {
        clearInterval(killer);
      }
      await coilsAre("0110");
    });
  });
}

describe("a burst that keeps the plant busy for longer than it may be silent", () => {
  it("is worked off by the same process", async () => {
    const users = Array.from({ length: 200 }, (_, index) => ({
      id: `logic${index}`,
      type: "io-logic",
      conditions: [{ tag: "Flag" }],
    }));
    const func = "for (let index = 0; index < 2500; index++) node.send({ payload: index % 2 === 0, index });";
    const nodes = placed([
      { id: "go", type: "inject", props: [], wires: [["burst"]] },
      { id: "burst", type: "function", func, wires: [["flag"]] },
      { id: "flag", type: "io-tag", name: "Flag", kind: "boolean", wires: [["last"]] },
      { id: "last", type: "function", func: "if (msg.index === 2499) node.warn('all taken');" },
      ...users,
    ]);
    const red = await NodeRedProcess.start({ flows: [{ id: "tab", type: "tab" }, ...nodes] });
    try {
      await red.inject("go");
      assert.equal((await red.waitForLog(/all taken|I\/O process has stopped/))[0], "all taken");
    } finally {
      await red.dispose();
    }
  });
});

describe("rs485Io.ownProcess", () => {
  const flows = [
    { id: "tab", type: "tab" },
    { id: "bus", type: "rs485-bus", transport: "simulator" },
    ...placed([{ id: "read", type: "s7244-io", bus: "bus", address: 1 }]),
  ];

  for (const [ownProcess, processes, complaint] of [
    [false, 0, false],
    ["false", 1, true],
  ] as const) {
    it(`gives ${processes} child processes for ${JSON.stringify(ownProcess)}`, async () => {
      const red = await NodeRedProcess.start({ flows, settings: { rs485Io: { ownProcess } } });
      try {
        await red.waitForStatus("read", /all off/);
        assert.deepEqual([red.children.length, /ownProcess cannot be/.test(red.log)], [processes, complaint]);
      } finally {
        await red.dispose();
      }
    });
  }

  it("is taken as false, with a warning, where no process can be started", async () => {
    const settingsCode = 'broken: (process.execPath = "/no/such/node"),';
    const red = await NodeRedProcess.start({ flows, settingsCode });
    try {
      await red.waitForStatus("read", /all off/);
      assert.match(red.log, /\[warn\] \[rs485-io\] The I\/O process could not be started \(spawn .* ENOENT\)/);
    } finally {
      await red.dispose();
    }
  });
});

describe("a user's own test under node-red-node-test-helper", () => {
  it("runs a flow, and lets mocha exit", async () => {
    const mocha = require.resolve("mocha/bin/mocha.js");
    const program = new Program(process.execPath, [
      mocha,
      "--no-config",
      "--timeout",
      "30000",
      join(__dirname, "..", "support", "users-test.cjs"),
    ]);
    assert.equal(await program.exited, 0, program.stdout + program.stderr);
    assert.match(program.stdout, /2 passing/);
  });
});
