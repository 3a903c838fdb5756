import assert from "node:assert/strict";
import { BrowserSuite } from "../support/browser-suite";

describe("the panel of io-events", () => {
  const suite = new BrowserSuite();

  it("stores the ticked kinds, and shows only what counts for an escalation", async () => {
    await suite.red.deploy([
      { id: "tab", type: "tab", label: "North" },
      { id: "events", type: "io-events", z: "tab", x: 200, y: 100, wires: [[]], kinds: "alarm, device" },
    ]);
    const editor = await suite.openEditor();
    const box = (kind: string) => editor.control("kinds").locator(`[value=${kind}]`);
    assert.equal((await editor.shown("events")).label, "alarms + devices");
    await editor.edit("events");
    await box("device").uncheck();
    await box("value").check();
    await editor.enter({ minPriority: "high" });
    await editor.done();
    const { kinds, minPriority } = await editor.saved("events");
    assert.deepEqual([kinds, minPriority], [["alarm", "value"], "high"]);

    await editor.edit("events");
    await editor.enter({ unackedForMs: "soon" });
    assert.match((await editor.problems()).join(), /^Escalate after cannot be "soon"/);
    await editor.enter({ unackedForMs: 300_000 });
    assert.equal(await box("alarm").isVisible(), false);
    await editor.done();
    await editor.deploy();
    const { label, valid } = await editor.shown("events");
    assert.deepEqual([label, valid], ["unacknowledged for 5 min", true]);
  });
});
