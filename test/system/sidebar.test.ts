// The sidebar's alarms and interlocks in Chromium, with one Node-RED and one page.
import assert from "node:assert/strict";
import { BrowserSuite } from "../support/browser-suite";
import { until } from "../support/until";

const BUS = { id: "bus", type: "rs485-bus", transport: "simulator" };

/** A pump that latches when its stop opens, which it does at first, and alarms on the same contact. */
function station(z, label, address, { demand = true, alarms = 2, more = [] } = {}) {
  const channels = { DI1: { name: "stop" }, DI2: { name: "wanted", invert: demand }, DO1: { name: "pump" } };
  const conditions = [{ tag: "stop", test: "true", mode: "latch" }];
  const nodes = [
    { id: "io", type: "s7244-io", bus: "bus", address, channels },
    { id: "pump", type: "io-interlock", name: "<i>Pump", output: "pump", demandTag: "wanted", conditions },
    ...Array.from({ length: alarms }, (_, index) => {
      return { id: `alarm${index}`, type: "io-alarm", name: `Stopped ${index}`, source: "stop", when: "false" };
    }),
    ...more,
  ];
  const placed = nodes.map((node, index) => ({ ...node, id: `${z}-${node.id}`, z, x: 100, y: 40 * index, wires: [] }));
  return [{ id: z, type: "tab", label }, ...placed];
}

describe("the sidebar's alarms and interlocks", () => {
  const suite = new BrowserSuite();
  let red;
  let editor;
  let sidebar;

  const entry = (id) => sidebar.locator(`[data-node="${id}"]`);
  const button = (within, name) => within.locator(`[data-action="${name}"]`);
  const stationOf = (id) => sidebar.locator(`[data-station="${id}"]`);
  const shows = (locator, hasText) => locator.filter({ hasText }).first().waitFor();
  const control = async () => (await red.request("GET", "rs485-io/control")).json();
  async function closeStop(address) {
    const { id } = await (await red.request("POST", "rs485-io/loans", BUS)).json();
    await red.request("POST", `rs485-io/loans/${id}/modules/S7244/${address}/input`, { channel: "DI1", value: true });
    await red.request("DELETE", `rs485-io/loans/${id}`);
  }

  before(async () => {
    const points = [{ name: "speed", table: "holding", register: 0 }];
    const more = [
      { id: "worded", type: "io-alarm", text: "<b>Stop $t(open)", source: "stop", when: "false" },
      { id: "drive", type: "rs485-device", name: "<b>Fan drive", bus: "bus", address: 9, points },
    ];
    red = suite.red;
    await red.deploy([BUS, ...station("north", "<b>North", 1, { more })]);
    editor = await suite.openEditor();
    await editor.page.evaluate(() => RED.sidebar.show("rs485-io"));
    sidebar = editor.page.locator(".rs485-sidebar");
  });

  it("give a single station no heading", async () => {
    await shows(entry("north-pump"), /<i>Pump.*latched: stop/);
    await shows(entry("north-alarm1"), /unacknowledged/);
    assert.doesNotMatch(await sidebar.innerText(), /North/);
    assert.equal(await button(sidebar, "reset").count(), 0);
  });

  it("stand above the devices, of which another maker's goes by its name", async () => {
    await shows(sidebar.locator("tr[data-address='9']"), "<b>Fan drive #9");
    await shows(sidebar.locator("tr[data-address='1']"), "S7244 #1");
  });

  it("show an alarm's text as it was typed, also under its node", async () => {
    await shows(entry("north-worded"), "<b>Stop $t(open)");
    await until(async () => (await editor.shown("north-worded")).status === "ALARM, unacknowledged · <b>Stop $t(open)");
  });

  it("are grouped by station, with broken alarms, and are acknowledged for one station", async () => {
    const orphan = { id: "orphan", type: "io-alarm", name: "High level", source: "level", when: "above", limit: 4 };
    await red.deploy([
      BUS,
      ...station("north", "<b>North", 1),
      ...station("south", "South", 2, { demand: false, more: [orphan] }),
    ]);
    await shows(stationOf("south").locator("summary"), /South.*2 unacknowledged · 1 broken/);
    await shows(entry("south-orphan"), /High level.*broken.*"level"/);
    await shows(stationOf("north").locator("summary"), "<b>North");
    await button(stationOf("north"), "acknowledge-all").click();
    await button(stationOf("north"), "acknowledge").first().waitFor({ state: "detached" });
    const waiting = (await control()).alarms.filter(({ state }) => state === "unacked");
    assert.deepEqual(waiting.map(({ id }) => id).sort(), ["south-alarm0", "south-alarm1"]);
  });

  it("offer a reset when it is due, and ask first", async () => {
    const states = async () => (await control()).interlocks.map(({ state }) => [state.latched, state.on]);
    for (const address of [1, 2]) await closeStop(address);
    for (const id of ["north-pump", "south-pump"]) await shows(entry(id), /A reset is due/);
    await button(entry("north-pump"), "reset").click();
    await shows(editor.page.locator(".rs485-confirm"), "Reset <b>North/<i>Pump?");
    await editor.confirm(false);
    await button(entry("south-pump"), "reset").click();
    await editor.confirm();
    await button(entry("south-pump"), "reset").waitFor({ state: "detached" });
    assert.deepEqual(await states(), [
      [true, false],
      [false, false],
    ]);
    await button(entry("north-pump"), "reset").click();
    await editor.confirm();
    await until(async () => (await states())[0][1]);
  });

  for (const [what, id, latching] of [
    ["a duty's pump", "pump", { demandTag: "Duty", conditions: [{ tag: "stop", mode: "latch" }] }],
    ["an alarm that holds a demand back", "alarm", { demandTag: "Permit" }],
  ] as const) {
    it(`ask before a reset of ${what}, though no demand stands yet`, async () => {
      const address = id === "pump" ? 8 : 9;
      const more = [
        { id: "duty", type: "io-duty", name: "Duty", stages: [{ tag: "wanted" }] },
        { id: "alarm", type: "io-alarm", name: "Latched", source: "stop", when: "false", latch: true },
        { id: "permit", type: "io-logic", name: "Permit", conditions: [{ tag: "Latched", test: "false" }] },
      ];
      const flow = station(id, "Lift", address, { alarms: 0, more });
      Object.assign(flow[2], { conditions: [] }, latching);
      const pump = async () => (await control()).interlocks[0].state;
      await red.deploy([BUS, ...flow]);
      await shows(entry(`${id}-alarm`), /unacknowledged/);
      await closeStop(address);
      await button(entry(`${id}-${id}`), "reset").click();
      await shows(editor.page.locator(".rs485-confirm"), "may start at once");
      const { demand, on } = await pump();
      assert.deepEqual([demand, on], [false, false]);
      await editor.confirm();
      await until(async () => (await pump()).on);
    });
  }

  it("show values, texts, modes and bypasses, and reset a latched alarm", async () => {
    const text = "<img src=x onerror=alert(1)> Stop open";
    const conditions = [{ tag: "Permit", bypass: true }];
    const more = [
      { id: "latched", type: "io-alarm", name: "Latched", text, source: "stop", when: "false", latch: true },
      { id: "permit", type: "io-logic", name: "Permit", conditions: [{ tag: "Latched", test: "false" }] },
      { id: "limit", type: "io-tag", name: "Limit", kind: "number" },
      { id: "level", type: "io-tag", name: "Level", kind: "number", unit: "m", stored: true, initial: 2.5 },
      { id: "high", type: "io-alarm", name: "High", text: "Well high", source: "Level", limit: "Limit" },
      { id: "fan", type: "io-interlock", name: "Vent", output: "fan", modes: true, conditions },
      { id: "fan-io", type: "s7244-io", bus: "bus", address: 7, channels: { DO1: { name: "fan" } } },
    ];
    const inject = (to, p, value) => {
      const props = [{ p, v: JSON.stringify(value), vt: "json" }];
      return { id: p, type: "inject", z: "well", x: 400, y: 40, props, once: true, wires: [[`well-${to}`]] };
    };
    await red.deploy([
      BUS,
      ...station("well", "Well", 6, { demand: false, alarms: 1, more }),
      inject("alarm0", "shelve", "out-of-service"),
      inject("fan", "bypass", { tag: "Permit", ms: 600_000 }),
    ]);
    await shows(entry("well-latched"), text);
    await shows(entry("well-permit"), /Permit.*false.*stop is false/);
    await shows(entry("well-level"), "2.5 m");
    await shows(entry("well-limit"), "unknown");
    await shows(entry("well-high"), /broken.*its limit "Limit" is unknown.*Well high/);
    await shows(entry("well-alarm0"), "out of service");
    await shows(entry("well-fan"), /Off.*BYPASSED: Permit.*bypassed for (10|9) min more/);
    await closeStop(6);
    await button(entry("well-latched"), "reset").click();
    await editor.confirm();
    await shows(entry("well-permit"), /Permit.*true.*stop is true/);
  });

  it("name the only station that has something to show, if there are others", async () => {
    const quiet = station("quiet", "Quiet", 1).filter(({ type }) => type !== "io-interlock");
    await red.deploy([BUS, ...quiet, ...station("loud", "Loud", 5)]);
    await editor.page.reload();
    await editor.page.locator(".red-ui-flow-node").first().waitFor();
    await editor.page.evaluate(() => RED.sidebar.show("rs485-io"));
    await shows(stationOf("loud").locator("summary"), "Loud");
    assert.equal(await sidebar.locator("[data-station]").count(), 1);
  });

  it("stay short with hundreds of blocks, and fit a narrow sidebar", async () => {
    const long = `Pumping_station_${"x".repeat(40)}`;
    await red.deploy([BUS, ...station("east", long, 3, { alarms: 300 }), ...station("west", "West", 4)]);
    await sidebar.evaluate((element) => (element.style.width = "180px"));
    await shows(stationOf("east").locator("summary"), /300 unacknowledged/);
    // It starts folded if it was first listed before its alarms rose.
    await stationOf("east")
      .locator("details")
      .evaluate((fold) => (fold.open = true));
    const entries = stationOf("east").locator(".rs485-entry");
    await until(async () => (await entries.count()) === 20);
    assert.equal(await sidebar.evaluate(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth), 0);
    await button(stationOf("east"), "show-all").click();
    assert.equal(await entries.count(), 301);
    await button(stationOf("east"), "acknowledge-all").click();
    await until(async () => (await control()).alarms.filter(({ state }) => state === "acked").length === 300);
  });
});
