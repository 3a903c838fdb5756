// The logic diagram, and the present values in the blocks' panels, in Chromium.
import assert from "node:assert/strict";
import { BrowserSuite } from "../support/browser-suite";
import { until } from "../support/until";

const BUS = { id: "bus", type: "rs485-bus", transport: "simulator" };
const PUMP = "<img src=x>Pump";

/** The guard is open at first, and no message has given Permit a value. */
function flows({ invertDoor = true } = {}) {
  const channels = {
    DI1: { name: "door", invert: invertDoor },
    DI2: { name: "guard" },
    DI3: { name: "wanted", invert: true },
    DO1: { name: "motor" },
  };
  const nodes = [
    { id: "io", type: "s7244-io", bus: "bus", address: 1, pollMs: 100, channels },
    { id: "safe", type: "io-logic", name: "Safe", conditions: [{ tag: "door" }, { tag: "guard" }] },
    {
      id: "pump",
      type: "io-interlock",
      name: PUMP,
      output: "motor",
      demandTag: "wanted",
      conditions: [{ tag: "Safe" }],
    },
    { id: "permit", type: "io-tag", name: "Permit" },
    { id: "alarm", type: "io-alarm", name: "No permit", source: "Permit", when: "false" },
  ];
  const placed = nodes.map((node, index) => ({ ...node, z: "tab", x: 150, y: 40 + 50 * index, wires: [] }));
  return [BUS, { id: "tab", type: "tab", label: "North" }, ...placed];
}

describe("the logic diagram in the editor", () => {
  const suite = new BrowserSuite({ settings: { runtimeState: { enabled: true, ui: true } } });
  let editor;
  let dialog;

  const box = (name) => dialog.locator(".box", { has: editor.page.locator(`.name:text-is("${name}")`) });
  const shows = (locator, hasText) => locator.filter({ hasText }).waitFor();
  const names = async () => (await dialog.locator(".box .name").allTextContents()).sort();
  const beside = (path) => editor.panel.locator(`[data-beside="${path}"]:visible`);
  const hasNoValues = () => until(async () => (await dialog.locator(".value").allTextContents()).join("") === "");
  const open = () => editor.invoke("rs485:show-logic-diagram").then(() => box("Safe").waitFor());
  const close = () => dialog.locator('[data-action="close"]').click();
  async function openEditor() {
    editor = await suite.openEditor();
    dialog = editor.page.locator(".rs485-diagram-dialog");
  }

  before(async () => {
    await suite.red.deploy(flows());
    await openEditor();
  });

  it("opens from the main menu, and loads the layout library only then", async () => {
    const hasDagre = () =>
      editor.page.evaluate(async () => {
        const urls = performance.getEntriesByType("resource").map(({ name }) => name);
        const ours = urls.filter((url) => /resources\/.*\.js$/.test(url));
        const scripts = await Promise.all(ours.map(async (url) => (await fetch(url)).text()));
        return scripts.some((script) => script.includes("network-simplex"));
      });
    await editor.page.evaluate(() => performance.setResourceTimingBufferSize(10_000));
    assert.equal(await hasDagre(), false);
    await editor.page.click("#red-ui-header-button-sidemenu");
    await editor.page.click("#rs485-show-logic-diagram");
    await box("Safe").waitFor();
    assert.deepEqual(await names(), [PUMP, "No permit", "Permit", "Safe", "door", "guard", "motor", "wanted"]);
    assert.equal(await hasDagre(), true);
  });

  it("tells true, false and unknown apart by word and stroke, and marks what holds the relay off", async () => {
    await shows(box("door").locator(".value"), "● true");
    await shows(box("guard").locator(".value"), "○ false");
    await shows(box("Permit").locator(".value"), "? unknown");
    await shows(box(PUMP).locator(".value"), "■ blocked: Safe");
    const strokes = await dialog
      .locator(".rs485-diagram-canvas .wire")
      .evaluateAll((wires) =>
        wires.map((wire) => getComputedStyle(wire)).map((style) => `${style.strokeWidth} ${style.strokeDasharray}`),
      );
    assert.equal(new Set(strokes).size, 3);
    const held = () =>
      dialog
        .locator(".rs485-diagram-canvas .line.held")
        .evaluateAll((lines) => lines.map((line) => `${line.lastChild.textContent} ${line.dataset.state}`).sort());
    assert.deepEqual(await held(), ["output false", "permissive false", "source false"]);

    const { id } = await (await suite.red.request("POST", "rs485-io/loans", BUS)).json();
    await suite.red.request("POST", `rs485-io/loans/${id}/modules/S7244/1/input`, { channel: "DI2", value: true });
    await suite.red.request("DELETE", `rs485-io/loans/${id}`);
    await shows(box("motor").locator(".value"), "● true");
    assert.deepEqual(await held(), []);
  });

  it("shows a chosen block alone, and opens a node at a click", async () => {
    await box("Permit").locator(".choose").click();
    assert.deepEqual(await names(), ["No permit", "Permit"]);
    await dialog.locator('[name="block"]').selectOption({ label: "Safe" });
    assert.deepEqual(await names(), [PUMP, "Safe", "door", "guard", "motor"]);
    await box("Safe").click();
    assert.equal(await editor.control("name").inputValue(), "Safe");
  });

  it("gives a panel the value beside each tag, and the blocks that use it", async () => {
    await shows(beside("conditions.0.tag"), "● true");
    assert.equal(await editor.panel.locator(".rs485-users").innerText(), `${PUMP} · permissive`);
    await editor.enter({ "conditions.0.tag": "nothing" });
    assert.equal(await beside("conditions.0.tag").count(), 0);
    await editor.enter({ "conditions.0.tag": "Permit" });
    await shows(beside("conditions.0.tag"), "? unknown");
  });

  it("opens from a panel, and keeps that panel's edits on the way to another node", async () => {
    await editor.press("diagram");
    await box(PUMP).click();
    await until(async () => (await editor.control("output").count()) === 1);
    assert.equal((await editor.saved("safe")).conditions[0].tag, "Permit");
  });

  it("shows no value for what is not deployed", async () => {
    await shows(beside("demandTag"), "● true");
    assert.equal(await editor.panel.locator('[data-beside="conditions.0.tag"]').textContent(), "");
    await editor.cancel();
    await open();
    await shows(dialog, "Deploy to see values");
    await hasNoValues();
    await close();
    await editor.invoke("core:undo");
  });

  it("opens from the sidebar, and drops its values while the flows are stopped or another editor has changed them", async () => {
    await editor.page.evaluate(() => RED.sidebar.show("rs485-io"));
    await editor.page.click('.rs485-sidebar [data-action="diagram"]');
    await shows(box("door").locator(".value"), "● true");
    await suite.red.request("POST", "flows/state", { state: "stop" });
    await shows(dialog, "The flows are not running");
    await hasNoValues();
    await suite.red.request("POST", "flows/state", { state: "start" });
    await shows(box("door").locator(".value"), "● true");
    await suite.red.deploy(flows({ invertDoor: false }), "nodes");
    await shows(dialog, "differs from the flows that run");
    await hasNoValues();
  });

  it("draws a large station in parts", async () => {
    const alarms = Array.from({ length: 246 }, (_, index) => {
      return { id: `more${index}`, type: "io-alarm", name: `More ${index}`, source: "door", when: "true" };
    });
    await openEditor();
    await editor.add(alarms);
    await open();
    assert.equal(await dialog.locator(".box.block").count(), 200);
    await dialog.locator('[name="part"]').selectOption({ index: 1 });
    assert.equal(await dialog.locator(".box.block").count(), 50);
  });
});
