// The panel of rs485-device, in Chromium.
import assert from "node:assert/strict";
import { BrowserSuite } from "../support/browser-suite";
import { until } from "../support/until";

const POINTS = [
  { name: "volts", table: "input", register: 0, format: "float32", unit: "V", min: 0, max: 5 },
  { name: "door", table: "discrete", register: 3, pollMs: 2000 },
  { name: "fan", table: "coil", register: 0, write: true },
];
const MANY = Array.from({ length: 200 }, (_, index) => ({ name: `p${index}`, table: "holding", register: index }));
const record = (points) => ({ model: "Modbus device", points });
const node = (id, type, y, more) => ({ id, type, z: "flow", x: 200, y, wires: [], ...more });
const device = (id, address, y, more = {}) => node(id, "rs485-device", y, { bus: "bus", address, pollMs: 0, ...more });

const FLOWS = [
  { id: "flow", type: "tab", label: "North" },
  { id: "bus", type: "rs485-bus", transport: "simulator", devices: { 5: record(POINTS), 6: record(MANY) } },
  device("meter", 5, 40),
  device("switch", 5, 90, { action: "write", channel: "fan" }),
  device("long", 6, 140),
  device("new", 7, 190),
  device("twin1", 8, 240, { points: [{ name: "t", table: "input", register: 1 }] }),
  device("twin2", 8, 290, { points: [{ name: "t", table: "input", register: 1 }] }),
  node("lock", "io-interlock", 340, { output: "fan", reactMs: 1000, conditions: [{ tag: "door", test: "true" }] }),
  node("low", "io-alarm", 390, { name: "low", source: "volts", when: "below", limit: -3 }),
  node("count", "io-counter", 440, { name: "count", source: "door" }),
];

describe("the panel of a Modbus device", () => {
  let editor;
  let page;

  const suite = new BrowserSuite({ flows: FLOWS });
  before(async () => {
    editor = await suite.openEditor();
    page = editor.page;
  });
  afterEach(async () => {
    if (await editor.panel.count()) await editor.cancel();
  });

  /** Until a device is edited, that is its record on the bus. */
  const settingsAt = async (address) =>
    (await editor.settingsAt(address)) ?? (await editor.saved("bus")).devices[address];
  const row = (index) => `[data-point="${index}"]`;

  async function openPoints(id) {
    await editor.edit(id);
    await editor.showTab("points");
  }

  const press = (keys, id = undefined) => editor.pressKeys(keys, id);

  it("gives its points as tags, with no false mark", async () => {
    for (const id of ["meter", "switch", "twin1", "lock", "low", "count"])
      assert.deepEqual([id, (await editor.shown(id)).reasons ?? []], [id, []]);
    assert.match((await editor.shown("new")).reasons.join(), /has no points/);
    await editor.edit("lock");
    assert.match(await editor.panel.textContent(), /door is read every 1000 ms/);
    await editor.cancel();
    await editor.edit("count");
    assert.match(await editor.panel.textContent(), /It is read every 2000 ms/);
  });

  it("takes registers in the notation that was chosen, and stores them counted from 0", async () => {
    await openPoints("new");
    assert.equal(await editor.control("points").isDisabled(), true);
    await editor.enter({ notation: "40001" });
    await editor.press("add-point");
    await editor.enter({ "points.0.name": "speed", "points.0.register": "17" });
    assert.match((await editor.problems()).join(), /Register "17" was not accepted. Enter five or six digits/);
    await editor.enter({ "points.0.register": "40017", "points.0.format": "int16" });
    await editor.press("more", row(0));
    await editor.enter({
      "points.0.scale": 0.1,
      "points.0.write": true,
      "points.0.validMin": 9,
      "points.0.validMax": 1,
    });
    assert.match(await editor.control("points.0.validMax").getAttribute("class"), /input-error/);
    await editor.enter({ "points.0.validMax": 50 });
    await editor.press("more", row(0));
    await editor.press("add-point");
    await editor.enter({ "points.1.name": "pump", "points.1.register": "00002" });
    await editor.press("more", row(1));
    await editor.enter({ "points.1.invert": true, "points.1.write": true, "points.1.maxOnMs": 900, stopBits: 2 });
    await editor.enter({ notation: "1-based" });
    await editor.says(/same registers as before.*40017 is now 17/);
    assert.deepEqual(await editor.problems(), []);
    await editor.done();
    assert.deepEqual(await settingsAt(7), {
      model: "Modbus device",
      notation: "1-based",
      stopBits: 2,
      points: [
        {
          name: "speed",
          table: "holding",
          register: 16,
          format: "int16",
          scale: 0.1,
          write: true,
          validMin: 9,
          validMax: 50,
        },
        { name: "pump", table: "coil", register: 1, write: true, maxOnMs: 900 },
      ],
    });
    assert.ok(!(await editor.saved("new")).points);
  });

  it("moves the registers to the typed numbers only when asked", async () => {
    await openPoints("new");
    await editor.enter({ notation: "0-based" });
    await editor.press("keep-numbers");
    await editor.done();
    assert.deepEqual(
      (await settingsAt(7)).points.map(({ register }) => register),
      [17, 2],
    );
  });

  it("has a renamed point followed, and one Undo takes it all back", async () => {
    const names = async () => [(await editor.saved("switch")).channel, (await editor.saved("lock")).output];
    await openPoints("meter");
    await editor.press("remove", row(0));
    await editor.enter({ "points.1.name": "fan 2" });
    await editor.done();
    await until(async () => (await names()).join() === "fan 2,fan 2");
    assert.equal((await editor.saved("low")).source, "volts (changed)");
    await press("Control+z");
    assert.deepEqual([await names(), await settingsAt(5)], [["fan", "fan"], record(POINTS)]);
  });

  it("lets no name pass to another relay that has moved to its register", async () => {
    await openPoints("meter");
    await editor.enter({ "points.2.name": "blower", "points.2.register": 1 });
    await editor.press("add-point");
    await editor.enter({ "points.3.name": "heater", "points.3.register": 0 });
    await editor.press("more", row(3));
    await editor.enter({ "points.3.write": true });
    await editor.done();
    await until(async () => !(await editor.shown("lock")).valid);
    assert.deepEqual(
      [(await editor.saved("switch")).channel, (await editor.saved("lock")).output],
      ["fan", "fan (changed, was heater)"],
    );
    await press("Control+z");
  });

  it("offers the points that an import brings, and changes none unasked", async () => {
    const points = POINTS.with(2, { ...POINTS[2], register: 4 });
    const settings = { id: "brought", type: "rs485-settings", ...record(points) };
    const file = [device("imported", 5, 40, { moduleSettings: "brought" }), settings, await editor.saved("bus")];
    await editor.invoke("core:show-import-dialog");
    await page.fill("#red-ui-clipboard-dialog-import-text", JSON.stringify(file));
    await page.press("#red-ui-clipboard-dialog-import-text", "End");
    await page.click("#red-ui-clipboard-dialog-ok:not(.disabled)");
    await page.getByRole("button", { name: "Import copy" }).click();
    await page.mouse.click(700, 450);
    const notice = page.locator(".red-ui-notification", { hasText: "Modbus device #5: the points differ (fan)" });
    await notice.waitFor();
    assert.deepEqual(await settingsAt(5), record(POINTS));
    await notice.getByRole("button", { name: "Use the added settings" }).click();
    assert.equal((await settingsAt(5)).points[2].register, 4);
    await press("Control+z");
    await press("Control+z");
  });

  it("keeps the points through a paste, a move and a delete", async () => {
    await press("Control+c", "long");
    await page.mouse.move(700, 400);
    await press("Control+v");
    const copy = await page.evaluate(() => RED.view.selection().nodes[0].id);
    await page.mouse.click(700, 400);
    await editor.edit(copy);
    await editor.enter({ address: 9 });
    await editor.done();
    await press("Delete", copy);
    assert.deepEqual([await settingsAt(6), await settingsAt(9)], [record(MANY), record(MANY)]);
    await page.mouse.move(100, 700);
    await editor.edit("bus");
    assert.match(await editor.panel.locator(".rs485-devices").textContent(), /5Modbus devicevolts, door, fan2 nodes/);
  });

  it("gives the copy of a station the points at its new addresses", async () => {
    await page.click("#red-ui-header-button-sidemenu");
    await page.hover("#menu-item-workspace");
    await page.click("#rs485-copy-station");
    const dialog = page.locator(".red-ui-notification", { has: page.locator(".rs485-copy-station") });
    await dialog.locator("[name=address]").first().fill("50");
    await dialog.locator("button.primary").click();
    await dialog.waitFor({ state: "detached" });
    assert.deepEqual(await settingsAt(50), record(POINTS));
    await press("Control+z");
    assert.equal(await settingsAt(50), undefined);
  });

  it("finds one point among 200", async () => {
    await openPoints("long");
    await editor.panel.locator(".rs485-point-search").fill("p150");
    assert.equal(await editor.panel.locator(".rs485-point:visible").count(), 1);
    assert.equal(await editor.control("points.150.register").inputValue(), "150");
  });

  it("is the same after a deploy and a reload, and fits a narrow window in Chinese", async () => {
    await editor.deploy();
    await editor.close();
    editor = await suite.openEditor({ locale: "zh-CN" });
    page = editor.page;
    await page.setViewportSize({ width: 760, height: 768 });
    for (const id of ["lock", "bus", "new"]) {
      await editor.edit(id);
      if (id === "new") await editor.showTab("points");
      const panel = await editor.panel.boundingBox();
      const tray = await page.locator(".red-ui-tray").boundingBox();
      assert.ok(panel.x + panel.width <= tray.x + tray.width, `${id} is ${panel.width} px in ${tray.width} px`);
      if (id !== "new") await editor.cancel();
    }
    assert.equal(await editor.control("points.0.register").inputValue(), "17");
  });
});
