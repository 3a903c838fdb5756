// The pump station is copied in Chromium, and its modules, which live in this process, show what each copy obeys.
import assert from "node:assert/strict";
import { systemClock } from "../../lib/base/system-clock";
import { createSimModule, Wire } from "../../lib/simulator";
import { serve } from "../../scripts/simulate/serve";
import { Editor, launchBrowser } from "../support/browser";
import { Example } from "../support/examples";
import { NodeRedProcess } from "../support/node-red-process";
import { until } from "../support/until";

/** A station's three modules, with a full tank, a wet float and a released stop. */
function modulesOn(wire: Wire, first: number) {
  const [panel, floats, tank] = (["S7244", "M7116", "M1507"] as const).map((model, index) =>
    wire.add(createSimModule(model, systemClock, { address: first + index, baudRate: 9600 })),
  );
  const pump: boolean[] = [];
  panel.relayMoved.on(({ id, on }) => {
    if (id === "DO1") pump.push(on);
    if (id !== "DO3") panel.setInput(id.replace("DO", "DI"), on);
  });
  panel.setInput("DI4", true);
  floats.setInput("DI1", true);
  tank.setAnalog("AI0", 0.8);
  return { panel, floats, tank, pump };
}

describe("a second station", () => {
  const wires = [0, 1, 2].map(() => new Wire(systemClock));
  const north = modulesOn(wires[0], 1);
  const south = modulesOn(wires[1], 11);
  const east = modulesOn(wires[2], 1);
  let servers;
  let red;
  let browser;
  let editor;
  let page;

  const notice = () => page.locator(".rs485-station-notice").last().innerText();
  const nodesOn = (label: string) =>
    page.evaluate((label) => {
      const all = JSON.parse(JSON.stringify(RED.nodes.createCompleteNodeSet()));
      const tab = all.find((node) => node.label === label);
      return all.filter(({ z }) => z && z === tab?.id);
    }, label);
  const nodeOn = async (label: string, name: string) => (await nodesOn(label)).find((node) => node.name === name);
  /** Without the sizes of groups, which Node-RED measures as it draws them. */
  const flows = async () =>
    JSON.parse(await page.evaluate(() => JSON.stringify(RED.nodes.createCompleteNodeSet()))).map((node) =>
      node.type === "group" ? node.id : node,
    );
  const allValid = () =>
    until(() => page.evaluate(() => RED.nodes.filterNodes({}).every(({ valid }) => valid !== false)));
  const unacked = async () => {
    const { alarms } = await (await red.request("GET", "rs485-io/control")).json();
    return alarms.flatMap(({ name, acked, station }) => (name === "High level" && !acked ? station.name : [])).sort();
  };
  async function renameTab(id: string, label: string) {
    await page.evaluate((id) => RED.editor.editFlow(RED.nodes.workspace(id)), id);
    await page.fill("#node-input-name", label);
    await editor.done();
  }
  async function onlyStops(station, cause: () => void) {
    const others = [north, south, east].filter((other) => other !== station);
    const before = others.map(({ pump }) => [...pump]);
    assert.equal(station.panel.relay("DO1"), true);
    cause();
    await until(() => !station.panel.relay("DO1"));
    await new Promise((resolve) => setTimeout(resolve, 1000));
    assert.deepEqual(
      others.map(({ pump }) => pump),
      before,
    );
  }

  before(async () => {
    servers = await Promise.all(wires.map((wire) => serve(wire, { kind: "rtu-over-tcp", host: "127.0.0.1", port: 0 })));
    const example = new Example("pump-station");
    const buses = servers.map(({ port }, index) => ({
      ...(index === 0 ? example.find("rs485-bus") : { id: `bus${index}`, type: "rs485-bus", baudRate: 9600 }),
      name: `Gateway ${index}`,
      transport: "rtu-over-tcp",
      host: "127.0.0.1",
      tcpPort: port,
    }));
    example.find("tab").label = "North";
    example.find("io-alarm", "High level").ackAll = true;
    // As the last release stored it, and without the nodes that play the plant.
    const nodes = example.nodes
      .filter(({ id, g, type }) => ![id, g].includes("pump-plant") && type !== "rs485-bus")
      .map((node) => ({ ...node, reach: undefined }));
    const office = [
      { id: "office", type: "tab", label: "Office" },
      { id: "east", type: "tab", label: "East" },
      { id: "watch", type: "io-alarm", z: "office", x: 200, y: 80, source: "level", when: "lost", wires: [[], []] },
    ];
    [red, browser] = await Promise.all([
      NodeRedProcess.start({ flows: [...nodes, ...buses, ...office] }),
      launchBrowser(),
    ]);
    editor = await Editor.open(browser, red.url);
    ({ page } = editor);
    await until(() => north.panel.relay("DO1"));
  });

  after(async () => {
    try {
      await editor?.close();
    } finally {
      await browser?.close();
      await red?.dispose();
      for (const server of servers ?? []) await server.close();
      for (const { panel, floats, tank } of [north, south, east])
        for (const module of [panel, floats, tank]) module.powerOff();
    }
  });

  it("is made by Copy station, which refuses what is in use, and one Undo takes it back", async () => {
    const original = await flows();
    await page.click("#red-ui-header-button-sidemenu");
    await page.hover("#menu-item-workspace");
    await page.click("#rs485-copy-station");
    const dialog = page.locator(".red-ui-notification", { has: page.locator(".rs485-copy-station") });
    const addresses = dialog.locator("[name=address]");
    assert.deepEqual(await addresses.evaluateAll((inputs) => inputs.map(({ value }) => value)), ["4", "5", "6"]);
    await dialog.locator("[name=name]").fill("office");
    await addresses.nth(0).fill("2");
    await dialog.locator("button.primary").click();
    assert.match(await dialog.innerText(), /already a station "office"[^]*Address 2 is in use/);
    assert.deepEqual(await flows(), original);

    await dialog.locator("[name=name]").fill("South");
    await dialog.locator("select").selectOption("bus1");
    for (const place of [0, 1, 2]) await addresses.nth(place).fill(String(11 + place));
    await dialog.locator("button.primary").click();
    await until(async () => (await editor.saved("watch")).source === "North/level");
    await allValid();
    const copied = await nodesOn("South");
    assert.equal(copied.length, (await nodesOn("North")).length);

    await editor.invoke("core:undo");
    assert.deepEqual(await flows(), original);
    assert.equal(await editor.isDirty(), false);
    await editor.invoke("core:redo");
    const byId = (a, b) => a.id.localeCompare(b.id);
    const settings = (nodes) => nodes.filter(({ type }) => type !== "group").sort(byId);
    assert.deepEqual(settings(await nodesOn("South")), settings(copied));
    assert.equal(await editor.isDirty(), true);
    await allValid();
    // The original's button serves the office's alarm too, so the editor leaves it to the user.
    assert.match(await notice(), /North: The button "resetButton" also acknowledges the alarms of "Office", "South"/);
    await editor.edit("pump-high");
    await editor.enter({ reach: "station" });
    await editor.done();
    await editor.deploy();
    await until(
      () => south.panel.relay("DO1"),
      () => red.log,
    );
  });

  it("is made by paste, and the editor says what it shares until it has its own", async () => {
    await page.evaluate(() => RED.workspaces.show("pump-tab"));
    await editor.invoke("core:select-all-nodes");
    await editor.invoke("core:copy-selection-to-internal-clipboard");
    await page.evaluate(() => RED.workspaces.show("east"));
    await editor.invoke("core:paste-from-internal-clipboard");
    await page.mouse.click(600, 400);
    assert.match(await notice(), /^East: The module S7244 #1 is also used by "North"/);
    await page.evaluate(() => RED.view.select(null));
    for (const name of ["Panel", "Floats", "Tank"]) {
      await editor.edit((await nodeOn("East", name)).id);
      await page.selectOption("#node-input-bus", "bus2");
      await editor.done();
    }
    await editor.edit((await nodeOn("East", "Tank")).id);
    await editor.enter({ "channels.AI0.name": "eastLevel" });
    await editor.done();
    await page.click('.rs485-station-notice [data-action="same"]');
    const levels = async () =>
      Promise.all(["North", "South", "East"].map(async (tab) => (await nodeOn(tab, "Duty pump")).demandTag));
    assert.deepEqual(await levels(), ["level", "level", "eastLevel"]);

    await editor.edit((await nodeOn("East", "Duty pump")).id);
    await editor.showTab("timing");
    assert.match(await editor.panel.innerText(), /The group "pumps" reaches into "North"/);
    await editor.enter({ group: "east pumps" });
    await editor.done();
    await editor.edit((await nodeOn("East", "Standby pump")).id);
    await editor.enter({ group: "east pumps" });
    await editor.done();
    await allValid();
    await editor.deploy();
    await until(
      () => east.panel.relay("DO1"),
      () => red.log,
    );
  });

  it("obeys only its own acknowledge button, float and stop, and the original has never blinked", async () => {
    for (const { tank } of [north, south, east]) tank.setAnalog("AI0", 0.95);
    await until(async () => (await unacked()).length === 3);
    for (const [{ panel }, left] of [
      [north, ["East", "South"]],
      [south, ["East"]],
      [east, []],
    ]) {
      panel.setInput("DI3", true);
      await until(async () => (await unacked()).length <= left.length);
      panel.setInput("DI3", false);
      assert.deepEqual(await unacked(), left);
    }
    for (const station of [south, east, north]) {
      if (station === north) assert.deepEqual(north.pump, [true]);
      await onlyStops(station, () => station.floats.setInput("DI1", false));
      station.floats.setInput("DI1", true);
      await until(() => station.panel.relay("DO1"));
    }
    for (const station of [north, south, east]) await onlyStops(station, () => station.panel.setInput("DI4", false));
  });

  it("lists its own tags first, and is followed by those that name it when it is renamed", async () => {
    await editor.edit((await nodeOn("South", "High level")).id);
    await editor.control("source").press("ArrowDown");
    const options = page.locator(".rs485-tag-option > span");
    const names = await options.allTextContents();
    assert.ok(names.includes("level") && names.indexOf("level") < names.indexOf("East/eastLevel"));
    await options.getByText("North/level", { exact: true }).click();
    assert.match(await editor.panel.innerText(), /"North\/level" is in another station/);
    await editor.done();
    const sources = async () => [(await nodeOn("South", "High level")).source, (await editor.saved("watch")).source];
    await renameTab("pump-tab", "Harbour");
    assert.deepEqual(await sources(), ["Harbour/level", "Harbour/level"]);
    await editor.invoke("core:undo");
    assert.deepEqual(await sources(), ["North/level", "North/level"]);
    assert.ok(await nodeOn("North", "Tank"));
    await editor.invoke("core:redo");
    assert.equal(await editor.isDirty(), true);
  });

  it("is a subflow ten times over with no false mark, and an instance's new name is followed", async () => {
    const at = (place: number) => ({ x: 200, y: 40 * place, wires: [] });
    const devices = Array.from({ length: 10 }, (_, place) => [
      place + 1,
      { model: "S7244", channels: { DI1: { name: "door" }, DO1: { name: "lock" } } },
    ]);
    const env = (address: number) => [{ name: "AT", type: "num", value: String(address) }];
    await page.evaluate(
      (nodes) => void RED.nodes.import(nodes),
      [
        { id: "doors", type: "rs485-bus", transport: "simulator", devices: Object.fromEntries(devices) },
        {
          id: "sub",
          type: "subflow",
          name: "Door",
          in: [],
          out: [],
          env: [{ name: "BUS", type: "rs485-bus", value: "doors" }, ...env(1)],
        },
        { id: "io", type: "s7244-io", z: "sub", bus: "${BUS}", address: "${AT}", ...at(1) },
        { id: "lock", type: "io-interlock", z: "sub", output: "lock", demandTag: "door", reach: "station", ...at(2) },
        ...devices.map(([place]) => ({
          id: `door${place}`,
          type: "subflow:sub",
          z: "office",
          env: env(place),
          ...at(place + 3),
        })),
        { id: "open", type: "io-alarm", z: "office", source: "Door 7/door", when: "true", reach: "station", ...at(1) },
      ],
    );
    await allValid();
    await page.evaluate(() => RED.editor.edit(RED.nodes.node("door7")));
    await page.fill("#node-input-name", "Gate");
    await editor.done();
    assert.equal((await editor.saved("open")).source, "Gate/door");
    await editor.edit("open");
    assert.match(await editor.panel.innerText(), /is in another station: Gate · S7244 #7 DI1/);
    await editor.enter({ source: "Gate/dor" });
    assert.match((await editor.problems()).join(), /There is no tag "Gate\/dor"/);
    await editor.cancel();
  });
});
