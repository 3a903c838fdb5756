// Flows of release 0.2.0 in Chromium: two editors at once, and a station that is made a subflow.
import assert from "node:assert/strict";
import { describeOnEachPlatform } from "../support/browser-suite";

const record = (name) => ({ model: "S7244", channels: { DI1: { name, invert: true } } });
const BUS = { id: "bus", type: "rs485-bus", transport: "simulator", devices: { 1: record("door"), 2: record("lid") } };
const at = (y, more) => ({ z: "flow", x: 200, y, wires: [], ...more });
const module = (id, address) => at(60 * address, { id, type: "s7244-io", bus: "bus", address });
const FLOWS = [
  { id: "flow", type: "tab", label: "North" },
  BUS,
  module("one", 1),
  module("two", 2),
  at(200, { id: "alarm", type: "io-alarm", name: "Open", source: "door", when: "true", reach: "station" }),
];

describeOnEachPlatform("flows with settings on the bus", {}, (suite) => {
  let editors = [];

  beforeEach(() => suite.red.deploy(FLOWS));
  afterEach(async () => {
    for (const editor of editors) await editor.close();
  });

  const deployed = async () => (await suite.red.request("GET", "flows")).json();

  it("merge when two editors rename channels of different modules on that bus", async () => {
    const first = await suite.openEditor();
    // Node-RED compares nodes as text, so they must be as an editor writes them, with their keys in its order.
    await first.page.evaluate(() => RED.nodes.dirty(true));
    await first.deploy();
    const second = await suite.openEditor();
    editors = [first, second];
    await first.change("one", { "channels.DI1.name": "door 1" });
    await second.change("two", { "channels.DI1.name": "lid 2" });
    await first.deploy();

    await second.page.click("#red-ui-header-button-deploy");
    await second.page.click("#red-ui-deploy-dialog-confirm-deploy-merge:not(.disabled)");
    assert.match(second.errors.pop(), /409/);
    await second.deploy();

    await suite.red.waitForStatus("one", /door 1/);
    await suite.red.waitForStatus("two", /lid 2/);
    const flows = await deployed();
    assert.deepEqual(flows.find(({ id }) => id === "bus").devices, BUS.devices);
    assert.equal(flows.find(({ id }) => id === "alarm").source, "door 1");
    assert.deepEqual([await second.settingsAt(1), await second.settingsAt(2)], [record("door 1"), record("lid 2")]);
  });

  it("let one edit change all instances of a station that was made a subflow", async () => {
    editors = [await suite.openEditor()];
    const [editor] = editors;
    const { page } = editor;
    await page.evaluate(() => RED.view.select({ nodes: ["one", "alarm"].map((id) => RED.nodes.node(id)) }));
    await editor.invoke("core:convert-to-subflow");
    const { id: first, type } = (await editor.flows()).find((node) => node.type.startsWith("subflow:"));
    const subflow = type.slice("subflow:".length);
    await page.evaluate((id) => RED.editor.editSubflow(RED.nodes.subflow(id)), subflow);
    await page.locator(".red-ui-tray .red-ui-editableList-addButton:visible").first().click();
    const row = page.locator(".red-ui-tray .red-ui-editableList-item-content:visible").last();
    await row.locator(".node-input-env-name").fill("PANEL");
    await row.locator("input.red-ui-typedInput-input:visible").first().fill("1");
    await editor.done();
    await page.evaluate((id) => RED.workspaces.show(id), subflow);
    await editor.change("one", { address: "${PANEL}" });
    await page.evaluate(() => RED.workspaces.show("flow"));
    await editor.add([{ id: "south", type, name: "South", y: 300, env: [{ name: "PANEL", type: "str", value: "5" }] }]);
    await editor.deploy();

    await page.evaluate((id) => RED.workspaces.show(id), subflow);
    await editor.change("one", { "channels.DI1.name": "door 1" });
    for (const id of ["one", "alarm", first, "south"]) await editor.expectMark(id);
    await editor.deploy();

    // Invert makes the open contact an alarm, in both instances.
    for (const instance of [first, "south"]) {
      await suite.red.waitForStatus(`${instance}-one`, /door 1/);
      await suite.red.waitForStatus(`${instance}-alarm`, /active|unack/);
    }
    assert.deepEqual(await editor.settingsAt("${PANEL}"), record("door 1"));
    assert.doesNotMatch(suite.red.log, /\[error\]/);

    await editor.edit("one");
    await editor.enter({ address: "${PANLE}" });
    assert.match(await editor.panel.locator(".rs485-doubt").textContent(), /No subflow, tab or group defines/);
    await editor.cancel();
    await page.evaluate(() => RED.workspaces.show("flow"));
    await editor.edit("two");
    await editor.enter({ address: 1 });
    await editor.says(/A change here also changes S7244 #5/);
    await editor.says(/gives up its own, which differ in DI1.name/);
    await editor.cancel();
  });
});
