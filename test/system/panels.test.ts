// The panels, in Chromium. Nodes are added in the editor and not deployed, since a panel must work before the first deploy.
import assert from "node:assert/strict";
import { Editor, launchBrowser } from "../support/browser";
import { NodeRedProcess } from "../support/node-red-process";
import { until } from "../support/until";

const BUS = { id: "bus", type: "rs485-bus", transport: "simulator" };
const s7244 = (id, more = {}) => ({ id, type: "s7244-io", bus: "bus", address: 1, ...more });
const m1507 = (id, more = {}) => ({ id, type: "m1507-aio", bus: "bus", address: 3, ...more });
const sim = (id, more = {}) => ({ id, type: "rs485-sim", ...more });
const onTimeout = (...actions) =>
  Object.fromEntries(actions.map((action, index) => [`DO${index}`, { onTimeout: action }]));

/** As people write them: properties left out, numbers and flags as text, any case, variables, settings spread over nodes. */
const HAND_WRITTEN = [
  { id: "serial", type: "rs485-bus", port: "${PORT}", baudRate: "19200", parity: "EVEN", retries: "1" },
  {
    id: "gateway",
    type: "rs485-bus",
    transport: "modbus-tcp",
    host: "gateway.invalid",
    tcpPort: "502",
    baudRate: 7200,
  },
  s7244("bare"),
  s7244("named", {
    address: "1",
    action: "Write",
    channel: "PUMP",
    channels: { DI1: { invert: "true", debounceMs: "50" }, DO1: { name: "pump", powerOn: "false" }, DO2: {} },
  }),
  {
    id: "inputs",
    type: "m7116-di",
    bus: "bus",
    address: "${ADDRESS}",
    pollMs: "${POLL}",
    emit: "${EMIT}",
    quirks: { coilOrder: "swapped" },
    channels: { DI16: { invert: "${NC}" } },
  },
  m1507("analog", {
    watchdogMs: "2000",
    channels: {
      AI0: { min: "${MIN}", max: "5", input: "4-20MA", filter: "lowpass", lowPass: "0.20" },
      ...onTimeout("off", "hold", "on", "${SAFE}"),
    },
  }),
  sim("sim"),
  sim("wireless", { tag: "pump", action: "silence", conditions: [{ tag: "pump", test: true }], delayMs: "100" }),
  {
    id: "test",
    type: "io-test",
    steps: [
      { do: "Wait", ms: "${WAIT}", tag: "left over" },
      { do: "send", tag: "pump", msg: '{"payload": 1}' },
      { do: "expect", tag: "pump", test: false, withinMs: "1500" },
    ],
  },
  { id: "raw", type: "rs485-modbus", bus: "bus", fn: "4" },
  { id: "diagnostics", type: "rs485-diagnostics", bus: "bus", trace: "true" },
];

describe("the panels", () => {
  let red;
  let browser;
  let editor;

  before(async () => {
    red = await NodeRedProcess.start({
      flows: [{ id: "flow", type: "tab", label: "Flow" }, BUS],
      settings: { httpAdminRoot: "/admin" },
    });
    browser = await launchBrowser();
  });
  after(async () => {
    await browser?.close();
    await red?.dispose();
  });
  afterEach(() => editor?.close());

  async function open(nodes, options) {
    editor = await Editor.open(browser, red.url, options);
    await editor.add(nodes);
  }

  const change = (id, values) => editor.change(id, values);
  const expectReasons = (id, pattern) => editor.expectMark(id, pattern);

  for (const [locale, address, outputs] of [
    ["en-US", "Address", "Outputs"],
    ["zh-CN", "地址", "输出"],
  ]) {
    it(`open and close without a change, in ${locale}`, async () => {
      await open(HAND_WRITTEN, { locale });
      for (const { id } of [BUS, ...HAND_WRITTEN]) {
        const before = await editor.saved(id);
        await expectReasons(id, undefined);
        await editor.edit(id);
        assert.deepEqual(await editor.problems(), [], id);
        assert.equal(/\p{Script=Han}/u.test(await editor.panel.textContent()), locale === "zh-CN", id);
        await editor.done();
        assert.deepEqual(await editor.saved(id), before);
        assert.equal(await editor.isDirty(), false, id);
      }
      assert.equal((await editor.saved("bare")).channels, undefined);
    });

    it(`show their labels and help in ${locale}`, async () => {
      await open([s7244("node")], { locale });
      await editor.edit("node");
      assert.equal(await editor.control("address").getAttribute("aria-label"), address);
      const help = await editor.page.evaluate(() => RED.nodes.getNodeHelp("s7244-io"));
      assert.match(
        help,
        new RegExp(`<h3[^>]*>${outputs}</h3>\\s*<ol class="node-ports">[^]*<dt>payload<span class="property-type">`),
      );
      // Markdown ignores emphasis that stands between Chinese punctuation and a letter.
      const types = HAND_WRITTEN.map(({ type }) => type);
      assert.doesNotMatch(
        await editor.page.evaluate((types) => types.map((type) => RED.nodes.getNodeHelp(type)).join(), types),
        /\*\*|`/,
      );
    });
  }

  it("load their shared code and styles once, and their icons", async () => {
    await open([]);
    const { sheets, scripts } = await editor.page.evaluate(() => ({
      sheets: [...document.querySelectorAll("style")].filter((style) => style.textContent.includes(".rs485-panel {"))
        .length,
      scripts: performance
        .getEntriesByType("resource")
        .map(({ name }) => name)
        .filter((name) => name.includes("resources/node-red-contrib-rs485-io/")),
    }));
    assert.equal(sheets, 1);
    assert.ok(scripts.length > 7);
    assert.deepEqual([...new Set(scripts)], scripts);
    assert.match(
      await (await red.request("GET", "icons/node-red-contrib-rs485-io/s7244-io.svg")).text(),
      /^<svg.*<circle/,
    );
  });

  it("set up a new node and a new bus from the first screen", async () => {
    await open([{ id: "new", type: "m1507-aio" }]);
    await editor.edit("new");
    await editor.enter({ bus: "_ADD_" });
    assert.deepEqual(await editor.problems(), [
      "Choose a bus, or add one with +.",
      "Address is missing. Enter a whole number from 1 to 31.",
    ]);
    for (const path of ["bus", "address", "action"]) {
      const { y, height } = await editor.control(path).boundingBox();
      assert.ok(y + height < 500, path);
    }
    await editor.panel.locator("#node-input-btn-bus-add").click();
    await editor.control("transport").waitFor();
    await editor.enter({ transport: "rtu-over-tcp", host: "gateway.invalid", tcpPort: 8899 });
    assert.equal(await editor.control("port").isVisible(), false);
    await editor.done();
    await editor.enter({ address: 7, action: "write", channel: "DO2" });
    await until(async () => (await editor.problems()).length === 0);
    await editor.done();
    const { bus, address, action, channel } = await editor.saved("new");
    assert.deepEqual([address, action, channel], [7, "write", "DO2"]);
    assert.equal((await editor.shown(bus)).label, "gateway.invalid:8899");
    assert.equal((await editor.shown("new")).label, "switch M1507 #7 DO2");
    await expectReasons("new", undefined);
  });

  it("mark a bad value with its reason, in the panel and on the canvas", async () => {
    const cases = [
      [{ id: "a", type: "rs485-bus", port: "COM3" }, "retries", "11", /^Retries cannot be "11"/],
      [
        s7244("b", { name: "${NAME}" }),
        "address",
        "256",
        /^Address cannot be "256"\. Enter a whole number from 1 to 255/,
      ],
      [s7244("c", { address: 2 }), "channels.DI2.name", "di1", /^DI2 cannot be named "di1"/],
      [
        m1507("d", { channels: { AI1: { min: 2, max: 5 } } }),
        "channels.AI1.max",
        "2",
        /^AI1 needs two different values/,
      ],
      [sim("e", { action: "press" }), "pressMs", "1,5", /^Press time cannot be "1,5"/],
      [{ id: "f", type: "rs485-modbus", bus: "bus" }, "count", "126", /^Function 3 carries at most 125/],
      [{ id: "g", type: "rs485-diagnostics", bus: "bus" }, "intervalMs", "5", /^Interval cannot be "5"/],
    ];
    await open(cases.map(([node]) => node));
    for (const [{ id }, path, value, reason] of cases) {
      await editor.edit(id);
      await editor.enter({ [path]: "${VAR}" });
      assert.deepEqual(await editor.problems(), [], path);
      await editor.enter({ [path]: value });
      assert.match(await editor.panel.locator(".rs485-problem:visible").textContent(), reason);
      assert.match(await editor.control(path).getAttribute("class"), /input-error/);
      await editor.done();
      await expectReasons(id, reason);
    }
  });

  it("offer to remove a misspelt key, and keep nothing on Cancel", async () => {
    await open([s7244("node", { channels: { D01: { name: "pump" }, DI1: { name: "door" } } })]);
    await expectReasons("node", /has no "D01"/);
    await editor.edit("node");
    await editor.enter({ "channels.DI1.name": "gate" });
    await editor.cancel();
    await editor.edit("node");
    await editor.panel.getByText("Remove it").click();
    await editor.done();
    assert.deepEqual((await editor.settingsAt(1)).channels, { DI1: { name: "door" } });
    await expectReasons("node", undefined);
  });

  it("show the filter's own field, the masks and the timeout's warnings, and store nothing for a blank", async () => {
    await open([m1507("node", { pollMs: 1000, channels: { AI2: { scale: 1 } } })]);
    await editor.edit("node");
    const fieldsShown = () =>
      Promise.all(["averageLength", "lowPass"].map((key) => editor.control(`channels.AI0.${key}`).isVisible()));
    for (const [filter, shown] of [
      ["none", [false, false]],
      ["average", [true, false]],
      ["lowpass", [false, true]],
    ]) {
      await editor.enter({ "channels.AI0.filter": filter });
      assert.deepEqual(await fieldsShown(), shown);
    }
    await editor.control("channels.AI0.lowPass").pressSequentially("0.05");
    await editor.enter({
      "channels.AI2.scale": "",
      watchdogMs: 2000,
      "channels.DO0.onTimeout": "hold",
      "channels.DO1.onTimeout": "off",
      "channels.DO2.onTimeout": "on",
    });
    assert.deepEqual(await editor.panel.locator(".rs485-mask-or").allTextContents(), ["0", "0", "1", "–"]);
    assert.deepEqual(await editor.panel.locator(".rs485-mask-and").allTextContents(), ["1", "0", "1", "–"]);
    assert.match((await editor.problems()).join(), /Choose hold, off or on for DO3/);
    assert.match(await editor.panel.locator(".rs485-warning:visible").textContent(), /at least 3000 ms/);
    assert.ok(await editor.panel.getByText("see LED N blink").isVisible());
    await editor.enter({ watchdogMs: 3000, "channels.DO3.onTimeout": "off" });
    assert.equal(await editor.panel.locator(".rs485-warning:visible").count(), 0);
    await editor.done();
    const { watchdogMs, channels } = await editor.settingsAt(3);
    assert.deepEqual(
      { watchdogMs, channels },
      {
        watchdogMs: 3000,
        channels: { AI0: { filter: "lowpass", lowPass: 0.05 }, ...onTimeout("hold", "off", "on", "off") },
      },
    );
  });

  describe("of one module", () => {
    const channels = { DO1: { name: "pump" }, DO2: { name: "pump2" } };

    it("update every node of it, follow a new name, and undo as one step", async () => {
      const ids = ["edited", "writer", "elsewhere", "off"];
      await open([
        s7244("edited", { channels, channel: "pump" }),
        s7244("writer", { address: "1", action: "write", channel: "PUMP" }),
        s7244("elsewhere", { address: 2 }),
        sim("off", { action: "silence", tag: "pump" }),
      ]);
      const all = () => Promise.all(ids.map((id) => editor.saved(id)));
      const before = await all();
      await editor.edit("edited");
      await editor.enter({ "channels.DO1.name": "" });
      // On its way, the name is that of another relay.
      await editor.control("channels.DO1.name").pressSequentially("pump2b");
      await editor.done();
      const [edited, writer, elsewhere, off] = await all();
      assert.deepEqual((await editor.settingsAt(1)).channels, { DO1: { name: "pump2b" }, DO2: { name: "pump2" } });
      assert.deepEqual([edited.channel, writer.channel, off.tag], ["pump2b", "pump2b", "pump2b"]);
      assert.deepEqual(elsewhere, before[2]);
      const changed = () => Promise.all(ids.map(async (id) => (await editor.shown(id)).changed));
      assert.deepEqual(await changed(), [true, true, false, true]);
      await editor.invoke("core:undo");
      assert.deepEqual([await all(), await editor.settingsAt(1)], [before, undefined]);
      assert.deepEqual([await editor.isDirty(), ...(await changed())], [false, false, false, false, false]);
    });

    it("let a name that moves to another terminal take its nodes along", async () => {
      await open([
        s7244("edited", { channels, action: "write", channel: "pump" }),
        s7244("writer", { channels, action: "write", channel: "pump" }),
      ]);
      await change("edited", { "channels.DO1.name": "spare", "channels.DO3.name": "pump" });
      for (const id of ["edited", "writer"]) assert.equal((await editor.saved(id)).channel, "pump");
    });

    it("give a node the settings of the module that its address names, and never the reverse", async () => {
      await open([
        s7244("first", { channels }),
        s7244("new", { address: "" }),
        s7244("moved", { address: 5, channels: { DO1: { powerOn: true } } }),
      ]);
      await change("new", { address: 1 });
      await editor.edit("new");
      assert.equal(await editor.control("channels.DO1.name").inputValue(), "pump");
      await editor.cancel();
      await editor.edit("moved");
      await editor.enter({ address: "" });
      await editor.control("address").pressSequentially("12");
      await editor.done();
      assert.deepEqual((await editor.settingsAt(12)).channels, { DO1: { powerOn: true } });
      await change("moved", { address: 1 });
      const first = await editor.saved("first");
      const moved = await editor.saved("moved");
      assert.deepEqual((await editor.settingsAt(1)).channels, channels);
      assert.deepEqual([moved.channels ?? {}, moved.moduleSettings], [{}, first.moduleSettings]);
    });

    it("leave a node on a locked flow alone, and say so", async () => {
      await open([s7244("locked", { channels })]);
      await editor.invoke("core:lock-flow");
      await editor.invoke("core:add-flow");
      await editor.add([s7244("free")]);
      await editor.edit("free");
      assert.match(await editor.panel.locator(".rs485-warning:visible").textContent(), /locked flow/);
      await editor.enter({ "channels.DO1.name": "fan" });
      await editor.done();
      assert.deepEqual((await editor.saved("locked")).channels, channels);
      await expectReasons("free", /disagree on channels.DO1.name/);
    });

    it("mark nodes that disagree, and settle it on request", async () => {
      await open([
        s7244("a", { channels: { DO1: { onStop: "off" } } }),
        s7244("b", { channels: { DO1: { onStop: "hold" }, DI1: { invert: true } } }),
      ]);
      for (const id of ["a", "b"]) await expectReasons(id, /disagree on channels.DO1.onStop/);
      await editor.edit("a");
      await editor.panel.getByText("Use these settings for all").click();
      await editor.done();
      assert.deepEqual((await editor.settingsAt(1)).channels, { DO1: { onStop: "off" }, DI1: { invert: true } });
      for (const id of ["a", "b"]) await expectReasons(id, undefined);
      await editor.add([m1507("c", { address: 1 })]);
      await expectReasons("a", /named as both S7244 and M1507/);
    });
  });

  it("list tags by kind, and mark one that is missing, ambiguous or of the wrong kind", async () => {
    await open([
      s7244("panel", { name: "Panel", channels: { DI3: { name: "door" }, DO1: { name: "pump" } } }),
      sim("sim", { action: "press" }),
    ]);
    await editor.edit("sim");
    await editor.panel.getByTitle("Pick a tag").click();
    const options = editor.page.locator(".rs485-tag-option > span");
    assert.deepEqual(await options.allTextContents(), ["door", "Panel/DI1", "Panel/DI2", "Panel/DI4"]);
    await options.first().click();
    assert.equal(await editor.control("tag").inputValue(), "door");
    for (const [tag, reason] of [
      ["dor", /^There is no tag "dor"/],
      ["pump", /wrong kind/],
      ["panel/di3", /^$/],
      ["DOOR", /^$/],
    ]) {
      await editor.enter({ tag });
      assert.match((await editor.problems()).join(), reason);
    }
    await editor.done();
    await editor.add([m1507("other", { channels: { DI0: { name: "Door" } } })]);
    await expectReasons("sim", /ambiguous: .+ · S7244 #1 DI3, .+ · M1507 #3 DI0/);
    await editor.page.evaluate(() => ["other", "panel"].forEach((id) => RED.nodes.remove(id)));
    await expectReasons("sim", /There is no tag "DOOR"/);
  });

  it("deploy what was entered, and show each status in the editor's language", async () => {
    const flows = [{ id: "flow", type: "tab", label: "Flow" }, BUS];
    await red.deploy([...flows, s7244("node", { z: "flow", x: 200, y: 40, channel: "DI1", wires: [] })]);
    try {
      await red.waitForStatus("node", /off/);
      await open([], { locale: "zh-CN" });
      const shows = (word) => until(async () => (await editor.shown("node")).status?.includes(word));
      await shows("断开");
      await change("node", { "channels.DI1.invert": true });
      await editor.deploy();
      await red.waitForStatus("node", /\bon\b/);
      await shows("接通");
    } finally {
      await red.deploy(flows);
    }
  });

  it("keep markup in names as text", async () => {
    const markup = '<img src=x class="injected">';
    await open([
      { id: "bad", type: "rs485-bus", name: markup, port: "COM3", retries: markup },
      m1507("node", { name: markup, channel: markup, channels: { DO0: { name: markup }, AI0: { deadband: markup } } }),
      sim("sim", { action: "silence", tag: markup }),
    ]);
    const injected = editor.page.locator(".injected");
    for (const id of ["node", "bad", "sim"]) {
      await editor.edit(id);
      if (id === "node") assert.ok((await editor.panel.textContent()).includes(`DO0 · ${markup}`));
      if (id === "sim") await editor.panel.getByTitle("Pick a tag").click();
      assert.equal(await injected.count(), 0, id);
      await editor.done();
    }
    // Node-RED's list of config nodes would show this as markup.
    assert.doesNotMatch((await editor.shown("bad")).reasons.join(), /</);
    assert.equal((await editor.shown("sim")).label, `silence ${markup}`);
  });
});
