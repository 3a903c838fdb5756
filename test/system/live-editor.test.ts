// The Live tab, the sidebar and the port picker in Chromium, on a running simulator bus and behind a login.
import assert from "node:assert/strict";
import { Editor, launchBrowser } from "../support/browser";
import { ADMIN_AUTH, READER, WRITER } from "../support/logins";
import { NodeRedProcess } from "../support/node-red-process";
import { until } from "../support/until";

const NODES = [
  {
    id: "panel",
    type: "s7244-io",
    bus: "bus",
    address: 1,
    channels: { DI1: { name: "<i>door" }, DO1: { name: "pump" }, DO2: { pulseMs: 500 } },
  },
  {
    id: "tank",
    type: "m1507-aio",
    bus: "bus",
    address: 2,
    watchdogMs: 60_000,
    channels: {
      AI0: { min: 0, max: 5, unit: "m" },
      DO0: { onTimeout: "off" },
      DO1: { onTimeout: "on" },
      DO2: { onTimeout: "hold" },
      DO3: { onTimeout: "hold" },
    },
  },
  {
    id: "interlock",
    type: "io-interlock",
    name: "<i>Pump",
    output: "pump",
    conditions: [{ tag: "<i>door", test: "true", mode: "run" }],
  },
  { id: "alarm", type: "io-alarm", name: "<i>Door open", source: "<i>door", when: "false" },
];
const BUSES = [
  { id: "bus", type: "rs485-bus", name: "<i>Site", transport: "simulator" },
  { id: "serial", type: "rs485-bus", port: "" },
];
const FLOWS = [
  { id: "flow", type: "tab", label: "Flow" },
  ...BUSES,
  ...NODES.map((node, index) => ({ z: "flow", x: 100, y: 50 + 50 * index, wires: [], ...node })),
];

describe("a running bus in the editor", () => {
  let red;
  let browser;
  let editor;

  const open = async (options) => (editor = await Editor.open(browser, red.url, options));
  const live = (id) => editor.panel.locator(`[data-live=${id}]`);
  const shows = (locator, hasText) => locator.filter({ hasText }).first().waitFor();

  async function openSidebar() {
    await editor.page.evaluate(() => RED.sidebar.show("rs485-io"));
    return editor.page.locator(".rs485-sidebar");
  }

  before(async () => {
    red = await NodeRedProcess.start({
      flows: FLOWS,
      login: WRITER,
      settings: { httpAdminRoot: "/admin", adminAuth: ADMIN_AUTH },
    });
    browser = await launchBrowser();
  });
  after(async () => {
    await browser?.close();
    await red?.dispose();
  });
  afterEach(() => editor.close());

  it("lets a read-only user look, in Chinese, and offers nothing that writes", async () => {
    await open({ login: READER, locale: "zh-CN" });
    const sidebar = await openSidebar();
    await shows(sidebar.locator("[data-node=alarm]"), /未确认/);
    assert.equal(await sidebar.locator("[data-action=acknowledge]").isDisabled(), true);
    await editor.edit("panel");
    await editor.showTab("live");
    await shows(live("DO2"), /接通 500 毫秒后自动断开/);
    assert.equal(await editor.panel.locator("[data-live] button:enabled, button[data-live]:enabled").count(), 0);
    await editor.showTab("parameters");
    await shows(editor.panel.locator("[data-parameter='channels.DO2.pulseMs']"), /500 ms500 ms/);
    assert.deepEqual(
      await editor.panel
        .locator("[data-action]:enabled")
        .evaluateAll((buttons) => buttons.map(({ dataset }) => dataset.action)),
      ["read", "take", "save", "load"],
    );
    await editor.cancel();
    await editor.edit("bus");
    assert.equal(await editor.panel.locator("[data-action=scan]").isDisabled(), true);
  });

  it("shows health, frames, interlocks and alarms as text, acknowledges, and asks nothing while out of sight", async () => {
    await open({ login: WRITER });
    await editor.page.clock.install();
    const sidebar = await openSidebar();
    await shows(sidebar.locator("[data-node=interlock]"), /<i>Pump.*<i>door/);
    await shows(sidebar.locator(".rs485-bus-name"), "<i>Site");
    await sidebar.locator("[data-address='2'] [data-tone=on]").waitFor();
    await sidebar.locator("[data-part=trace] summary").click();
    await shows(sidebar.locator(".rs485-frame"), /#1 read coils 100–111.*01 01 00 64 00 0C 7D D0/);
    await sidebar.locator("[data-action=acknowledge]").click();
    await red.waitForStatus("alarm", /alarm, acknowledged/);
    await sidebar.locator("[data-action=acknowledge]").waitFor({ state: "detached" });

    await editor.page.evaluate(() => RED.sidebar.show("help"));
    let asked = 0;
    editor.page.on("request", (request) => request.url().includes("rs485-io/buses") && asked++);
    // A look that was under way may still end.
    await until(async () => {
      asked = 0;
      await editor.page.clock.runFor(10_000);
      return asked === 0;
    });
  });

  it("lets simulated inputs be clicked and dragged, and scales by the panel's unsaved settings", async () => {
    await open({ login: WRITER });
    await editor.edit("tank");
    await editor.enter({ "channels.AI0.max": 10, "channels.DO3.onTimeout": "off" });
    await editor.showTab("live");
    await live("DI3").click();
    await red.waitForStatus("tank", /DI3/);
    await live("AI0").locator("input").fill("0.4");
    await shows(live("AI0"), /4 mraw 1638/);
    await until(
      async () => new Set((await live("AI0").locator("polyline").getAttribute("points")).match(/,[\d.]+/g)).size > 1,
    );
    assert.deepEqual(await editor.panel.locator(".rs485-relay > div").allTextContents(), [
      "If the computer dies, it goes off after 60000 ms.",
      "If the computer dies, it goes on after 60000 ms.",
      "If the computer dies, a relay that is on stays on.",
      "If the computer dies, a relay that is on stays on. The panel's setting is not in the module yet.",
    ]);
    await editor.cancel();
  });

  it("offers no way past an interlock", async () => {
    await open({ login: WRITER });
    await editor.edit("panel");
    await editor.showTab("live");
    await shows(live("DO1"), /stays on: this model has no timeout/);
    assert.deepEqual(await Promise.all(["DO1", "DO2"].map((id) => live(id).locator("[data-action=on]").isDisabled())), [
      true,
      false,
    ]);
    await editor.cancel();
  });

  it("lists the ports with their makers, and stores the stable path", async () => {
    const port = {
      path: "/dev/ttyUSB0",
      stablePath: "/dev/serial/by-id/usb-FTDI_A50285BI-if00-port0",
      maker: "<i>FTDI",
    };
    await open({ login: WRITER });
    await editor.page.route("**/admin/rs485-io/ports", (route) => route.fulfill({ json: { ports: [port] } }));
    await editor.edit("serial");
    await editor.press("list-ports");
    await editor.page.locator(".rs485-port", { hasText: "/dev/ttyUSB0 <i>FTDI" }).click();
    await editor.done();
    assert.equal((await editor.saved("serial")).port, port.stablePath);
  });
});
