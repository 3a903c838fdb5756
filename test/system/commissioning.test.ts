// A technician's first five minutes, in Chromium: the real serial port on a pty, and simulated modules at its far end.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { systemClock } from "../../lib/base/system-clock";
import { createSimModule, Wire } from "../../lib/simulator";
import { serve } from "../../scripts/simulate/serve";
import { Editor, launchBrowser } from "../support/browser";
import { NodeRedProcess } from "../support/node-red-process";
import { PtyPair } from "../support/pty";
import { until } from "../support/until";

const FLOW = { id: "flow", type: "tab", label: "Flow" };
const s7244 = (id, more = {}) => ({ id, type: "s7244-io", bus: "bus", address: 1, ...more });
const m1507 = (id, more = {}) => ({ id, type: "m1507-aio", bus: "bus", address: 2, ...more });
const MASKS = {
  "channels.DO0.onTimeout": "off",
  "channels.DO1.onTimeout": "hold",
  "channels.DO2.onTimeout": "on",
  "channels.DO3.onTimeout": "hold",
};

describe("commissioning in the editor", () => {
  let red;
  let browser;
  let editor;
  let pty;
  let server;
  let wire;
  let bus;
  let panel;
  let analog;

  const add = (model, address) => wire.add(createSimModule(model, systemClock, { address, baudRate: 9600 }));
  const openBuses = async () => (await (await red.request("GET", "rs485-io/buses")).json()).buses;
  const moduleNodes = () => editor.page.evaluate(() => RED.nodes.createCompleteNodeSet().filter(({ bus }) => bus));
  const texts = (selector) => editor.panel.locator(selector).allInnerTexts();
  const clear = () => wire.devices.forEach((device) => (device.powerOff(), wire.remove(device)));

  before(async () => {
    wire = new Wire(systemClock);
    pty = await PtyPair.open();
    server = await serve(wire, { kind: "serial", path: pty.far, line: { baudRate: 9600, parity: "none" } });
    // A long timeout keeps a loaded machine from passing for an empty address.
    bus = { id: "bus", type: "rs485-bus", port: pty.near, timeoutMs: 800 };
    red = await NodeRedProcess.start({ flows: [FLOW], settings: { httpAdminRoot: "/admin" } });
    browser = await launchBrowser();
  });
  after(async () => {
    await browser?.close();
    await red?.dispose();
    await server?.close();
    await pty?.close();
  });
  beforeEach(async () => {
    panel = add("S7244", 1);
    analog = add("M1507", 2);
    editor = await Editor.open(browser, red.url);
  });
  afterEach(async () => {
    await editor.close();
    await red.deploy([FLOW]);
    await until(async () => (await openBuses()).length === 0);
    clear();
  });

  /** Opens the editor anew, on a flow that is deployed. */
  async function running(busNode, nodes) {
    await editor.close();
    await red.deploy([
      FLOW,
      busNode,
      ...nodes.map((node, index) => ({ z: "flow", x: 100, y: 50 + 50 * index, wires: [], ...node })),
    ]);
    editor = await Editor.open(browser, red.url);
  }

  async function scan(last) {
    await editor.enter({ "scan.last": last, "scan.parity": "none" });
    await editor.press("scan");
    await editor.says(/^Finished/);
  }

  it("scans, adds a module, changes its address, switches a relay, and deploys", async () => {
    const stranger = add("M7116", 3);
    [0x3c69, 0x6d67, 0x3e00].forEach((word, index) => stranger.poke(11 + index, word));
    await editor.add([bus]);
    await editor.edit("bus");
    await scan(3);
    assert.deepEqual(
      (await texts("tr[data-address]")).map((line) => line.split(/\s+/).join(" ").trim()),
      ["1 S7244 7244001 1.0 9600 8N1 Add", "2 M1507 – – 9600 8E1 Add", "3 <img> 7116003 1.0 9600 8N1"],
    );
    await editor.press("add", "[data-address='1']");
    assert.match((await texts("[data-address='1']"))[0], /in the flow/);
    await editor.done();
    const [{ id, type, address }, other] = await moduleNodes();
    assert.deepEqual([type, address, other, (await editor.shown(id)).valid], ["s7244-io", 1, undefined, true]);

    await editor.edit(id);
    await editor.enter({ "line.address": 7 });
    await editor.press("change-line");
    await editor.confirm();
    await editor.says(/now answers at address 7/);
    assert.equal(panel.address, 7);

    await editor.showTab("live");
    panel.setInput("DI2", true);
    await editor.panel.locator("[data-live=DI2] [data-tone=on]").waitFor();
    await editor.press("on", "[data-live=DO3]");
    await editor.confirm(false);
    await editor.press("on", "[data-live=DO1]");
    await editor.confirm();
    await editor.panel.locator("[data-live=DO1] [data-tone=on]").waitFor();
    assert.deepEqual([panel.relay("DO1"), panel.relay("DO3")], [true, false]);
    await editor.done();

    await until(async () => (await openBuses()).length === 0);
    assert.equal(panel.relay("DO1"), false);
    await editor.deploy();
    await red.waitForStatus(id, /DI2/);
  });

  it("adds found modules along with a bus that is new, from inside the first node's panel", async () => {
    await editor.add([{ id: "first", type: "s7244-io", bus: "" }]);
    await editor.edit("first");
    await editor.page.click("#node-input-btn-bus-add");
    await editor.page.locator("[data-tab=scan]").waitFor();
    await editor.enter({ port: bus.port, timeoutMs: bus.timeoutMs });
    add("M7116", 3);
    await scan(3);
    for (const address of [2, 3]) await editor.press("add", `[data-address='${address}']`);
    assert.deepEqual(await moduleNodes(), []);
    await editor.done();
    await editor.enter({ address: 1 });
    await editor.done();
    const nodes = await moduleNodes();
    assert.deepEqual(
      [nodes.map(({ type }) => type), new Set(nodes.map(({ y }) => y)).size],
      [["s7244-io", "m1507-aio", "m7116-di"], 3],
    );
    await editor.deploy();
    for (const { id } of nodes) await red.waitForStatus(id, /all off|AI0/);
  });

  it("finds a module that has left a running bus's baud rate, and brings it back", async () => {
    await running({ id: "bus", type: "rs485-bus", transport: "simulator", timeoutMs: 300 }, [
      s7244("panel"),
      m1507("analog"),
    ]);
    await editor.edit("panel");
    await editor.enter({ "line.baudRate": 19200 });
    await editor.press("change-line");
    await editor.confirm();
    await editor.says(/out of reach until the bus is set to 19200/);
    await editor.cancel();
    await red.waitForStatus("panel", /no reply/);
    await editor.edit("bus");
    await editor.enter({ "scan.baudRate": 19200 });
    await scan(1);
    await editor.press("set-module-rate");
    await editor.confirm();
    await editor.says(/now answers at address 1 and 9600 baud/);
    await red.waitForStatus("panel", /all off/);
    await editor.done();
    assert.equal(await editor.isDirty(), false);
  });

  it("suggests the other kind of gateway, fits the polls to the wire, and clears old findings", async () => {
    const far = new Wire(systemClock);
    for (const address of [1, 2, 3, 4, 5]) far.add(createSimModule("M7116", systemClock, { address, baudRate: 9600 }));
    const gateway = await serve(far, { kind: "modbus-tcp", host: "127.0.0.1", port: 0 });
    try {
      await editor.add([{ ...bus, transport: "rtu-over-tcp", host: "127.0.0.1", tcpPort: gateway.port }]);
      await editor.edit("bus");
      await editor.enter({ "scan.last": 5 });
      await editor.press("scan");
      await editor.says(/other kind: try Modbus TCP/);
      await editor.press("other-gateway");
      await editor.says(/^Finished, with 5 found/);
      for (const address of [1, 2, 3, 4, 5]) await editor.press("add", `[data-address='${address}']`);
      await editor.says(/read every \d+ ms/);
      assert.deepEqual(
        (await moduleNodes()).map(({ pollMs }) => pollMs),
        [800, 800, 800, 800, 700],
      );

      await editor.enter({ name: "Yard" });
      await editor.showTab("scan");
      assert.equal((await texts("tr[data-address]")).length, 5);
      await editor.enter({ transport: "serial" });
      await editor.showTab("scan");
      await editor.says(/last scan no longer counts/);
      assert.deepEqual(await texts("tr[data-address]"), []);
      await editor.cancel();
    } finally {
      await gateway.close();
    }
  });

  it("says that a module holds the panel's parameters only while that is known", async () => {
    await editor.add([bus, s7244("panel")]);
    await editor.edit("panel");
    await editor.showTab("parameters");
    await editor.says(/holds all/);
    for (const [pulseMs, verdict] of [
      [500, /^Differences between module and panel: 1/],
      ["soon", /cannot be compared/],
      [0, /holds all/],
    ] as const) {
      await editor.enter({ "channels.DO1.pulseMs": pulseMs });
      await editor.showTab("parameters");
      await editor.says(verdict);
    }
    await editor.enter({ address: 9 });
    assert.doesNotMatch(await editor.panel.locator("[data-page=parameters]").textContent(), /holds all/);
    await editor.cancel();
  });

  it("shows modules while it scans, and stops at Cancel", async () => {
    await editor.add([bus]);
    await editor.edit("bus");
    await editor.enter({ "scan.last": 255 });
    await editor.press("scan");
    await editor.panel.locator("[data-address='2']").waitFor();
    assert.match((await texts(".rs485-progress"))[0], /about \d+ min left/);
    await editor.press("cancel-scan");
    await editor.says(/^Cancelled, with 2 found/);
    await editor.cancel();
  });

  it("moves every node of a module, keeps the panel's unsaved names, and refuses an address in use", async () => {
    await editor.add([bus, s7244("read"), s7244("write", { action: "write" })]);
    await editor.edit("read");
    await editor.enter({ "channels.DI1.name": "door", "line.address": 2 });
    await editor.press("change-line");
    await editor.confirm();
    await editor.says(/Another device answers at address 2/);
    assert.match(editor.errors.pop(), /409/);
    await editor.enter({ "line.address": 5, "line.baudRate": 19200 });
    await editor.press("change-line");
    await editor.confirm();
    await editor.says(/now answers at address 5 and 19200 baud/);
    await editor.done();
    assert.deepEqual(
      [(await moduleNodes()).map(({ address }) => address), await editor.settingsAt(5)],
      [[5, 5], { model: "S7244", channels: { DI1: { name: "door" } } }],
    );
    assert.deepEqual([(await editor.saved("bus")).baudRate, panel.line.baudRate], [19200, 19200]);
    await editor.invoke("core:undo");
    await editor.invoke("core:undo");
    await editor.page.getByText(/Undo changed only the flow. The S7244 itself still has address 5/).waitFor();
  });

  it("writes a filter and timeout masks, saves them to a file, and clones them onto another module", async () => {
    const spare = add("M1507", 3);
    const registers = (module) => [30000, 30001, 30002, 30100, 30101].map((register) => module.peek(register));
    await editor.add([bus, m1507("first"), m1507("second", { address: 3 })]);
    await editor.edit("first");
    await editor.enter({
      "channels.AI0.input": "4-20mA",
      "channels.AI0.filter": "average",
      "channels.AI0.averageLength": 8,
      watchdogMs: 2000,
      ...MASKS,
    });
    await editor.showTab("parameters");
    await editor.says(/^Differences/);
    assert.match(
      (await texts(".rs485-differs[data-parameter='channels.AI0.filter']"))[0],
      /Filter\s+none\s+moving average/,
    );
    await editor.press("write");
    await editor.says(/^Written and read back/);
    assert.deepEqual([registers(analog), await texts(".rs485-differs")], [[0, 2000, 0x0e04, 3, 0x0108], []]);
    const [download] = await Promise.all([editor.page.waitForEvent("download"), editor.press("save")]);
    const file = readFileSync(await download.path(), "utf8");
    assert.equal(download.suggestedFilename(), "M1507-2.json");
    await editor.done();

    const load = async (content) => {
      const [chooser] = await Promise.all([editor.page.waitForEvent("filechooser"), editor.press("load")]);
      await chooser.setFiles({
        name: "<b>tank.json",
        mimeType: "application/json",
        buffer: Buffer.from(`\ufeff${content.replaceAll("\n", "\r\n")}`, "utf16le"),
      });
    };
    await editor.edit("second");
    await editor.showTab("parameters");
    await editor.says(/holds all that the panel asks for/);
    for (const [content, cause] of [
      [file.replace("M1507", "S7244"), /for the model "S7244"/],
      [file.slice(0, -9), /cut short/],
      [file.padEnd(1e6), /larger than/],
    ]) {
      await load(content);
      await editor.says(cause);
      assert.deepEqual(await texts(".rs485-differs"), []);
    }
    await load(file);
    await editor.says(/^<b>tank.json is loaded/);
    assert.equal(spare.eepromWrites, 0);
    await editor.press("write");
    await editor.says(/^Written and read back/);
    assert.deepEqual(registers(spare), registers(analog));
    await editor.done();

    const writes = [analog.eepromWrites, spare.eepromWrites];
    await editor.deploy();
    for (const id of ["first", "second"]) await red.waitForStatus(id, /AI0/);
    assert.deepEqual([analog.eepromWrites, spare.eepromWrites], writes);
  });

  it("guides the watchdog test, and warns of a short timeout that only the module holds", async () => {
    analog.poke(30001, 550);
    await editor.page.setViewportSize({ width: 1280, height: 800 });
    await editor.add([bus, m1507("analog")]);
    await editor.edit("analog");
    await editor.showTab("parameters");
    await editor.says(/short for a poll every 200 ms/);
    await editor.press("test-watchdog");
    await editor.confirm();
    await editor.says(/should be blinking now/);
    const inView = await editor.panel.locator(".rs485-guide .rs485-note").evaluate((note) => {
      const { left, bottom } = note.getBoundingClientRect();
      return document.elementFromPoint(left + 10, bottom - 2) === note;
    });
    assert.ok(inView, "the instructions are in view");
    await until(() => analog.timedOut);
    await editor.press("stayed-dark");
    await editor.says(/Word order of the timeout/);
    await editor.cancel();
  });

  it("draws the switches for the chosen setting", async () => {
    await editor.add([bus, m1507("analog")]);
    await editor.edit("analog");
    await editor.showTab("address");
    assert.deepEqual(await texts(".rs485-dip-switch[data-on=true]"), ["2", "6", "7"]);
    await editor.enter({ "switches.address": 17, "switches.baudRate": 19200, "switches.terminator": true });
    assert.deepEqual(await texts(".rs485-dip-switch[data-on=true]"), ["1", "5", "8", "9", "10"]);
    await editor.cancel();
  });

  it("changes no node by visiting its tabs, and costs nothing once they are closed", async () => {
    await running(bus, [s7244("panel", { pollMs: 0 }), m1507("analog", { pollMs: 0 })]);
    await editor.page.clock.install();
    const tabs = { bus: ["scan"], panel: ["parameters", "address", "live"], analog: ["parameters", "address", "live"] };
    for (const [id, list] of Object.entries(tabs)) {
      const before = await editor.saved(id);
      await editor.edit(id);
      for (const tab of list) await editor.showTab(tab);
      if (id !== "bus") await editor.panel.locator("[data-live=DI1] [data-tone=off]").waitFor();
      await Promise.all([
        id !== "bus" && editor.page.waitForResponse((response) => response.request().method() === "DELETE"),
        editor.done(),
      ]);
      assert.deepEqual(await editor.saved(id), before);
    }
    assert.equal(await editor.isDirty(), false);
    const asked = [];
    editor.page.on("request", (request) => request.url().includes("rs485-io/") && asked.push(request.url()));
    await editor.page.clock.runFor(60_000);
    assert.deepEqual([asked, (await openBuses())[0].pollsAsked], [[], 0]);
  });
});
