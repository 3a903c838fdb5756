// One settings node for each device, in Chromium, with Node-RED's own copy, paste, import and undo.
import assert from "node:assert/strict";
import fc from "fast-check";
import { given } from "../../lib/flows/device-values";
import { describeOnEachPlatform } from "../support/browser-suite";
import { seeded } from "../support/effort";

const INVERT = { DI1: { invert: true } };
const PUMP = { DO1: { name: "pump", maxOnMs: 5000 } };
const BUS = { id: "bus", type: "rs485-bus", name: "Line", transport: "simulator" };
const s7244 = (id, address, more = {}) => ({
  id,
  type: "s7244-io",
  z: "flow",
  x: 200,
  y: 30 * address,
  wires: [],
  bus: "bus",
  address,
  pollMs: 0,
  ...more,
});

/** As release 0.1.0 stored it. */
const FLOWS = [
  { id: "flow", type: "tab", label: "North" },
  BUS,
  s7244("one", 1, { channels: INVERT }),
  s7244("two", 2, { channels: PUMP }),
  s7244("unnamed", 3),
  s7244("inverted", 4, { channels: INVERT }),
  s7244("leader", 5, { wires: [["follower"], []], channels: { DI2: { name: "door" } } }),
  s7244("follower", 5, { x: 400, channel: "door" }),
  s7244("exported", 7, { channels: INVERT }),
];

describeOnEachPlatform("a module's settings", { flows: FLOWS }, (suite) => {
  let red;
  let editor;
  let page;

  before(async () => {
    red = suite.red;
    editor = await suite.openEditor();
    page = editor.page;
  });

  const channelsAt = async (address) => (await editor.settingsAt(address))?.channels;
  const everything = () => editor.flows();
  const selected = () => page.evaluate(() => RED.view.selection().nodes[0].id);

  const change = (id, values) => editor.change(id, values);

  const press = (keys, id = undefined) => editor.pressKeys(keys, id);

  async function paste() {
    await page.mouse.move(700, 400);
    await press("Control+v");
    const id = await selected();
    await page.mouse.click(700, 400);
    return id;
  }

  async function answer(text, button) {
    const notice = page.locator(".red-ui-notification", { hasText: text });
    await notice.getByRole("button", { name: button }).click();
    await notice.waitFor({ state: "detached" });
  }

  async function importText(nodes) {
    await editor.invoke("core:show-import-dialog");
    await page.fill("#red-ui-clipboard-dialog-import-text", JSON.stringify(nodes));
    await page.press("#red-ui-clipboard-dialog-import-text", "End");
    await page.click("#red-ui-clipboard-dialog-ok:not(.disabled)");
  }

  it("stay on a released flow's nodes until an edit matters, and go back there with one Undo", async () => {
    const before = await everything();
    await change("two", {});
    assert.deepEqual([await everything(), await editor.isDirty()], [before, false]);
    await press("Delete", "two");
    assert.deepEqual(await channelsAt(2), PUMP);
    await press("Control+z");
    assert.deepEqual(
      [(await editor.saved("two")).channels, await channelsAt(2), await editor.isDirty()],
      [PUMP, undefined, false],
    );
    assert.deepEqual((await editor.saved("leader")).wires, [["follower"], []]);
    await editor.invoke("core:redo");
    assert.deepEqual([await channelsAt(2), await editor.isDirty()], [PUMP, true]);
    await press("Control+z");
  });

  it("outlast the node in which they were entered", async () => {
    await press("Control+c", "unnamed");
    await change("unnamed", { "channels.DI1.invert": true, "channels.DO1.name": "fan", "channels.DO1.maxOnMs": 900 });
    const copy = await paste();
    await press("Delete", "unnamed");
    assert.deepEqual(await channelsAt(3), { ...INVERT, DO1: { name: "fan", maxOnMs: 900 } });
    await editor.edit(copy);
    assert.equal(await editor.control("channels.DO1.maxOnMs").inputValue(), "900");
    await editor.cancel();
  });

  it("are not changed by a paste", async () => {
    await press("Control+c", "inverted");
    await change("inverted", { "channels.DI1.invert": false });
    const copy = await paste();
    assert.deepEqual([await channelsAt(4), (await editor.saved(copy)).channels], [undefined, {}]);
    await answer(/keep their own.*S7244 #4: DI1.invert/, "OK");
  });

  it("stay with their module when an address is mistyped and put right", async () => {
    await change("two", { address: 1 });
    await change("two", { address: 2 });
    assert.deepEqual([await channelsAt(1), await channelsAt(2)], [INVERT, PUMP]);
    assert.deepEqual((await editor.saved("two")).channels, {});
  });

  it("are copied to a new address, with other nodes on request, and the old ones can be removed", async () => {
    await editor.edit("leader");
    await editor.enter({ address: 1 });
    await editor.enter({ address: 6 });
    await editor.panel.getByText("Also move the other node of S7244 #5 on this tab").click();
    await editor.done();
    const door = { DI2: { name: "door" } };
    assert.deepEqual(
      [(await editor.saved("follower")).address, await channelsAt(5), await channelsAt(6)],
      [6, door, door],
    );
    await editor.edit("bus");
    await editor.panel.getByText("Devices", { exact: true }).click();
    await editor.panel.locator(".rs485-devices").scrollIntoViewIfNeeded();
    await editor.panel.locator(".rs485-devices button").click();
    await editor.done();
    assert.deepEqual([await channelsAt(5), await channelsAt(6)], [undefined, door]);
  });

  it("are kept when they are typed before the bus is chosen, or the user chooses", async () => {
    await editor.add([s7244("early", 9, { bus: "" }), s7244("late", 2, { bus: "" })]);
    await change("early", { "channels.DI3.name": "float", bus: "bus" });
    assert.deepEqual(await channelsAt(9), { DI3: { name: "float" } });
    await editor.edit("late");
    await editor.enter({ "channels.DI4.name": "stop", bus: "bus" });
    await editor.panel.getByText("Use this node's settings instead").click();
    await editor.done();
    assert.deepEqual(await channelsAt(2), { ...PUMP, DI4: { name: "stop" } });
    const users = await page.evaluate(() => RED.nodes.node("bus").users.map(({ id }) => id));
    assert.equal(users.filter((id) => id === "late").length, 1);
  });

  it("go with an export, and an import neither replaces nor drops them unannounced", async () => {
    await change("exported", { "channels.DI2.name": "gate" });
    const file = await page.evaluate(() => RED.nodes.createExportableNodeSet([RED.nodes.node("exported")]));
    const exported = await channelsAt(7);
    const edited = { DI2: { name: "gate" } };
    await change("exported", { "channels.DI1.invert": false });
    assert.deepEqual(file.find(({ type }) => type === "rs485-settings").channels, exported);

    // Node-RED leaves out the config nodes that it has.
    await importText(file);
    await answer(/already exist/, "Import copy");
    await page.mouse.click(700, 450);
    assert.deepEqual(await channelsAt(7), edited);
    await press("Control+z");

    const settings = file.filter(({ type }) => type === "rs485-settings");
    await page.evaluate(([node]) => RED.view.importNodes([node], { importMap: { [node.id]: "replace" } }), settings);
    await answer(/replaced the settings.*S7244 #7/, "Go back to the earlier settings");
    assert.deepEqual(await channelsAt(7), edited);
    await press("Control+z");
    assert.deepEqual(await channelsAt(7), exported);
    await press("Control+z");
    assert.deepEqual(await channelsAt(7), edited);
    // This step was made before the settings node was replaced.
    await press("Control+z");
    assert.deepEqual(await channelsAt(7), exported);
  });

  it("are said to be those that were here, when a tab is imported again", async () => {
    const tab = { id: "backup", type: "tab", label: "Backup" };
    const file = await page.evaluate(() => RED.nodes.createExportableNodeSet([RED.nodes.node("exported")]));
    await importText([tab, ...file.map((node) => (node.z ? { ...node, z: tab.id } : node))]);
    await answer(/already exist/, "Import copy");
    await answer(/were here already.*S7244 #7/, "OK");
    await editor.invoke("core:undo");
    await page.evaluate(() => RED.workspaces.show("flow"));
  });

  it("go back and forth with Undo and Redo through a run of edits", async () => {
    const ids = () => page.evaluate(() => RED.nodes.filterNodes({ type: "s7244-io" }).map(({ id }) => id));
    const kinds = ["rename", "move", "paste", "delete"];
    const edit = fc.record({ pick: fc.nat(50), address: fc.constantFrom(1, 2, 8) });
    const edits = fc.sample(edit, { ...seeded(1), numRuns: 3 * kinds.length });
    /** Node-RED puts a node that comes back at the end, and an undone value back as undefined or as a blank. */
    const state = async () => Object.fromEntries((await everything()).map((node) => [node.id, given(node)]));
    const states = [await state()];
    for (const [step, { pick, address }] of edits.entries()) {
      const all = await ids();
      const id = all[pick % all.length];
      const kind = kinds[step % kinds.length];
      const depth = await page.evaluate(() => RED.history.depth());
      if (kind === "rename") await change(id, { "channels.DI4.name": `contact ${step}` });
      if (kind === "move") await change(id, { address, name: `moved ${step}` });
      if (kind === "delete") await press("Delete", id);
      if (kind === "paste") await press("Control+c", id).then(paste);
      assert.equal(await page.evaluate(() => RED.history.depth()), depth + 1, `${kind} is one step`);
      states.push(await state());
    }
    const walk = async (key, expected) => {
      for (const flows of expected) {
        await press(key);
        assert.deepEqual(await state(), flows);
      }
    };
    await walk("Control+z", states.toReversed().slice(1));
    await walk("Control+y", states.slice(1));
    await walk("Control+z", states.toReversed().slice(1));
  });

  it("leave their nodes marked when their config node is deleted, until that is undone", async () => {
    await editor.edit((await editor.saved("exported")).moduleSettings);
    await page.locator(".red-ui-tray").getByRole("button", { name: "Delete" }).click();
    await editor.expectMark("exported", /settings are missing/);
    await editor.edit("exported");
    await editor.says(/settings are missing/);
    await editor.done();
    await editor.expectMark("exported", /settings are missing/);
    await press("Control+z");
    await editor.expectMark("exported");
    assert.deepEqual(await channelsAt(7), { ...INVERT, DI2: { name: "gate" } });
  });

  it("reach the running module, and outlast a reload", async () => {
    await change("one", { channel: "DI1", pollMs: 100, "channels.DI1.name": "lid" });
    await editor.deploy();
    await red.waitForStatus("one", /\bon\b/);
    await editor.close();
    ({ page } = editor = await suite.openEditor());
    assert.deepEqual([(await editor.shown("one")).label, await editor.isDirty()], ["read lid", false]);
  });

  it("find the only bus, for a node from the palette", async () => {
    const item = page.locator('.red-ui-palette-node[data-palette-type="m7116-di"]');
    await item.scrollIntoViewIfNeeded();
    await item.hover();
    await page.mouse.down();
    await page.mouse.move(600, 550, { steps: 5 });
    await page.mouse.up();
    const { type, bus } = await editor.saved(await selected());
    assert.deepEqual([type, bus], ["m7116-di", "bus"]);
  });

  it("are named by label, tab and instance where a subflow's node disagrees", async () => {
    await page.evaluate(
      (nodes) => void RED.nodes.import(nodes),
      [
        { id: "sub", type: "subflow", name: "Station", in: [], out: [], env: [{ name: "A", type: "num", value: "1" }] },
        s7244("inner", 1, { z: "sub", name: "Inner", address: "${A}", channels: { DO2: { onStop: "off" } } }),
        {
          id: "east",
          type: "subflow:sub",
          name: "East",
          x: 500,
          y: 40,
          env: [{ name: "A", type: "num", value: "12" }],
        },
        s7244("plain", 12, { name: "Plain", channels: { DO2: { onStop: "hold" } } }),
      ],
    );
    const reason = /"Inner" in "East" on the tab "North" has "off" and "Plain" on the tab "North" has "hold"/;
    await editor.expectMark("plain", reason);
    await editor.expectMark("east", reason);
  });

  it("outlast their bus", async () => {
    await editor.edit("bus");
    await page.locator(".red-ui-tray").getByRole("button", { name: "Delete" }).click();
    await editor.add([{ ...BUS, id: "next" }]);
    await change("early", { bus: "next" });
    assert.deepEqual(await channelsAt(9), { DI3: { name: "float" } });
  });
});
