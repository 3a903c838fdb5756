// What the editor says of ports, setpoints, palette groups and packaged subflows, on each Node-RED.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inProject } from "../../scripts/build/project";
import demoSettings from "../../scripts/start/settings.cjs";
import type { Editor } from "../support/browser";
import { describeOnEachPlatform } from "../support/browser-suite";
import { ADMIN_AUTH, HASH, READER, WRITER } from "../support/logins";
import { until } from "../support/until";

const ABSENT = "/dev/ttyUSB987";
const MARKUP = "<img src=x>";

const setpoint = (id, more = {}) => ({
  id,
  type: "io-tag",
  name: `The ${id}`,
  kind: "number",
  stored: true,
  initial: 2,
  ...more,
});
const placed = (node, index) => ({ z: "tab", x: 200, y: 60 + 60 * index, wires: [], ...node });

const FLOWS = [
  { id: "tab", type: "tab", label: "Plant" },
  { id: "bus", type: "rs485-bus", transport: "simulator" },
  { id: "sub", type: "subflow", name: "Fan", in: [], out: [] },
  ...[
    { id: "io", type: "s7244-io", bus: "bus", address: 1 },
    setpoint("limit", { unit: "m", min: 0, max: 5 }),
    setpoint("enable", { z: "sub", kind: "boolean", initial: false }),
    { id: "east", type: "subflow:sub", name: MARKUP },
    { id: "west", type: "subflow:sub", name: "West" },
    { id: "deep", type: "packaged-well", name: "Deep well" },
    { id: "plain", type: "packaged-well", name: "" },
    ...["Deep well/depth", "Well/depth", "Dry well/depth"].map((source, index) => ({
      id: `alarm${index}`,
      type: "io-alarm",
      reach: "station",
      source,
      when: "above",
      limit: 1,
    })),
  ].map(placed),
];

/** May open the editor, and use none of this package's routes. */
const OUTSIDER = { ...READER, username: "outsider" };
const OUTSIDER_MAY = ["flows", "nodes", "plugins", "settings", "library", "status"].map((part) => `${part}.read`);

const OPTIONS = {
  flows: FLOWS,
  login: WRITER,
  settings: {
    adminAuth: {
      ...ADMIN_AUTH,
      users: [...ADMIN_AUTH.users, { ...OUTSIDER, password: HASH, permissions: OUTSIDER_MAY }],
    },
    editorTheme: demoSettings.editorTheme,
    nodesDir: [inProject(), inProject("test", "support", "packaged-well")],
  },
};

describeOnEachPlatform("the editor's advice", OPTIONS, (suite) => {
  let editor: Editor;
  before(async () => (editor = await suite.openEditor({ login: WRITER })));
  afterEach(async () => {
    if (await editor.panel.isVisible()) await editor.cancel();
  });

  const texts = (selector: string, of = editor) => of.page.locator(`${selector}:visible`).allTextContents();
  async function shows(selector: string, pattern: RegExp, of = editor) {
    let shown = "";
    await until(
      async () => pattern.test((shown = (await texts(selector, of)).join("\n"))),
      () => `${pattern} in ${shown}`,
    );
  }
  const blocks = async () => (await (await suite.red.request("GET", "rs485-io/control")).json()).blocks;
  const valueOf = async (id: string) => (await blocks()).find((block) => block.id === id).value;

  it("heads the groups that the demo's settings place in the editor's language", async () => {
    const headings = async (of: Editor) =>
      (await texts(".red-ui-palette-header", of)).filter((text) => /RS485/.test(text));
    assert.deepEqual(await headings(editor), ["RS485 modules", "RS485 control", "RS485 tools"]);
    const chinese = await suite.openEditor({ login: READER, locale: "zh-CN" });
    assert.deepEqual(await headings(chinese), ["RS485 模块", "RS485 控制", "RS485 工具"]);
    assert.match((await texts(".red-ui-palette-header", chinese))[0], /RS485/);

    await chinese.edit("limit");
    await shows(".rs485-setpoint", /^当前值\d/, chinese);
    assert.equal(await chinese.panel.locator('[data-action="set"]').isDisabled(), true);
    await chinese.cancel();
  });

  it("shows a setpoint's present value, says why Starts at leaves it alone, and sets it", async () => {
    const set = async (value: string, agreed = true) => {
      await editor.panel.locator('[name="setpoint"]').fill(value);
      await editor.press("set");
      await editor.confirm(agreed);
    };
    await editor.edit("limit");
    await shows(".rs485-setpoint", /^Present value2 minitial value/);
    await set("4", false);
    await set("7");
    await editor.says(/cannot be 7\. Enter a number from 0 to 5/);
    assert.match(editor.errors.splice(0).join(), /^Failed to load resource.* 400 [^,]*$/);
    assert.equal(await valueOf("limit"), 2);
    await set("3.5");
    await shows(".rs485-setpoint", /^Present value3\.5 mIt has been set, so “Starts at” no longer changes it/);
    await editor.done();
    assert.deepEqual([await valueOf("limit"), (await editor.saved("limit")).initial], [3.5, 2]);
  });

  it("sets a setpoint in one instance of a subflow, and in no other", async () => {
    await editor.edit("enable");
    await shows(".rs485-setpoint", /^<img src=x>false.*\nWestfalse/);
    await editor.press("set-true", ".rs485-setpoint:last-child");
    await editor.confirm();
    await shows(".rs485-setpoint", /^<img src=x>false.*\nWesttrue/);
    assert.deepEqual([await valueOf("east-enable"), await valueOf("west-enable")], [false, true]);
  });

  it("says that a new setpoint has no value before a deploy", async () => {
    await editor.add([setpoint("fresh", { x: 500 })]);
    await editor.edit("fresh");
    await editor.says(/After a deploy, its value is shown here/);
  });

  it("names the instances of a packaged subflow, and lets other stations name their tags", async () => {
    const stations = (await blocks()).filter(({ name }) => name === "Depth").map(({ station }) => station.name);
    assert.deepEqual(stations, ["Deep well", "Well"]);
    const valid = async () => Promise.all([0, 1, 2].map(async (index) => (await editor.shown(`alarm${index}`)).valid));
    assert.deepEqual(await valid(), [true, true, false]);
    await editor.page.evaluate(() => RED.sidebar.show("rs485-io"));
    await shows(".rs485-station summary", /Deep well[^]*\nWell/);
  });

  it("marks a mistyped port or host, with the remedy", async () => {
    await editor.edit("bus");
    for (const [values, remedy] of [
      [{ transport: "serial", port: "USB0" }, /Enter \/dev\/ttyUSB0\.$/],
      [{ port: "COM3,9600" }, /more than a device\. Enter COM3 here/],
      [
        { transport: "modbus-tcp", tcpPort: 502, host: "192.168.1.2O" },
        /a letter in place of a digit\. Enter 192\.168\.1\.20\.$/,
      ],
    ] as const) {
      await editor.enter(values);
      assert.match((await editor.problems()).join("\n"), remedy);
    }
  });

  it("warns of a port that the server lacks, and of no link or variable, and holds up no deploy", async () => {
    const folder = mkdtempSync(join(tmpdir(), "rs485-link-"));
    try {
      symlinkSync("/dev/null", join(folder, "link"));
      await editor.edit("bus");
      await editor.enter({ transport: "serial", port: ABSENT });
      await shows(".rs485-doubt", /has no port "\/dev\/ttyUSB987" now\. Plug the adapter in/);
      for (const port of [join(folder, "link"), "/dev/ptmx", "${PORT}"]) {
        await editor.enter({ port });
        assert.deepEqual([port, await texts(".rs485-doubt"), await editor.problems()], [port, [], []]);
      }
    } finally {
      rmSync(folder, { recursive: true });
    }
    await editor.enter({ port: ABSENT });
    await editor.done();
    const badge = editor.page.locator("#io .rs485-warning-badge:not(.hide)");
    await badge.waitFor();
    assert.deepEqual([(await editor.shown("io")).valid, (await editor.shown("bus")).valid], [true, true]);

    const pluggedIn = { windows: false, folders: [{ folder: "/dev/", names: ["ttyUSB987"] }] };
    await editor.page.route("**/rs485-io/ports/names", (route) => route.fulfill({ json: pluggedIn }));
    await badge.waitFor({ state: "detached" });
  });

  it("asks nothing for a user who may not look, and says nothing of the port", async () => {
    const outsider = await suite.openEditor({ login: OUTSIDER });
    const asked = [];
    outsider.page.on("request", (request) => request.url().includes("/rs485-io/") && asked.push(request.url()));
    await outsider.edit("bus");
    await outsider.enter({ transport: "serial", port: ABSENT });
    assert.deepEqual(await texts(".rs485-doubt", outsider), []);
    await outsider.cancel();
    await outsider.edit("limit");
    await outsider.says(/You may not see it/);
    assert.deepEqual(asked, []);
  });
});
