import assert from "node:assert/strict";
import { BrowserSuite } from "../support/browser-suite";

const FLOWS = [
  { id: "tab", type: "tab", label: "Meter" },
  { id: "bus", type: "rs485-bus", transport: "simulator" },
  ...[
    {
      id: "in",
      type: "s7244-io",
      bus: "bus",
      address: 1,
      pollMs: 100,
      channels: { DI1: { name: "pulse" }, DI2: { name: "slow", debounceMs: 50 } },
    },
    { id: "tag", type: "io-tag", name: "Limit" },
    { id: "n", type: "io-counter", name: "Water", source: "pulse" },
    { id: "alarm", type: "io-alarm", name: "High", source: "pulse", when: "true" },
  ].map((node, index) => ({ z: "tab", x: 150, y: 50 + 70 * index, wires: [], ...node })),
];

describe("the panels of tags and counters", () => {
  let red;
  let editor;

  const suite = new BrowserSuite({ flows: FLOWS });
  before(async () => {
    red = suite.red;
    editor = await suite.openEditor();
  });

  it("make a setpoint, and mark an initial value that is out of range", async () => {
    await editor.edit("tag");
    await editor.enter({ kind: "number", unit: "L", min: 0, max: 500, stored: true, initial: 900 });
    assert.deepEqual(await editor.problems(), ["It cannot start at 900. Enter a number from 0 to 500."]);
    assert.equal(await editor.control("maxAgeMs").isVisible(), false);
    await editor.enter({ initial: 250 });
    await editor.done();
    await editor.deploy();
    await red.waitForStatus("tag", /^250 L · initial value$/);
  });

  it("state the fastest rate, and warn of a debounce", async () => {
    const rate = () => editor.panel.getByText("Fastest rate").textContent();
    await editor.edit("n");
    assert.match(await rate(), /^Fastest rate: 5 a second.* 100 ms each\. Shorter .* than 100 ms open between/);
    await editor.enter({ source: "slow", scale: 10, unit: "L" });
    assert.match(await rate(), /^Fastest rate: 2 a second.* 250 ms each\. It is read/);
    await editor.says(/slow has a debounce of 50 ms/);
    await editor.done();
  });

  it("state no rate that the wire cannot carry", async () => {
    await editor.edit("in");
    await editor.enter({ pollMs: 20 });
    await editor.done();
    await editor.edit("n");
    assert.match(await editor.panel.getByText("Fastest rate").textContent(), /read every 3\d ms/);
    await editor.cancel();
  });

  it("offer their tags to other blocks, with kind and unit", async () => {
    await editor.edit("alarm");
    await editor.enter({ when: "above", source: "", limit: 5 });
    await editor.control("source").press("ArrowDown");
    const options = editor.page.locator(".rs485-tag-option");
    await options.first().waitFor();
    assert.match((await options.allTextContents()).join("\n"), /^Limitsetpoint · L · .*^Watercounter · L · /ms);
    await options.filter({ hasText: "Water" }).click();
    assert.deepEqual(await editor.problems(), []);
    await editor.cancel();
  });
});
