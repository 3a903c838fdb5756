// Follows docs/tutorial.md in Chromium, by the labels that it names. Its tables are read from the page itself.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { inProject } from "../../scripts/build/project";
import type { Editor } from "../support/browser";
import { BrowserSuite } from "../support/browser-suite";

const TUTORIAL = readFileSync(inProject("docs", "tutorial.md"), "utf8");

/** The rows of the table whose first heading this is. */
function tableOf(heading: string): string[][] {
  const [, rows] = new RegExp(`\\| ${heading} \\|.*\\n.*\\n((?: *\\|.*\\n)+)`).exec(TUTORIAL);
  return rows
    .trim()
    .split("\n")
    .map((row) => row.split("|").slice(1, -1))
    .map((cells) => cells.map((cell) => cell.replaceAll("`", "").trim()));
}

describe("the tutorial", () => {
  const suite = new BrowserSuite();
  let editor: Editor;
  let module: string;
  let interlock: string;
  let alarm: string;

  /** Drags a node from the palette. @returns its id */
  async function drag(group: string, label: string, x: number, y: number): Promise<string> {
    const { page } = editor;
    await page
      .locator(".red-ui-palette-category", { has: page.getByText(group, { exact: true }) })
      .locator(".red-ui-palette-node", { hasText: label })
      .hover();
    await page.mouse.down();
    await page.mouse.move(x, y, { steps: 5 });
    await page.mouse.up();
    return page.evaluate(() => RED.view.selection().nodes[0].id);
  }

  /** Fills the open panel's rows by their labels, which the tutorial must name. */
  async function fill(rows: Record<string, string>): Promise<void> {
    for (const [label, value] of Object.entries(rows)) {
      assert.ok(TUTORIAL.includes(`**${label}**`) && TUTORIAL.includes(value), `${label}: ${value}`);
      const control = editor.panel
        .locator(".form-row:visible", { has: editor.page.locator("label").getByText(label, { exact: true }) })
        .locator("[data-path]");
      if (await control.evaluate(({ tagName }) => tagName === "SELECT")) await control.selectOption({ label: value });
      else await control.fill(value);
    }
  }

  it("builds a flow that the editor accepts", async () => {
    const { page } = (editor = await suite.openEditor());

    await editor.edit((module = await drag("RS485 modules", "S7244", 300, 130)));
    await page.click("#node-input-btn-bus-add");
    await editor.control("transport").waitFor();
    await fill({ Connection: "simulator (no hardware)" });
    await editor.done();
    await fill({ Address: "1" });
    await editor.enter(Object.fromEntries(tableOf("terminal").map(([id, name]) => [`channels.${id}.name`, name])));
    await editor.done();

    await editor.edit((interlock = await drag("RS485 control", "interlock", 300, 210)));
    await fill({ Name: "Sump pump", Relay: "pump", Demand: "float" });
    await page.keyboard.press("Tab");
    await editor.panel.getByRole("button", { name: "Add a condition" }).click();
    await editor.enter({ "conditions.0.tag": "motorOk" });
    await editor.control("conditions.0.mode").selectOption({ label: "stop and latch" });
    await fill({ "Reset by": "reset" });
    await editor.done();

    await editor.edit((alarm = await drag("RS485 control", "alarm", 340, 290)));
    await fill({ Name: "Overload", Source: "motorOk", "Alarm when": "false" });
    await editor.showTab("operator");
    await fill({ "Acknowledge by": "reset" });
    await editor.done();

    await editor.deploy();
  });

  it("runs the pump as its last table says", async () => {
    const { red } = suite;
    await red.waitForStatus(interlock, /^latched/);
    await red.waitForStatus(alarm, /unacknowledged/);
    await editor.edit(module);
    await editor.showTab("live");
    const terminals = new Map(tableOf("terminal").map(([id, name]) => [name, id]));
    const lamp = (name: string) => editor.panel.locator(`[data-live="${terminals.get(name)}"]`);
    const shows = (name: string, on: boolean) =>
      lamp(name)
        .locator(`[data-tone="${on ? "on" : "off"}"]`)
        .waitFor();
    const steps = tableOf("do");
    assert.equal(steps.length, 8);
    for (const [moves, contact, state] of steps) {
      for (const move of moves.split(" and ")) {
        await lamp(contact).click();
        await shows(contact, move === "close");
      }
      await red.waitForStatus(interlock, new RegExp(`^${state}`));
      await shows("pump", state === "on");
    }
  });
});
