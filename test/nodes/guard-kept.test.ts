// An interlock whose output is marked still guards its relay, also after a restart.
import assert from "node:assert/strict";
import { interlock, needs } from "../support/control-rig";
import { editorNames } from "../support/editor-names";
import { FlowRig } from "../support/flow-rig";
import { importList, withSettings } from "../support/list-import";
import { panel, PanelRig } from "../support/panel-rig";

const RELAYS = ["DO1", "DO2", "DO3"];

/** @param names those of the relays, in their order */
const listOf = (names: string[], station = "North", address = 1): string =>
  [
    "station,model,address,terminal,name",
    ...names.map((name, at) => `${station},S7244,${address},${RELAYS[at]},${name}`),
  ].join("\n");

const SITE = importList(listOf(["pump", "fan", "lamp"])).flows;
const NORTH = SITE.find(({ type }) => type === "tab").id;
const BUS = SITE.find(({ type }) => type === "rs485-bus").id;
const WRITE = { id: "write", type: "s7244-io", z: NORTH, bus: BUS, address: 1, action: "write" };
const GUARD = { id: "guard", type: "io-interlock", name: "Pump 1", z: NORTH, reach: "station", output: "pump" };
const FLOWS = [...SITE, WRITE, GUARD];
const UNNAMED_NODES = FLOWS.map((node) => (node.type === "s7244-io" ? { ...node, name: "" } : node));

/** The relays that a write node cannot switch on after a fresh start. */
async function guarded(flows, writer = "write"): Promise<string[]> {
  const nodes = flows.filter(({ type }) => type !== "group").map((node) => ({ ...node, g: undefined }));
  const rig = await new FlowRig().start(nodes);
  const refused = [];
  for (const relay of RELAYS) {
    const { code } = await rig.ask(writer, { payload: { [relay]: true } });
    if (code === "blocked") refused.push(relay);
  }
  assert.equal(rig.status.get("guard").fill, "red");
  return refused;
}

describe("an interlock whose relay changes its meaning", () => {
  const editor = editorNames();
  afterEach(FlowRig.stop);

  const WAYS = {
    "a list"(flows, names) {
      const result = importList(listOf(names), flows, { bus: BUS, removeMissing: true });
      assert.equal(result.refused, "");
      return { flows: result.flows, said: result.said("caution") };
    },
    "a panel"(flows, names) {
      const channels = Object.fromEntries(names.map((name, at) => [RELAYS[at], { name }]));
      return editor.complete(flows, withSettings(flows, 1, { channels }, BUS));
    },
  };

  for (const [way, revise] of Object.entries(WAYS)) {
    for (const [what, start, revisions, expected] of [
      ["renames it", FLOWS, ["main pump,fan,lamp"], "DO1"],
      ["calls it Spare", FLOWS, ["Spare,fan,lamp"], "DO1"],
      ["clears its name", FLOWS, [",fan,lamp"], "DO1"],
      ["moves its name", FLOWS, [",pump,lamp"], "DO1,DO2"],
      ["swaps its name", FLOWS, ["fan,pump,lamp"], "DO1,DO2"],
      ["renames it twice", UNNAMED_NODES, ["main pump,fan,lamp", "old pump,fan,lamp"], "DO1"],
      ["renames it, and then swaps it", UNNAMED_NODES, ["main pump,fan,lamp", "lamp,fan,main pump"], "DO1"],
      ["leaves it no name at all", UNNAMED_NODES, [",fan,lamp"], ""],
      ["renames it, and then leaves it no name", UNNAMED_NODES, ["main pump,fan,lamp", ",fan,main pump"], ""],
    ]) {
      it(`guards ${expected || "nothing, and says so,"} after ${way} ${what}`, async () => {
        let result = { flows: start, said: [] };
        for (const names of revisions) result = revise(result.flows, names.split(","));
        assert.equal((await guarded(result.flows)).join(), expected);
        assert.equal(/"Pump 1" in "North" no longer guards .*DO1/.test(result.said.join()), expected === "");
      });
    }

    it(`leaves another station's relay alone, when ${way} lets its name fall to that`, async () => {
      const both = importList(listOf(["pump"], "South", 2), [...SITE, WRITE], { bus: BUS });
      const south = { ...WRITE, id: "south", z: both.flows.find(({ label }) => label === "South").id, address: 2 };
      const { flows } = revise([...both.flows, south, { ...GUARD, reach: "plant" }], ["main pump", "fan", "lamp"]);
      assert.deepEqual(await guarded(flows), ["DO1"]);
      await FlowRig.stop();
      assert.deepEqual(await guarded(flows, "south"), []);
    });
  }

  it("says that it guards nothing once the node is deleted by which it names its relay", async () => {
    const site = WAYS["a panel"](SITE, ["", "fan", "lamp"]).flows;
    const before = [...site, WRITE, { ...GUARD, output: "S7244 #1/DO1" }];
    const { flows, said } = editor.complete(
      before,
      before.filter(({ name }) => name !== "S7244 #1"),
    );
    assert.deepEqual(await guarded(flows), []);
    assert.match(said.join(), /"Pump 1" in "North" no longer guards .*DO1/);
  });
});

describe("a marked output", () => {
  afterEach(PanelRig.stop);

  for (const output of ["pump (changed)", "old (changed, was pump)", "other（已变更，原为 pump）"]) {
    it(`is held off, and the operator's page offers no On: ${output}`, async () => {
      const rig = new PanelRig();
      await rig.run({ id: "write", type: "s7244-io", address: 2, action: "write" }, panel(), interlock({ output }));
      const page = await rig.open();
      assert.ok(!(page.row("pump") && page.actions("pump").includes("on")));
      assert.equal((await rig.tell("write", { payload: { DO1: true } })).code, "blocked");
      assert.match(rig.text(), /changed the meaning/);
    });
  }

  it("gives way to an interlock that names the relay with no mark", async () => {
    const rig = new PanelRig();
    await rig.set({ a: true, want: true }, 0);
    const sound = interlock({ demandTag: "want", conditions: [needs("a", "latch")] });
    await rig.run(sound, interlock({ id: "broken", name: "Broken", output: "pump (changed)" }));
    await rig.advance(1000);
    assert.deepEqual(rig.moved(), ["pump on"]);
  });
});
