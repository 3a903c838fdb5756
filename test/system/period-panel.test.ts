// A period's panel in Chromium, whose time zone need not be Node-RED's.
import assert from "node:assert/strict";
import { BrowserSuite } from "../support/browser-suite";

const conditions = [{ tag: "", test: "during", from: "08:00", to: "17:00" }];
const FLOWS = [
  { id: "tab", type: "tab", label: "Plant" },
  { id: "hours", z: "tab", type: "io-logic", name: "Hours", conditions, x: 200, y: 100, wires: [[]] },
];

describe("a period's panel", () => {
  const suite = new BrowserSuite({ flows: FLOWS, env: { TZ: "Europe/Berlin" } });

  async function opened(options) {
    const editor = await suite.openEditor(options);
    await editor.edit("hours");
    await editor.panel.locator(".rs485-hint", { hasText: /\d\d:\d\d UTC\+[12] \(Europe\/Berlin\)/ }).waitFor();
    return editor;
  }

  it("names Node-RED's time, and warns of the hour that summer time skips and repeats", async () => {
    const editor = await opened({ timezoneId: "Europe/Paris" });
    assert.equal(await editor.panel.locator(".rs485-warning:visible").count(), 0);
    await editor.enter({ "conditions.0.from": "02:10", "conditions.0.to": "02:40" });
    await editor.says(/-03-\d\d the clock skips 02:00–03:00/);
    await editor.says(/-10-\d\d the clock repeats 02:00–03:00/);
  });

  it("warns of a browser in another zone, and changes nothing", async () => {
    const editor = await opened({ timezoneId: "Asia/Shanghai", locale: "zh-CN" });
    await editor.says(/时区不同.*Europe\/Berlin.*UTC\+8.*TZ=Asia\/Shanghai/);
    await editor.done();
    assert.deepEqual((await editor.saved("hours")).conditions, conditions);
  });
});
