// The notice after a rename, for the names that inject and change nodes send, in Chromium.
import assert from "node:assert/strict";
import { describeOnEachPlatform } from "../support/browser-suite";

const BYPASS = { p: "bypass", v: '{"tag":"guard","ms":60000}', vt: "json" };
const RULE = { t: "set", p: "topic", pt: "msg", to: "guard", tot: "str" };
const NODES = [
  { id: "io", type: "s7244-io", bus: "bus", address: 1, channels: { DI1: { name: "guard" }, DO1: { name: "pump" } } },
  { id: "bypass", type: "inject", name: "<i>Bypass", props: [BYPASS], repeat: "", wires: [["lock"]] },
  {
    id: "lock",
    type: "io-interlock",
    name: "Pump 1",
    output: "pump",
    conditions: [{ tag: "guard", test: "true", bypass: true }],
  },
  { id: "open", type: "change", name: "Open it", rules: [RULE], wires: [["sim"]] },
  { id: "sim", type: "rs485-sim" },
  { id: "label", type: "change", name: "Label", rules: [RULE], wires: [["debug"]] },
  { id: "debug", type: "debug" },
];
const FLOWS = [
  { id: "tab", type: "tab", label: "North" },
  { id: "bus", type: "rs485-bus", transport: "simulator" },
  ...NODES.map((node, row) => ({ z: "tab", x: 160, y: 200 + 50 * row, wires: [], ...node })),
];

describeOnEachPlatform("renaming a channel that messages name", { flows: FLOWS }, (suite) => {
  it("gives a notice of each node that sends the old name to one of ours, which Undo closes", async () => {
    const editor = await suite.openEditor();
    const notice = editor.page.locator(".rs485-station-notice");
    await editor.edit("io");
    await editor.enter({ "channels.DI1.name": "guard1" });
    await editor.done();
    await notice.waitFor();
    const sequel = 'That tag is now called "guard1". Change it in that node.';
    assert.deepEqual(await notice.locator("p").allTextContents(), [
      `The inject node "<i>Bypass" in "North" still sends "guard" in msg.bypass.tag to "Pump 1". ${sequel}`,
      `The change node "Open it" in "North" still sends "guard" in msg.topic to "rs485-sim". ${sequel}`,
    ]);
    await editor.invoke("core:undo");
    await notice.waitFor({ state: "detached" });
  });
});
