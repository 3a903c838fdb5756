// The demo's page in Chromium. A phone and a desktop are open at once, and each test holds for both.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { appendFileSync, cpSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inProject } from "../../scripts/build/project";
import { demoFlow } from "../../scripts/start/flows";
import { BrowserSuite } from "../support/browser-suite";
import type { NodeRedProcess } from "../support/node-red-process";
import { DESKTOP, OperatorsPage, PHONE } from "../support/operators-page";
import { until } from "../support/until";

const changed = (flow, changes) => flow.map((node) => ({ ...node, ...changes[node.id] }));

/** The demo with a well that stands still at 2 m, until a test sets its level. */
function stillDemo() {
  const hands = [
    { id: "hand", type: "inject", wires: [["setter"]] },
    { id: "setter", type: "rs485-sim", action: "set", reach: "station", wires: [] },
  ].map((node) => ({ z: "lift-tab", x: 0, y: 0, ...node }));
  const still = demoFlow().map((node) => (node.action === "ramp" ? { ...node, d: true } : node));
  // The faults go below the station, which has the first screen to itself on a real page.
  return [...changed(still, { "lift-set-level": { initial: 2 }, "lift-page-faults": { order: 3 } }), ...hands];
}

const renamed = (flow, from: string, to: string) =>
  JSON.parse(JSON.stringify(flow).replaceAll(JSON.stringify(from), JSON.stringify(to)));

describe("the operator's page", () => {
  let red: NodeRedProcess;
  let browser;
  let phone: OperatorsPage;
  let desktop: OperatorsPage;
  const address = () => `${red.url}dashboard/lift-station`;
  const both = <T>(look: (page: OperatorsPage) => Promise<T>) => Promise.all([phone, desktop].map(look));
  const shows = (name: string, words: RegExp) => both((page) => page.shows(name, words));
  const set = (topic: string, payload) => red.inject("hand", { topic, payload });

  async function deploy(flow) {
    const old = await both(({ page }) => page.locator(".page").elementHandle());
    await red.deploy(flow);
    // Dashboard draws its widgets anew a moment after a deploy.
    for (const element of old) await until(() => element.evaluate(({ isConnected }) => !isConnected));
    await shows("wellLevel", /\d m/);
  }

  // A copy of the package, which a test can upgrade.
  const installed = join(tmpdir(), `rs485-package-${randomUUID()}`);
  before(() => {
    for (const part of ["package.json", "dist", "resources"])
      cpSync(inProject(part), join(installed, part), { recursive: true });
    symlinkSync(inProject("node_modules"), join(installed, "node_modules"));
  });
  const suite = new BrowserSuite({ dashboard: true, flows: stillDemo(), settings: { nodesDir: [installed] } });
  before(async () => {
    ({ red, browser } = suite);
    red.configure({ uiPort: Number(new URL(red.url).port) });
    phone = suite.watch(await OperatorsPage.open(browser, address(), PHONE));
    desktop = suite.watch(await OperatorsPage.open(browser, address(), DESKTOP));
  });
  after(() => rmSync(installed, { recursive: true, force: true }));

  it("asks before anything that can start a pump, and is quiet once all is well", async () => {
    await shows("", /Pump 1: in Off · Pump 2: in Off/);
    for (const page of [phone, desktop]) {
      for (const [name, action] of [
        ["Pump 1", "hand"],
        ["Pump 1", "bypass Pump 1 recent starts"],
        ["Yard light", "on"],
      ]) {
        await page.button(name, action).click();
        await page.dialog.locator('[data-action="cancel"]').click();
      }
    }
    await phone.command("Pump 1", "auto");
    await desktop.command("Pump 2", "auto");
    await shows("", /^All is well$/);
    await shows("Pump 1 starts", /starts 0$/);
    await shows("Yard light", /^Yard light off/);
    assert.deepEqual(
      await both(({ page }) => page.locator("li[data-name]:not([data-tone=quiet], [data-tone=on])").count()),
      [0, 0],
    );
  });

  it("switches an offered relay, and changes a setpoint only within its range", async () => {
    await phone.command("Yard light", "on");
    await shows("Yard light", /^Yard light on/);
    await desktop.button("Yard light", "off").click();
    await shows("Yard light", /^Yard light off/);
    await phone.button("Start level", "set").click();
    await phone.dialog.locator("input").fill("9");
    await phone.confirm();
    await phone.dialog.getByText(/cannot be 9/).waitFor();
    await phone.dialog.locator("input").fill("2.7");
    await phone.confirm();
    await shows("Start level", /2\.7 m/);
  });

  it("says that both pumps are latched out, and why, while the well stands full", async () => {
    const noFeedback = { d: true };
    await deploy(changed(stillDemo(), { "lift-pump1-feedback": noFeedback, "lift-pump2-feedback": noFeedback }));
    await shows("lowFloatUp", /on$/);
    await shows("wellLevel", /2 m/);
    await set("wellLevel", 4.3);
    for (const pump of [1, 2]) {
      await shows(`Pump ${pump}`, new RegExp(`latched out.*pump${pump}Running`));
      await shows(`Pump ${pump} failed`, new RegExp(`^Pump ${pump} gave no feedback`));
    }
    await shows("", /The well is nearly full.*gave no feedback/);
    assert.deepEqual(await both(({ headline }) => headline.getAttribute("data-tone")), ["critical", "critical"]);
  });

  it("has each alarm and its Acknowledge on the first screen, and nothing off to the side", async () => {
    await both(async (operator) => {
      const { page } = operator;
      await page.evaluate(() => scrollTo(0, 0));
      const { width, height } = page.viewportSize();
      for (const name of ["Well high", "Pump 1 failed", "Pump 2 failed"]) {
        const box = await operator.button(name, "ack").boundingBox();
        assert.ok(box.x >= 0 && box.x + box.width <= width, JSON.stringify(box));
        assert.ok(box.y >= 0 && box.y + box.height <= height && box.height >= 44, JSON.stringify(box));
      }
      const right = await page
        .locator(".page *")
        .evaluateAll((all) => Math.max(...all.map((one) => one.getBoundingClientRect().right)));
      assert.ok(right <= width, `${right}`);
    });
  });

  it("keeps an alarm's time when it is acknowledged, and journals who did it", async () => {
    for (const [page, name] of [
      [phone, "Well high"],
      [desktop, "Pump 1 failed"],
    ] as const) {
      const times = () => both((each) => each.row(name).locator("time").getAttribute("datetime"));
      const raised = await times();
      await page.button(name, "ack").click();
      await shows(name, /· acknowledged/);
      assert.deepEqual(await times(), raised);
    }
    await both(async ({ page }) => {
      await page.locator(".journal summary").click();
      await page
        .locator(".journal li", { hasText: /acknowledged.*io-panel/ })
        .first()
        .waitFor();
    });
  });

  it("resets the pumps after asking", async () => {
    await deploy(stillDemo());
    await set("wellLevel", 2);
    await shows("wellLevel", /2 m/);
    await phone.command("Pump 1", "reset");
    await desktop.command("Pump 2", "reset");
    await phone.button("Pump 2 failed", "ack").click();
    await shows("", /^All is well$/);
  });

  it("raises an alarm when the floats' module is lost, and says that it blocks the pumps", async () => {
    const lose = desktop.page.getByText("Cut the floats");
    await lose.click();
    await shows("Floats lost", /^The floats cannot be read/);
    await shows("", /The floats cannot be read/);
    await shows("lowFloatUp", /^Low float up lowFloatUp unknown/);
    for (const pump of [1, 2]) await shows(`Pump ${pump}`, /lowFloatUp is unknown/);
    await both(({ page }) => page.locator(".devices li", { hasText: "M7116" }).waitFor());
    await lose.click();
    await shows("Floats lost", /returned, unacknowledged/);
    await phone.button("Floats lost", "ack").click();
    await shows("", /^All is well$/);
  });

  it("shows the true state of renamed channels after a deploy, and keeps a name that looks like markup as text", async () => {
    const markup = "<img src=x onerror=alert(1)> {{ 1+1 }} 泵";
    await desktop.command("Pump 1", "hand");
    await shows("pump1Running", /on$/);
    const renames = { pump1Running: "contactor", "Pump 1 feedback": "", lowFloatUp: markup, "Low float up": "" };
    const flow = Object.entries(renames).reduce((all, [from, to]) => renamed(all, from, to), stillDemo());
    await deploy(changed(flow, { "demo-silence": { d: true } }));
    await shows("contactor", /^contactor on$/);
    await shows("Pump 1", /^Pump 1 on/);
    await shows("highFloatUp", /off$/);
    await both(async (operator) => {
      await operator.shows(markup, / on$/);
      assert.equal(await operator.row(markup).locator(".title").innerText(), markup);
      assert.equal(await operator.page.locator(".page img, [data-name=pump1Running]").count(), 0);
    });
    await phone.button("Pump 1", "off").click();
    await shows("contactor", /off$/);
  });

  it("offers nothing when it is read-only", async () => {
    const buttons = () => both(({ page }) => page.locator("li[data-name] button").count());
    assert.ok((await buttons()).every((count) => count > 10));
    await deploy(changed(stillDemo(), { "lift-page-panel": { readOnly: true } }));
    await shows("pump1Running", /off$/);
    assert.deepEqual(await buttons(), [0, 0]);
  });

  it("speaks Chinese, and follows a dark theme", async () => {
    const inkOf = ({ page }) =>
      page
        .locator(".title", { hasText: "Well level" })
        .evaluate((title) => Number(/\d+/.exec(getComputedStyle(title).color)));
    assert.ok((await inkOf(phone)) < 80);
    const colors = {
      surface: "#111111",
      primary: "#00796b",
      bgPage: "#111111",
      groupBg: "#222222",
      groupOutline: "#444444",
    };
    await deploy(changed(stillDemo(), { "lift-page-theme": { colors } }));
    const chinese = await OperatorsPage.open(browser, address(), PHONE, { locale: "zh-CN" });
    await chinese.shows("Pump 1", /手动 ?停止 ?自动/);
    await chinese.shows("", /处于停止模式/);
    await until(async () => (await inkOf(chinese)) > 180);
    await chinese.close();
  });

  it("shows old and then unknown while the server is silent, and carries out only a stop that was sent into that silence", async () => {
    await desktop.command("Pump 2", "hand");
    await shows("pump2Running", /on$/);
    await phone.button("Yard light", "on").click();
    await phone.dialog.locator('[data-action="confirm"]').click({ trial: true });
    process.kill(red.pid, "SIGSTOP");
    try {
      await phone.confirm();
      await shows("", /^These values are \d+ s old/);
      await desktop.button("Pump 2", "off").click();
      await shows("wellLevel", /unknown$/);
      await both(({ dialog }) => dialog.getByText(/may or may not/).waitFor());
    } finally {
      process.kill(red.pid, "SIGCONT");
    }
    await both((page) => page.connected());
    await both(({ page }) => page.keyboard.press("Escape"));
    // The stall may also have latched it, which the headline would name in place of its mode.
    await shows("Pump 2", /mode Off/);
    await phone.command("Pump 1", "auto");
    await shows("Yard light", /^Yard light off/);
  });

  it("shows everything as unknown while the server is gone, and is the new page after an upgrade", async () => {
    await phone.command("Yard light", "on");
    await shows("Yard light", /^Yard light on/);
    await desktop.button("Pump 1", "hand").click();
    await red.kill();
    await shows("", /No connection/);
    await both(async ({ page }) => {
      const states = await page.locator("li[data-name] .state").allInnerTexts();
      assert.deepEqual([states.length > 10, [...new Set(states)]], [true, ["unknown"]]);
      assert.deepEqual(new Set(await page.locator("li[data-name] button").allInnerTexts()), new Set(["Off"]));
      assert.equal(await page.locator("[aria-pressed], dialog[open] [data-action=confirm]").count(), 0);
    });
    await desktop.dialog.getByText(/nothing was sent/).waitFor();

    appendFileSync(join(installed, "dist/nodes/io-panel/page-script.js"), ";window.upgraded = true;");
    await red.restart();
    await both(({ page }) => page.waitForFunction(() => window.upgraded));
    await shows("Yard light", /^Yard light off/);
    await shows("wellLevel", /2 m/);
    for (const page of [phone, desktop]) page.forgetFailedRequests();
    assert.doesNotMatch(red.log, /\[error\]/);
  });
});
