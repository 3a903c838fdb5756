// A point that its device refuses, as the editor shows it in Chromium. The device is simulated, on a pty.
import assert from "node:assert/strict";
import { systemClock } from "../../lib/base/system-clock";
import { Wire } from "../../lib/simulator";
import { serve } from "../../scripts/simulate/serve";
import { describeOnEachPlatform } from "../support/browser-suite";
import { HoledDevice } from "../support/holed-device";
import { PtyPair } from "../support/pty";
import { until } from "../support/until";

const POINTS = [
  { name: "level", table: "holding", register: 10 },
  { name: "<i>flow", table: "holding", register: 11 },
];
const METER = { id: "meter", type: "rs485-device", z: "tab", x: 160, y: 80, wires: [], bus: "bus", address: 5 };

describeOnEachPlatform("a point that the device refuses", {}, (suite) => {
  let pty;
  let server;
  beforeEach(async () => {
    const wire = new Wire(systemClock);
    wire.add(new HoledDevice(5)).holes.add("holding 49");
    pty = await PtyPair.open();
    server = await serve(wire, { kind: "serial", path: pty.far, line: { baudRate: 9600, parity: "none" } });
  });
  afterEach(async () => {
    await server?.close();
    await pty?.close();
  });

  it("is named with its register as typed: on the Live tab, under the node, in the sidebar and in the log", async () => {
    const named = '"<i>flow" (40050)';
    await suite.red.deploy([{ id: "tab", type: "tab", label: "North" }]);
    const editor = await suite.openEditor();
    const { page } = editor;
    await editor.add([
      { id: "bus", type: "rs485-bus", port: pty.near, timeoutMs: 800 },
      { ...METER, notation: "40001", points: POINTS },
    ]);
    await editor.edit("meter");
    await editor.enter({ "points.1.register": "40050" });
    await editor.showTab("live");
    await editor.panel.getByText(`refuses a read of ${named}`).waitFor();
    await editor.done();
    await editor.deploy();

    await until(async () => (await editor.shown("meter")).status === `cannot read ${named} · level 0`);
    await page.evaluate(() => RED.sidebar.show("rs485-io"));
    const sidebar = page.locator(".rs485-sidebar");
    await sidebar.getByText(`refuses a read of ${named}`).waitFor();
    assert.equal(await sidebar.locator('[data-address="5"] [data-tone]').getAttribute("data-tone"), "warning");
    await until(() => suite.red.log.includes(`refuses a read of ${named}`));
  });
});
