// The script of `npm start`, with a real Node-RED behind it.
import assert from "node:assert/strict";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { systemClock } from "../../lib/base/system-clock";
import { createSimModule, Wire } from "../../lib/simulator";
import { serve } from "../../scripts/simulate/serve";
import { demoFlow } from "../../scripts/start/flows";
import { Program, runScript } from "../support/program";
import { PtyPair } from "../support/pty";
import { Transcript } from "../support/transcript";
import { until } from "../support/until";

describe("npm start", () => {
  let dir: string;
  let demo: Program;
  beforeEach(() => (dir = mkdtempSync(join(tmpdir(), "rs485-demo-"))));
  afterEach(async () => {
    await demo?.stop();
    rmSync(dir, { recursive: true, force: true });
  });

  async function start(...args: string[]) {
    demo = runScript("start", "--dir", dir, "--http-port", "0", ...args);
    const [, url] = await demo.prints(/Editor: +(http:\/\/127\.0\.0\.1:\d+\/)\n/);
    await demo.prints(/Started flows/);
    return url;
  }

  const flowsAt = async (url: string) => (await fetch(`${url}flows`)).json();

  it("serves the demo and its dashboard without an error, and stops cleanly on Ctrl-C", async () => {
    const url = await start();
    assert.deepEqual(await flowsAt(url), demoFlow());
    const [, dashboard] = await demo.prints(/Dashboard: +(\S+)/);
    const page = demoFlow().find(({ type }) => type === "ui-page");
    assert.equal(dashboard, `${url}dashboard${page.path}`);
    assert.equal((await fetch(dashboard)).status, 200);
    await demo.prints(/parameters written and read back/);
    assert.equal(await demo.stop("SIGINT"), 0);
    assert.match(demo.stdout, /Stopped flows/);
    assert.doesNotMatch(demo.stdout + demo.stderr, /\[error\]|Error:/);
    await assert.rejects(fetch(url));
  });

  it("starts a pump with nothing pressed, and leaves a pump in Off at the next start", async () => {
    const pumps = async (url: string) => {
      const { interlocks = [] } = await (await fetch(`${url}rs485-io/control`)).json();
      return interlocks.map(({ state }) => `${state.mode}${state.on ? " on" : ""}`).join();
    };
    const first = await start();
    await until(async () => (await pumps(first)) === "auto on,auto");
    await fetch(`${first}inject/lift-pump1-off`, { method: "POST" });
    await until(async () => (await pumps(first)) === "off,auto on");
    await demo.stop();
    const second = await start();
    await until(async () => (await pumps(second)) === "off,auto on");
  });

  it("stops cleanly when npm alone is told to", async () => {
    // The package is built already.
    demo = new Program("npm", ["start", "--ignore-scripts", "--", "--dir", dir, "--http-port", "0"]);
    await demo.prints(/Started flows/);
    await demo.stop();
    assert.match(demo.stdout, /Stopped flows/);
  });

  it("keeps a flow that the user has deployed, and says so", async () => {
    const own = [{ id: "mine", type: "tab", label: "Mine" }];
    await fetch(`${await start()}flows`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(own),
    });
    await demo.stop();
    assert.deepEqual(await flowsAt(await start()), own);
    assert.ok(demo.stdout.includes(`as you changed it. To go back to the demo, remove ${join(dir, "simulator")}`));
  });

  it("reads all three models on a serial port with --port, and writes nothing", async () => {
    const pty = await PtyPair.open();
    const wire = new Wire(systemClock);
    const transcript = new Transcript(wire);
    (["S7244", "M7116", "M1507"] as const).forEach((model, index) =>
      wire.add(createSimModule(model, systemClock, { address: index + 1, baudRate: 19200 })),
    );
    const server = await serve(
      wire,
      { kind: "serial", path: pty.far, line: { baudRate: 19200, parity: "none" } },
      () => undefined,
    );
    try {
      await start("--port", pty.near, "--baud", "19200");
      await until(
        () => [1, 2, 3].every((address) => transcript.to(address).length >= 15),
        () => demo.stdout,
      );
      assert.equal(await demo.stop("SIGINT"), 0);
      assert.deepEqual(transcript.writes, []);
      assert.doesNotMatch(demo.stdout, /\[error\]|Dashboard:/);
      assert.equal(existsSync(join(dir, "simulator")), false);
    } finally {
      await server.close();
      await pty.close();
    }
  });
});
