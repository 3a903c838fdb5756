// The sidebar in Chromium, on a computer whose clock has gone back since the last run.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { BrowserSuite } from "../support/browser-suite";

const conditions = [{ test: "during", from: "00:00", to: "24:00" }];
const FLOWS = [
  { id: "tab", type: "tab", label: "Plant" },
  { id: "hours", z: "tab", type: "io-logic", name: "Hours", conditions, x: 200, y: 100, wires: [[]] },
];

describe("the sidebar, with a clock that is in doubt,", () => {
  const suite = new BrowserSuite({ flows: FLOWS });

  it("says why schedules are unknown, and asks before it accepts the clock", async () => {
    const { red } = suite;
    await red.stop();
    const state = { version: 2, savedAt: Date.now() + 86_400_000, blocks: {}, lost: [] };
    writeFileSync(join(red.userDir, "rs485-io-state.json"), JSON.stringify(state));
    await red.restart();
    const editor = await suite.openEditor();
    await editor.page.evaluate(() => RED.sidebar.show("rs485-io"));
    const section = editor.page.locator(".rs485-clock");
    const schedule = async () => (await (await red.request("GET", "rs485-io/control")).json()).blocks[0].value;

    await section.filter({ hasText: /cannot be earlier than .* Schedules are unknown/ }).waitFor();
    await section.locator('[data-action="accept-clock"]').click();
    await editor.confirm(false);
    assert.equal(await schedule(), null);
    await section.locator('[data-action="accept-clock"]').click();
    await editor.confirm();
    await section.waitFor({ state: "hidden" });
    assert.equal(await schedule(), true);
  });
});
