// A pump whose overload has tripped, while a revised list or a panel takes that contact's meaning away, in Chromium.
import assert from "node:assert/strict";
import { BrowserSuite } from "../support/browser-suite";
import { importList } from "../support/list-import";
import { until } from "../support/until";

const LIST = `model,address,terminal,name,invert,station
M1507,4,DI0,overload,yes,North
M1507,4,DI1,wanted,yes,North
M1507,4,DO0,pump,,North
`;

// Both simulated contacts are open, so the pump is wanted and its overload has tripped.
const site = importList(LIST);
const TAB = site.ofType("tab")[0].id;
const MODULE = site.named("M1507 #4").id;
const PUMP = {
  id: "lock",
  type: "io-interlock",
  name: "Pump 1",
  z: TAB,
  x: 500,
  y: 300,
  wires: [],
  reach: "station",
  output: "pump",
  demandTag: "wanted",
  conditions: [{ tag: "overload", test: "false", mode: "latch" }],
};
const RESET = { id: "reset", type: "inject", props: [], repeat: "", z: TAB, x: 300, y: 300, wires: [["lock"]] };
const MARKED = "overload (changed)";

describe("an interlock whose contact gets another meaning", () => {
  const suite = new BrowserSuite({ flows: [...site.flows, PUMP, RESET] });
  let editor;
  let page;
  let dialog;
  let notice;

  const condition = async () => (await editor.saved("lock")).conditions[0].tag;
  const isMarked = async () => !(await editor.shown("lock")).valid;
  async function becomes(tag: string, marked: boolean) {
    let now;
    await until(
      async () => (now = `${await condition()} ${await isMarked()}`) === `${tag} ${marked}`,
      () => `${tag} ${marked}, not ${now}`,
    );
  }
  async function preview(list: string) {
    await editor.invoke("rs485:import-io-list");
    await dialog.locator("textarea").fill(list);
    await dialog.locator(".rs485-verdict", { hasText: /to change|Nothing would/ }).waitFor();
  }
  const cautions = () => dialog.locator('[data-list="caution"]').innerText();
  async function submit() {
    await dialog.locator('[data-action="accept"]').click();
    await dialog.waitFor({ state: "detached" });
  }
  async function change(values) {
    await editor.edit(MODULE);
    await editor.enter(values);
    await editor.done();
  }
  async function deployAnyway() {
    await page.click("#red-ui-header-button-deploy");
    await page.getByRole("button", { name: "Confirm deploy" }).click();
    await page.waitForFunction(() => !RED.nodes.dirty());
  }
  async function undo() {
    await editor.invoke("core:undo");
    await becomes("overload", false);
  }

  before(async () => {
    editor = await suite.openEditor();
    ({ page } = editor);
    dialog = page.locator(".rs485-dialog");
    notice = page.locator(".rs485-station-notice");
    await suite.red.waitForStatus("lock", /latched/);
  });

  it("is marked when its row is deleted", async () => {
    await preview(LIST.replace(/.*overload.*\n/, ""));
    await dialog.locator('[name="delete"]').check();
    const said = await cautions();
    await submit();
    await becomes(MARKED, true);
    assert.match(said, /"overload" loses its name.* This breaks "Pump 1" in "North"/);
    await undo();
  });

  it("is marked when its row is called Spare, and keeps the pump off after a deploy and a reset", async () => {
    await preview(LIST.replace("overload,yes", "Spare,"));
    assert.equal(await dialog.locator('[name="same"]').count(), 0);
    await submit();
    await becomes(MARKED, true);
    await deployAnyway();
    await suite.red.waitForStatus("lock", /changed the meaning of "overload/);
    await suite.red.inject("reset", { reset: true });
    const { interlocks } = await (await suite.red.request("GET", "rs485-io/control")).json();
    const [{ fault, state }] = interlocks;
    assert.deepEqual([fault.code, state.demand, state.on], ["bad-tag", true, false]);
    await undo();
  });

  it("is marked when the list turns its contact round, unless the user confirms that, also through Undo and Redo", async () => {
    const list = LIST.replace("overload,yes", "overload,");
    await preview(list);
    await submit();
    await becomes(MARKED, true);
    assert.match((await editor.shown("lock")).reasons.join(), /changed the meaning of "overload/);
    await undo();

    await preview(list);
    await dialog.locator('[name="same"]').check();
    assert.match(await cautions(), /"Pump 1" in "North" will go on using it/);
    await submit();
    await undo();
    await editor.invoke("core:redo");
    // The next edit shows that the editor has finished with the Redo.
    await change({ "channels.DI0.name": "overload P1" });
    await becomes("overload P1", false);
    await undo();
    await undo();
  });

  it("is marked by a name that is cleared or replaced in the panel, until the user confirms the new one", async () => {
    await change({ "channels.DI0.name": "" });
    await becomes(MARKED, true);
    await undo();
    await change({ "channels.DI0.name": "tripped" });
    await becomes(MARKED, true);
    assert.match(await notice.last().innerText(), /"overload" is renamed "tripped"\. This breaks "Pump 1" in "North"/);
    await notice.locator('[data-action="same"]').click();
    await becomes("tripped", false);
    await editor.invoke("core:undo");
    await undo();
  });

  it("has the edit undone if it is on a locked tab, where it cannot be marked", async () => {
    const far = { id: "count", type: "io-counter", name: "Trips", z: "far", x: 100, y: 100, source: "North/overload" };
    await page.evaluate(
      (nodes) => void RED.nodes.import(nodes),
      [{ id: "far", type: "tab", label: "Far", locked: true }, far],
    );
    await change({ "channels.DI0.invert": false });
    await notice.getByText(/The edit was undone.*"Trips" in "Far"/).waitFor();
    assert.equal((await editor.settingsAt(4)).channels.DI0.invert, true);
    await becomes("overload", false);
  });
});
