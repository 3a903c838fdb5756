// Another maker's device from the scan to the deploy, in Chromium: a real serial port on a pty, and a simulated device.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { systemClock } from "../../lib/base/system-clock";
import { Wire } from "../../lib/simulator";
import { serve } from "../../scripts/simulate/serve";
import { Editor, launchBrowser } from "../support/browser";
import { HoledDevice } from "../support/holed-device";
import { NodeRedProcess } from "../support/node-red-process";
import { PtyPair } from "../support/pty";
import { until } from "../support/until";

const POINTS = [
  { name: "<i>volts", table: "input", register: 0, format: "float32", order: "CDAB", unit: "V" },
  { name: "hole", table: "holding", register: 7, format: "uint16" },
  { name: "fault", table: "holding", register: 20, bit: 3 },
  { name: "fan", table: "coil", register: 0, write: true },
];

describe("commissioning another maker's device", () => {
  let red;
  let browser;
  let editor;
  let pty;
  let server;
  let device;
  let id;
  const live = (name) => editor.panel.locator(`.rs485-points-live > div:has([data-live="${name}"])`);
  const shows = (locator, hasText) => locator.filter({ hasText }).first().waitFor();
  const load = (points) =>
    editor.panel
      .locator("input[type=file]")
      .setInputFiles({
        name: "meter.json",
        mimeType: "application/json",
        buffer: Buffer.from(JSON.stringify({ format: "rs485-io-profile", version: 1, points })),
      });
  async function savedPoints() {
    const [file] = await Promise.all([editor.page.waitForEvent("download"), editor.press("save-profile")]);
    return JSON.parse(readFileSync(await file.path(), "utf8")).points;
  }

  before(async () => {
    const wire = new Wire(systemClock);
    device = wire.add(new HoledDevice(5));
    device.holes.add("holding 7");
    pty = await PtyPair.open();
    server = await serve(wire, { kind: "serial", path: pty.far, line: { baudRate: 9600, parity: "none" } });
    red = await NodeRedProcess.start({ flows: [{ id: "flow", type: "tab", label: "Flow" }] });
    browser = await launchBrowser();
    editor = await Editor.open(browser, red.url);
    await editor.add([{ id: "bus", type: "rs485-bus", port: pty.near, timeoutMs: 800 }]);
  });
  after(async () => {
    await editor?.close();
    await browser?.close();
    await red?.dispose();
    await server?.close();
    await pty?.close();
  });

  it("adds an unknown device with a profile and the parity that was found", async () => {
    await editor.edit("bus");
    await editor.showTab("scan");
    await editor.enter({ "scan.first": 5, "scan.last": 5, "scan.parity": "none" });
    await editor.press("scan");
    await editor.panel.locator("select.rs485-profiles").selectOption("xy-md02");
    await editor.press("add");
    await editor.says(/untested on hardware/);
    await editor.done();
    id = await editor.page.evaluate(() => RED.nodes.filterNodes({ type: "rs485-device" })[0].id);
    const { parity, points } = await editor.settingsAt(5);
    assert.deepEqual([parity, points.map(({ name }) => name)], ["none", ["temperature", "humidity"]]);
    assert.equal((await editor.shown(id)).valid, true);
  });

  it("refuses a bad profile with its row, and loads a good one", async () => {
    await editor.edit(id);
    await editor.showTab("points");
    await load([POINTS[0], { ...POINTS[1], register: -1 }]);
    await editor.says(/^#2 "hole" Register/);
    assert.equal((await savedPoints())[0].name, "temperature");
    await load(POINTS);
    await editor.confirm();
    assert.deepEqual(await savedPoints(), POINTS);
  });

  it("shows the unsaved points, takes a byte order by a click, and switches a relay", async () => {
    await editor.showTab("live");
    await shows(live("hole"), /refuses a read/);
    await live("<i>volts").locator("[data-order=ABCD]", { hasText: "230.5" }).click();
    await shows(live("<i>volts"), /230\.5 V/);
    await editor.press("on");
    await editor.confirm();
    await until(() => device.coils[0]);
    await editor.done();
    await until(() => !device.coils[0]);
    assert.equal((await editor.settingsAt(5)).points[0].order, "ABCD");
  });

  it("leaves a deployed device its points, and refuses a relay at another coil than the caller means", async () => {
    await editor.deploy();
    const post = (path, body) => red.request("POST", `rs485-io/${path}`, body);
    const loan = await (await post("loans", await editor.saved("bus"))).json();
    const path = `loans/${loan.id}/modules/Modbus device/5`;
    await post(`${path}/points`, { points: [{ ...POINTS[3], register: 1 }] });
    const { error } = await (await post(`${path}/relay`, { channel: "fan", register: 1, value: true })).json();
    assert.match(error.text.en, /"fan" is at register 0 now/);
    assert.equal(device.writes.length, 2);
  });
});
