// The flow of `npm start` on simulated time, without its page.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { run } from "../../bin/command";
import { AUTO_BUTTONS, demoFlow } from "../../scripts/start/flows";
import { coreNode, FlowRig } from "../support/flow-rig";

const MINUTE = 60_000;

/** An inject node keeps real time, so the test presses it instead. */
const flow = () =>
  demoFlow()
    .filter(({ type }) => !/^(ui-|io-panel)/.test(type))
    .map((node) => (node.type === "inject" ? { ...node, once: false } : node));

describe("the demo", function () {
  this.timeout(300_000);
  let rig: FlowRig;

  const value = (tag: string) => rig.plant.tags.read(tag).value;
  const running = () => [1, 2].filter((pump) => value(`pump${pump}Running`));
  const alarms = () => rig.plant.blocks.list("alarm").map(({ name }) => name);

  async function start() {
    await rig.start(flow(), 100);
    await rig.ask("demo-begin");
  }

  async function fault(name: string, payload: boolean, ms: number) {
    await rig.ask(`demo-${name}`, { payload });
    await rig.advance(ms);
  }

  beforeEach(async () => {
    rig = new FlowRig({ nodes: ["common/20-inject", "common/90-comment"].map(coreNode) });
    await start();
    for (const id of AUTO_BUTTONS) await rig.ask(id);
    await rig.advance(5000);
  });

  afterEach(FlowRig.stop);

  it("pumps within 5 s, with no alarm", () => {
    assert.deepEqual([running(), alarms(), rig.logged("error"), rig.logged("warn")], [[1], [], [], []]);
  });

  it("refuses levels that cross", async () => {
    for (const [name, payload] of Object.entries({ stop: 2.6, start: 0.9, assist: 2.4 }))
      await rig.ask(`lift-${name}`, { payload });
    await rig.advance(1000);
    assert.deepEqual(["Stop level", "Start level", "Assist level"].map(value), [1, 2.5, 3.5]);
    assert.equal(rig.logged("error").filter((error) => /cannot be/.test(error)).length, 3);
  });

  for (const [pump, other] of [
    [1, 2],
    [2, 1],
  ]) {
    it(`runs on pump ${other} while pump ${pump} is broken, and takes it back after a reset`, async () => {
      while (!running().includes(pump)) await rig.advance(5000);
      await fault(`pump${pump}`, true, 5000);
      assert.deepEqual([running(), alarms()], [[other], [`Pump ${pump} failed`]]);
      await fault(`pump${pump}`, false, 1000);
      await rig.ask("lift-reset");
      await rig.advance(4 * MINUTE);
      assert.deepEqual([alarms(), value(`Pump ${pump} starts`) > 1], [[], true]);
    });
  }

  it("has floats that agree with the level in a flood, after a deploy and after a restart", async () => {
    const well = () => [Math.round(value("wellLevel")), value("lowFloatUp"), value("highFloatUp")];
    for (const name of ["pump1", "pump2", "storm"]) await fault(name, true, 0);
    await rig.advance(2 * MINUTE);
    assert.deepEqual(well(), [5, true, true]);
    await rig.deploy(flow(), "full", 3000);
    assert.deepEqual(well(), [5, true, true]);
    await rig.shutDown();
    await start();
    await rig.advance(3000);
    assert.deepEqual(well(), [3, true, false]);
  });

  it("starts no pump when it is moved to a real bus with a full well", async () => {
    const panel = rig.add("S7244", 1);
    rig.add("M7116", 2).setInput("DI1", true);
    rig.add("M1507", 3).setAnalog("AI0", 3 / 5);
    const moves = [];
    panel.relayMoved.on(({ id, on }) => moves.push(`${id} ${on ? "on" : "off"}`));
    const adapter = { transport: "serial", port: "/dev/ttyUSB0" };
    const moved = flow().map((node) => (node.type === "rs485-bus" ? { ...node, ...adapter } : node));
    await rig.deploy(moved, "full", MINUTE);
    assert.deepEqual([moves, rig.status.get("lift-pump1").text], [[], "blocked: onSimulator is false"]);
  });
});

describe("the demo, over hours", function () {
  this.timeout(300_000);

  const is = (tag: string, holds: boolean) => ({ tag, test: String(holds) });
  const above = (tag: string, limit: number) => ({ do: "expect", tag, test: "above", limit });
  const neverRests = { conditions: [is("pump1Running", false), is("pump2Running", false)], forMs: 35_000 };

  /** An `io-test` that runs the demo for so long, with these faults. */
  const lasts = (name: string, hours: number, faults: string[], ...then: object[]) => ({
    id: name,
    type: "io-test",
    z: "lift-tab",
    name,
    steps: [
      ...["Quick refill", ...faults].map((tag) => ({ do: "set", tag: `Demo/${tag}`, value: true })),
      ...["Pump 1", "Pump 2"].map((tag) => ({ do: "send", tag, msg: { mode: "auto" } })),
      { do: "expect", ...is("any/critical", false), forMs: hours * 60 * MINUTE },
      ...then,
    ],
    never: [neverRests, ...(faults.includes("Pump 1 broken") ? [] : [{ conditions: [is("any/alarm", true)] }])],
  });

  it("never rests for 35 s, raises no alarm in a storm, copes with one pump, and passes the station's own tests", async () => {
    const flows = [
      ...demoFlow().filter(({ id }) => id !== "lift-test-day"),
      lasts("sound", 4, [], above("Pump 1 starts", 60), above("Pump 2 starts", 60)),
      lasts("storm", 1.5, ["Storm"], above("Pump 1 starts", 5), above("Pump 2 starts", 5)),
      lasts("one pump", 1.5, ["Pump 1 broken"], above("Pump 2 starts", 45)),
    ];
    const folder = mkdtempSync(join(tmpdir(), "rs485-demo-"));
    writeFileSync(join(folder, "flows.json"), JSON.stringify(flows));
    const { code, output, messages } = await run(["test", join(folder, "flows.json")], "en", () => Readable.from([]));
    rmSync(folder, { recursive: true });
    assert.equal(code, 0, [output, ...messages].join("\n"));
    assert.match(output, /^10 passed, 0 failed$/m);
  });
});
