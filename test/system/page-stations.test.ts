// The operator's page inside a subflow, on a dashboard that has a login.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BrowserSuite } from "../support/browser-suite";
import { Example } from "../support/examples";
import { OperatorsPage, PHONE } from "../support/operators-page";
import { pageFlow } from "../support/page-flow";
import { until } from "../support/until";

/** What Dashboard's login plugins do, with everybody logged in as Ann. */
const LOGIN = `module.exports = (RED) => RED.plugins.registerPlugin("login", {
  type: "node-red-dashboard-2",
  hooks: { onAddConnectionCredentials: (_socket, msg) => ({ ...msg, _client: { user: { username: "ann" } } }) },
});`;

const light = { type: "s7244-io", bus: "bus", address: "${ADDRESS}", action: "write", channel: "light" };
const inSubflow = [
  { id: "switch", ...light, channels: { DO1: { name: "light" } } },
  ...["A", "B", "C"].map((name) => ({ id: `alarm ${name}`, type: "io-alarm", name, source: "light", when: "true" })),
  { id: "page", type: "io-panel", group: "lift-page-station", reach: "station" },
].map((node) => ({ z: "room", x: 0, y: 0, wires: [], ...node }));

const instances = ["North", "South"].map((name, index) => ({
  id: name,
  type: "subflow:room",
  z: "tab",
  name,
  x: 0,
  y: 0,
  wires: [],
  env: [{ name: "ADDRESS", type: "num", value: `${index + 1}` }],
}));

const flows = [
  { id: "tab", type: "tab" },
  { id: "room", type: "subflow", name: "Room", in: [], out: [] },
  { id: "bus", type: "rs485-bus", transport: "simulator" },
  ...new Example("lift-station-page").nodes.filter(({ type, z }) => type.startsWith("ui-") && !z),
  ...inSubflow,
  ...instances,
];

describe("the operator's page in a subflow", () => {
  const userDir = join(tmpdir(), `rs485-login-${randomUUID()}`);
  before(() => {
    const plugin = join(userDir, "node_modules", "login");
    const manifest = { name: "login", version: "1.0.0", "node-red": { plugins: { login: "login.js" } } };
    mkdirSync(plugin, { recursive: true });
    writeFileSync(join(plugin, "package.json"), JSON.stringify(manifest));
    writeFileSync(join(plugin, "login.js"), LOGIN);
  });
  const suite = new BrowserSuite({ dashboard: true, userDir, flows });
  let operator: OperatorsPage;
  before(async () => {
    operator = suite.watch(await OperatorsPage.open(suite.browser, `${suite.red.url}dashboard/lift-station`));
  });
  after(() => rmSync(userDir, { recursive: true, force: true }));

  it("shows each instance by itself, and journals a command with the user who is logged in", async () => {
    await operator.shows("light", /^light off.*light off/);
    await operator.button("light", "on").last().click();
    await operator.confirm();
    await operator.shows("light", /^light off.*light on/);
    const journals = operator.page.locator(".journal");
    // The first journal moves the second as it unfolds, and a tap right after that would not be taken.
    for (const summary of await journals.locator("summary").all()) await summary.press("Enter");
    await journals
      .last()
      .locator("li", { hasText: /light was switched on.*ann/ })
      .waitFor();
    await journals.first().getByText("The flows have started.").waitFor();
    assert.doesNotMatch(await journals.first().innerText(), /switched on/);
  });

  it("acknowledges all of an instance's alarms with one tap", async () => {
    await operator.shows("C", /· unacknowledged/);
    await operator.page.locator('[data-action="ack-all"]:visible').click();
    for (const name of ["A", "B", "C"]) await operator.shows(name, /· acknowledged/);
  });

  it("says which station a question is about, on a page for the whole plant", async () => {
    const page = { id: "all", type: "io-panel", z: "tab", group: "lift-page-station", reach: "plant", wires: [] };
    const old = await operator.page.locator(".page").first().elementHandle();
    await suite.red.deploy([...flows.filter(({ id }) => id !== "page"), page]);
    // Dashboard draws its widgets anew a moment after a deploy.
    await until(() => old.evaluate(({ isConnected }) => !isConnected));
    await operator.row("light").filter({ hasText: "South" }).locator('[data-action="on"]').click();
    assert.equal(await operator.dialog.locator("p").first().innerText(), 'South: Switch "light" on?');
  });
});

describe("the operator's page of a large plant", () => {
  const values = Array.from({ length: 3000 }, (_, n) => {
    return { id: `v${n}`, type: "io-tag", z: "tab", name: `Level ${n}`, kind: "number", stored: true, initial: n };
  });
  const suite = new BrowserSuite({ dashboard: true, noEditor: true, flows: [...pageFlow(), ...values] });

  it("comes through Dashboard's socket whole", async () => {
    const operator = suite.watch(await OperatorsPage.open(suite.browser, `${suite.red.url}dashboard/pumps`));
    await operator.shows("Level 2999", /^Level 2999 2999/);
    assert.equal(await operator.page.locator(".setpoints li").count(), values.length);
  });
});

describe("the operator's page while the I/O process is down", () => {
  const suite = new BrowserSuite({ dashboard: true, flows: pageFlow() });

  it("says that nothing is watched, and comes back by itself", async () => {
    const { red, browser } = suite;
    const operator = suite.watch(await OperatorsPage.open(browser, `${red.url}dashboard/pumps`, PHONE));
    await operator.shows("Pump", /^Pump off/);
    const killer = setInterval(() => red.killPlant(), 5);
    try {
      await operator.shows("", /I\/O process stopped.*Pumps may still be running/);
      assert.equal(await operator.row("Pump").count(), 0);
    } finally {
      clearInterval(killer);
    }
    await operator.shows("Pump", /^Pump off/);
  });
});
