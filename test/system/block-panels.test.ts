import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BrowserSuite } from "../support/browser-suite";
import { until } from "../support/until";

const RELEASED = join(__dirname, "..", "release", "fixtures", "examples", "pump-station.json");

describe("the panels of blocks that have conditions", () => {
  const released = JSON.parse(readFileSync(RELEASED, "utf8"));
  let red;
  let editor;
  const problems = async () => (await editor.problems()).join("\n");
  const doubts = async () => (await editor.panel.locator(".rs485-doubt").allTextContents()).join("\n");
  const click = (text) => editor.panel.getByText(text, { exact: true }).click();
  const change = async (id, values) => {
    await editor.edit(id);
    await editor.enter(values);
    await editor.done();
  };
  async function reasonsAre(id, pattern) {
    let shown;
    await until(
      async () => pattern.test((shown = (await editor.shown(id)).reasons.join("\n"))),
      () => `${pattern} on ${id}, which has: ${shown}`,
    );
  }

  const suite = new BrowserSuite({ flows: released });
  before(async () => {
    red = suite.red;
    editor = await suite.openEditor();
  });

  it("leave a released interlock unchanged", async () => {
    const interlocks = released.filter(({ type }) => type === "io-interlock");
    assert.equal(interlocks.length, 3);
    for (const node of interlocks) {
      await editor.edit(node.id);
      await editor.done();
      assert.deepEqual(await editor.saved(node.id), node);
    }
    assert.equal(await editor.isDirty(), false);
  });

  it("build a logic block, with a limit that is a tag and a period", async () => {
    await editor.add([{ id: "wanted", type: "io-logic", name: "Wanted" }]);
    await editor.edit("wanted");
    assert.match(await problems(), /^It has no condition/);
    for (let row = 0; row < 3; row++) await click("Add a condition");
    await editor.enter({ "conditions.0.tag": "floatWet", "conditions.1.tag": "level", "conditions.1.limit": "horn" });
    assert.match(await problems(), /"horn" is of the wrong kind/);
    await editor.enter({ "conditions.1.limit": 3, "conditions.1.until": 4 });
    assert.match(await doubts(), /4 is past the limit/);
    await editor.control("conditions.1.until").press("ArrowDown");
    await editor.page.locator(".rs485-tag-option > span").getByText("level", { exact: true }).click();
    await editor.enter({ "conditions.2.test": "during", "conditions.2.from": "22:00", "conditions.2.to": "6:00" });
    for (const day of ["Sat", "Sun"]) await editor.control("conditions.2.days").getByText(day).click();
    await editor.enter({ rule: "any", offDelayMs: 700 });
    assert.equal(await problems(), "");
    await editor.done();
    assert.deepEqual((await editor.saved("wanted")).conditions, [
      { tag: "floatWet", test: "true" },
      { tag: "level", test: "above", limit: 3, until: "level" },
      { tag: "", test: "during", from: "22:00", to: "6:00", days: ["mon", "tue", "wed", "thu", "fri"] },
    ]);
  });

  it("mark a loop of logic blocks, but not one that passes an interlock", async () => {
    const logic = (name, tag) => ({ id: name, type: "io-logic", name, conditions: [{ tag, test: "true" }] });
    await editor.add([logic("a", "b"), logic("b", "a"), logic("after", "a")]);
    for (const id of ["a", "b"]) await reasonsAre(id, /^It rests on itself/);
    await reasonsAre("after", /^$/);
    await change("pump-dosing", { "conditions.1.tag": "after" });
    await change("b", { "conditions.0.tag": "Dosing" });
    for (const id of ["a", "b", "after"]) await reasonsAre(id, /^$/);
  });

  it("follow the reaction time through a logic block, by the delay that a stop waits for", async () => {
    await editor.edit("pump-dosing");
    const reaction = () => editor.panel.getByText("Worst reaction").textContent();
    await editor.enter({ "conditions.1.tag": "Wanted" });
    // The float has a debounce of 500 ms, and the logic block a delay to false of 700 ms.
    assert.match(await reaction(), /floatWet .* with 1200 ms of/);
    await editor.enter({ "conditions.1.test": "false" });
    assert.match(await reaction(), /floatWet .* with 500 ms of/);
    await editor.enter({ "conditions.1.tag": "floatWet", "conditions.1.test": "true" });
    await editor.done();
  });

  it("show a duty's members, and the runtime takes what was entered", async () => {
    await editor.add([{ id: "pumps", type: "io-duty", name: "Pumps" }]);
    await editor.edit("pumps");
    assert.match(await doubts(), /It has no member/);
    await click("Add a stage");
    await editor.enter({ "stages.0.tag": "level", "stages.0.limit": 3, "stages.0.until": 1, rotate: "hours" });
    await editor.done();
    for (const id of ["pump-standby", "pump-duty"]) await change(id, { startAt: "", stopAt: "", demandTag: "Pumps" });
    await reasonsAre("pump-duty", /^$/);
    await editor.edit("pumps");
    assert.deepEqual([await editor.control("members").textContent(), await doubts()], ["Duty pump, Standby pump", ""]);
    await editor.cancel();
    await change("pump-dosing", {
      runForMs: 5000,
      modes: true,
      "conditions.1.afterMs": 2000,
      "conditions.1.bypass": true,
    });
    await editor.deploy();
    await red.waitForStatus("pumps", /^[01] · /);
    await red.waitForStatus("pump-dosing", /^mode Off/);
    await editor.close();
    editor = await suite.openEditor();
    const proving = { tag: "floatWet", test: "true", mode: "run", afterMs: 2000, bypass: true };
    assert.deepEqual((await editor.saved("pump-dosing")).conditions[1], proving);
  });

  // Nothing from here on is deployed.
  describe("with a tag in every property that takes one", () => {
    const users = (number, contact) => {
      const row = { tag: number, test: "above", limit: number, until: number };
      const contacts = { startTag: contact, stopTag: contact, handTag: contact, autoTag: contact };
      return [
        { id: "u1", type: "io-logic", conditions: [row] },
        { id: "u2", type: "io-duty", stages: [row] },
        { id: "u3", type: "io-interlock", output: "Tank/DO1", conditions: [row], ...contacts },
        { id: "u4", type: "io-alarm", source: number, when: "above", limit: number },
        { id: "u5", type: "io-counter", source: contact, resetTag: contact },
      ];
    };
    const namesAre = async (number, contact) => {
      for (const user of users(number, contact)) {
        const saved = await editor.saved(user.id);
        assert.deepEqual(saved, { ...saved, ...user });
      }
    };

    it("mark each name that is missing, and follow each that is renamed, until Undo", async () => {
      await editor.add(users("Count", "Contact"));
      for (const user of users("Count", "Contact")) {
        const names = new Set(JSON.stringify(user).match(/Count|Contact/g));
        await reasonsAre(user.id, new RegExp(`^(There is no tag.*\n?){${names.size}}$`));
      }
      await change("pumps", { name: "Count" });
      await change("wanted", { name: "Contact" });
      for (const { id } of users()) await reasonsAre(id, /^$/);
      await change("pumps", { name: "Lift" });
      await change("wanted", { name: "Night" });
      await namesAre("Lift", "Night");
      await editor.invoke("core:undo");
      await namesAre("Lift", "Contact");
    });

    it("do not turn a limit into a number when its tag is given a number as its name", async () => {
      await change("pumps", { name: "2" });
      const [{ tag, limit }] = (await editor.saved("u1")).conditions;
      assert.deepEqual([tag, limit], ["2", "Pump station/2"]);
      await editor.invoke("core:undo");
    });

    it("point each name at the copy's own tag in Copy station", async () => {
      const { page } = editor;
      await change("u2", { "stages.0.until": "Pump station/Lift" });
      await change("u3", { stopTag: "Pump station/Contact" });
      await page.click("#red-ui-header-button-sidemenu");
      await page.hover("#menu-item-workspace");
      await page.click("#rs485-copy-station");
      const dialog = page.locator(".red-ui-notification", { has: page.locator(".rs485-copy-station") });
      await dialog.locator("[name=name]").fill("South");
      await dialog.locator("button.primary").click();
      await dialog.waitFor({ state: "detached" });
      const copied = await page.evaluate(() => {
        const z = RED.nodes.getWorkspaceOrder().find((id) => RED.nodes.workspace(id).label === "South");
        return RED.nodes.filterNodes({ z }).flatMap((node) => node.stopTag || node.stages?.[0].until || []);
      });
      assert.deepEqual(copied.sort(), [1, "Contact", "Lift"]);
    });
  });
});
