// The operator's page under a finger, and in a phone's dark mode.
import assert from "node:assert/strict";
import { BrowserSuite } from "../support/browser-suite";
import { OperatorsPage, PHONE } from "../support/operators-page";
import { pageFlow } from "../support/page-flow";
import { until } from "../support/until";

const ALARMS = ["Door", "Smoke"];

function flow(groupBg = "#ffffff") {
  const more = [
    ...ALARMS.flatMap((name) => [
      { id: `send ${name}`, type: "inject", wires: [[name]] },
      { id: name, type: "io-alarm", name, text: name, when: "true" },
    ]),
    { id: "level", type: "io-tag", name: "Level", kind: "number", stored: true, initial: 2 },
    { id: "enable", type: "io-tag", name: "Enable", stored: true, initial: true },
  ].map((node) => ({ z: "tab", x: 0, y: 0, wires: [], ...node }));
  const themed = (node) => (node.colors ? { ...node, colors: { ...node.colors, groupBg } } : node);
  return [...pageFlow({}).map(themed), ...more];
}

describe("the operator's page on a phone", () => {
  const suite = new BrowserSuite({ dashboard: true, flows: flow() });
  let phone: OperatorsPage;
  let touch;
  before(async () => {
    phone = suite.watch(await OperatorsPage.open(suite.browser, `${suite.red.url}dashboard/pumps`, PHONE));
    for (const name of ALARMS) await raise(name, false);
    await phone.shows("", /^Pump: in Off$/);
    // Dashboard's note on its offline cache would cover a button.
    await phone.page.addStyleTag({ content: ".pwa-toast { display: none !important }" });
    touch = await phone.page.context().newCDPSession(phone.page);
  });

  const notice = () => phone.page.locator(".not-taken");
  const raise = (name: string, payload = true) => suite.red.inject(`send ${name}`, { payload });
  const press = (point) => touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [point] });
  const release = () => touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });

  /** Waits until the button would take a tap. */
  async function middleOf(name: string, action: string) {
    await phone.button(name, action).click({ trial: true });
    const { x, y, width, height } = await phone.button(name, action).boundingBox();
    return { x: x + width / 2, y: y + height / 2 };
  }

  it("says that a tap was not taken when an alarm has pushed Off away, and takes the next", async () => {
    await phone.command("Pump", "hand");
    await phone.shows("Pump", /^Pump on/);
    await press(await middleOf("Pump", "off"));
    await raise("Door");
    await phone.shows("Door", /unacknowledged/);
    await release();
    await notice().getByText("NOT taken").waitFor({ timeout: 5000 });
    await phone.shows("Pump", /^Pump on/);
    await press(await middleOf("Pump", "off"));
    await release();
    await phone.shows("Pump", /^Pump off/);
    assert.equal(await notice().count(), 0);
  });

  it("does not acknowledge an alarm that has just taken the place of another", async () => {
    const middle = await middleOf("Door", "ack");
    // "Acknowledge all" comes too, and pushes the list down by half a button.
    const point = { ...middle, y: middle.y + 15 };
    // The tap comes in the moment of the change, however busy this computer is.
    const tapped = phone.page.locator(".page").evaluate(
      (page, { x, y }) =>
        new Promise((resolve) => {
          const observer = new MutationObserver(() => {
            if (!page.querySelector('[data-name="Smoke"]')) return;
            observer.disconnect();
            const hit = page.getRootNode().elementFromPoint(x, y);
            hit.dispatchEvent(
              new MouseEvent("click", { clientX: x, clientY: y, detail: 1, bubbles: true, composed: true }),
            );
            resolve([hit.closest("li").dataset.name, hit.dataset.action]);
          });
          observer.observe(page, { subtree: true, childList: true });
        }),
      point,
    );
    await middleOf("Door", "ack");
    await raise("Smoke");
    assert.deepEqual(await tapped, ["Smoke", "ack"]);
    await notice().waitFor({ timeout: 5000 });
    await phone.button("Door", "ack").click();
    await phone.shows("Door", /· acknowledged/);
    assert.equal(await phone.row("Smoke").getAttribute("data-unacked"), "true");
  });

  it("refuses a tap after a move from outside the page, but not after the user has scrolled", async () => {
    await phone.page.setViewportSize({ ...PHONE, height: 600 });
    await press(await middleOf("Smoke", "ack"));
    await phone.page.evaluate(() => (document.body.style.paddingTop = "80px"));
    await release();
    await notice().waitFor({ timeout: 5000 });
    const { x, y } = await middleOf("Smoke", "ack");
    await phone.page.evaluate(() => scrollBy(0, 70));
    await press({ x, y: y - 70 });
    await release();
    await phone.shows("Smoke", /· acknowledged/);
  });

  it("asks clearly, and takes a decimal comma", async () => {
    await phone.button("Enable", "set false").click();
    await phone.dialog.waitFor();
    assert.deepEqual(await phone.dialog.locator("button").allInnerTexts(), ["Cancel", "Set to no"]);
    await phone.confirm();
    await phone.button("Level", "set").click();
    await phone.dialog.locator("input").fill("1,500");
    await phone.confirm();
    await phone.dialog.getByText("Enter 1.5 or 1500").waitFor();
    await phone.dialog.locator("input").fill("2,5");
    await phone.confirm();
    await phone.shows("Level", /^Level 2\.5/);
  });

  it("is dark in dark mode, with the dashboard around it, unless the theme has a colour of its own", async () => {
    const redOf = (selector: string, property: string) =>
      phone.page
        .locator(selector)
        .first()
        .evaluate((element, name) => Number(/\d+/.exec(getComputedStyle(element)[name])), property);
    const looks = (scheme: string) =>
      until(async () => {
        const ink = await redOf(".page", "color");
        const papers = [await redOf(".v-card", "backgroundColor"), await redOf(".v-application", "backgroundColor")];
        return [255 - ink, ...papers].every((red) => (scheme === "dark" ? red < 80 : red > 180));
      });
    await looks("light");
    await phone.page.emulateMedia({ colorScheme: "dark" });
    await looks("dark");
    await suite.red.deploy(flow("#fbf1c7"));
    await looks("light");
  });
});
