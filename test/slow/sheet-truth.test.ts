import assert from "node:assert/strict";
import fc from "fast-check";
import { seeded } from "../support/effort";
import { Example, EXAMPLE_NAMES, RETIRED_NAMES } from "../support/examples";
import { FlowRig } from "../support/flow-rig";
import { fullNetwork, MODULE_NODES, network, VALVE_NODES } from "../support/networks/random";
import { CASES } from "../support/sheet/flows";
import { compareWithTruth } from "../support/sheet/truth";

/** Each example with devices, and how many effects its sheet has. */
const EFFECTS = {
  "air-lock": 15,
  "door-annunciator": 12,
  escalation: 2,
  "booster-pump": 18,
  fan: 13,
  "first-m1507": 1,
  "first-m7116": 0,
  "first-s7244": 1,
  "forward-and-reverse": 18,
  "home-assistant": 2,
  "lift-station": 64,
  "meter-on-the-same-pair": 8,
  "mqtt-site": 4,
  "pump-station": 65,
  "start-and-stop": 8,
  "water-meter": 1,
};

/** Much in these needs a rare state, such as 15 of 16 alarms at rest, or a travel that runs out. */
const WITH_RARE_STATES = ["annunciator", "cold-room", "filter-backwash", "gate"];

const SETPOINT = 50;

const isSure = ({ kind, dependsOn }) => dependsOn.length === 0 && !["reset", "acknowledge", "permit"].includes(kind);

/** A setpoint that crosses the other level is a fault, and the sheet describes a sound plant. */
function uncrossed(_, row) {
  if (![row?.limit, row?.until].includes("Setpoint")) return row;
  const [limit, until] = [row.limit, row.until].map((level) => (level === "Setpoint" ? SETPOINT : level));
  return (row.test === "above" ? until > limit : until < limit) ? { ...row, until: undefined } : row;
}

/** A random network without the feedback and run times that would stop its relays by themselves. */
function flowOf(blocks) {
  const plain = blocks.map((block) => ({
    ...block,
    maxAgeMs: 0,
    runForMs: 0,
    conditions: block.conditions?.map((row) => ({ ...row, afterMs: undefined })),
    // A fixed setpoint stands in for the second analog input, so that each limit is passed in one way only.
    ...(block.stored && { initial: SETPOINT }),
  }));
  const nodes = JSON.parse(JSON.stringify(plain).replaceAll('"mark"', '"Setpoint"'), uncrossed);
  return [
    { id: "tab", type: "tab" },
    { id: "bus", type: "rs485-bus", transport: "simulator" },
    ...[...MODULE_NODES, ...nodes].map((node) => ({ ...node, z: "tab", bus: "bus" })),
  ];
}

describe("the cause-and-effect sheet, against the simulator", function () {
  this.timeout(600_000);
  afterEach(FlowRig.stop);

  for (const name of WITH_RARE_STATES) {
    it(`says all that happens in ${name}, and what it is sure of does happen`, async () => {
      const { lies, neverSeen, effectsSeen } = await compareWithTruth(new Example(name).nodes, {
        least: 3,
        mustSee: isSure,
      });
      assert.deepEqual({ lies, neverSeen }, { lies: [], neverSeen: [] });
      assert.ok(effectsSeen > 12, `${effectsSeen} effects`);
    });
  }

  const names = [...EXAMPLE_NAMES, ...RETIRED_NAMES].filter((name) => !WITH_RARE_STATES.includes(name));
  for (const name of names.filter((name) => new Example(name).ofType("rs485-bus").length > 0)) {
    it(`says all that happens in ${name}, and nothing that does not`, async () => {
      const { lies, neverSeen, effectsSeen } = await compareWithTruth(new Example(name).nodes);
      assert.deepEqual({ lies, neverSeen, effectsSeen }, { lies: [], neverSeen: [], effectsSeen: EFFECTS[name] });
    });
  }

  for (const [name, flows] of Object.entries(CASES)) {
    it(`says all that happens with ${name}, and nothing that does not`, async () => {
      const { lies, neverSeen, effectsSeen } = await compareWithTruth(flows, { least: 4, wired: true });
      assert.deepEqual({ lies, neverSeen }, { lies: [], neverSeen: [] });
      assert.ok(effectsSeen > 2, `${effectsSeen} effects`);
    });
  }

  it("finds a missing mark for a message, a limit that is off by one, and a wrong number of pumps", async () => {
    const spoiled = async (flows, spoilRow) => {
      const spoil = (rows) => rows.map(spoilRow);
      const { lies, neverSeen } = await compareWithTruth(flows, { least: 6, most: 6, wired: true, spoil });
      return [...lies, ...neverSeen].join("\n");
    };
    const withEffects = (change) => (row) => ({
      ...row,
      cells: new Map([...row.cells].map(([column, effects]) => [column, effects.flatMap(change)])),
    });
    const unmarked = withEffects((effect) => (effect.kind === "message" ? [] : effect));
    assert.match(
      await spoiled(CASES["an alarm that a message feeds"], unmarked),
      /^running becomes false: horn: the sheet lacks "on"/m,
    );
    const past = (row) => ({ ...row, event: { en: row.event.en.replace(" to ", " past ") } });
    assert.match(await spoiled(CASES["a counter's limits"], past), /^Boxes from 11.75 to 12: Pump: the sheet lacks/m);
    const both = withEffects((effect) => ({ ...effect, share: effect.share && { count: 2, of: 2 } }));
    assert.match(await spoiled(CASES["a duty of two stages"], both), /^level rises past 50: .* started fewer than 2/m);
  });

  it("keeps its promises in random networks, and lacks no effect", async () => {
    let cells = 0;
    const full = fc.sample(fullNetwork, seeded(3)).map((blocks) => [...blocks, ...VALVE_NODES]);
    for (const blocks of [...fc.sample(network, seeded(3)), ...full]) {
      const { lies, cellsCompared } = await compareWithTruth(flowOf(blocks), { most: 1 });
      assert.deepEqual(lies, [], `${lies.join("\n")}\n${JSON.stringify(blocks)}`);
      cells += cellsCompared;
    }
    assert.ok(cells > 1000, `${cells} cells`);
  });

  it("finds a missing row, an invented effect, a wrong kind and a wrong delay", async () => {
    const { lies, neverSeen } = await compareWithTruth(new Example("forward-and-reverse").nodes, {
      most: 12,
      spoil(rows) {
        const row = (name: string) => rows.find(({ title }) => title.en === name);
        const [[forward, [stop]], [reverse]] = [...row("stopButton").cells];
        row("frontEnd").cells.set(reverse, [{ ...stop, kind: "latch" }]);
        row("stopButton").cells.set(forward, [{ ...stop, delayMs: 2500 }]);
        row("overload").cells.set(forward, [stop]);
        return rows.filter((other) => other !== row("rearEnd"));
      },
    });
    assert.ok(neverSeen.includes("frontEnd becomes true: Reverse: latch"));
    for (const lie of [
      /^rearEnd from false to true: Reverse: the sheet lacks/m,
      /^frontEnd becomes true: Reverse: "latch" did not happen/m,
      /^overload becomes true: Forward: the sheet lacks "latched"/m,
      /^stopButton becomes true: Forward: "stop" came after only/m,
    ])
      assert.match(lies.join("\n"), lie);
  });
});
