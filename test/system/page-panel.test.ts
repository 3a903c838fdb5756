// The panel of `io-panel` in the editor, with Dashboard and without.
import assert from "node:assert/strict";
import { demoFlow } from "../../scripts/start/flows";
import { BrowserSuite } from "../support/browser-suite";
import { Example } from "../support/examples";

const ID = "lift-page-panel";

describe("the panel of the operator's page", () => {
  const onStation = { z: "lift-tab", reach: "station", tags: [{ tag: "wellLevel" }] };
  const flows = demoFlow().map((node) => (node.id === ID ? { ...node, ...onStation } : node));
  const suite = new BrowserSuite({ dashboard: true, flows });

  it("picks a group, orders and hides tags, and follows a rename and a copy of its station", async () => {
    const editor = await suite.openEditor();
    await editor.edit(ID);
    await editor.press("add");
    await editor.enter({ group: "lift-page-faults", readOnly: true, "tags.1.tag": "nothing", "tags.1.hide": true });
    assert.match((await editor.problems()).join(), /There is no tag "nothing"/);
    await editor.enter({ "tags.1.tag": "Float run" });
    await editor.panel.locator('[data-action="up"]').last().click();
    assert.deepEqual(await editor.problems(), []);
    await editor.done();

    await editor.edit("lift-float");
    await editor.enter({ name: "Run on" });
    await editor.done();
    const wanted = {
      group: "lift-page-faults",
      readOnly: true,
      tags: [{ tag: "Run on", hide: true }, { tag: "wellLevel" }],
    };
    const settingsOf = ({ group, readOnly, tags }) => ({ group, readOnly, tags });
    assert.deepEqual(settingsOf(await editor.saved(ID)), wanted);

    await editor.invoke("rs485:copy-station");
    await editor.page.locator(".red-ui-notification button.primary").click();
    const ids = await editor.page.evaluate(() => RED.nodes.filterNodes({ type: "io-panel" }).map(({ id }) => id));
    assert.equal(ids.length, 2);
    for (const id of ids) {
      assert.deepEqual(settingsOf(await editor.saved(id)), wanted);
      assert.equal((await editor.shown(id)).valid, true);
    }
  });
});

describe("the operator's page without Dashboard", () => {
  const panel = { id: ID, type: "io-panel", z: "lift-tab", group: "", x: 900, y: 40, wires: [] };
  const suite = new BrowserSuite({ flows: [...new Example("lift-station").nodes, panel] });

  it("says what to install, while the station runs", async () => {
    const { red } = suite;
    await red.waitForLog(/Install @flowfuse\/node-red-dashboard/);
    await red.inject("lift-pump1-hand");
    await red.waitForStatus("lift-pump1-feedback", /\btrue$/);
    const editor = await suite.openEditor();
    await editor.edit(ID);
    await editor.says(/Install @flowfuse\/node-red-dashboard/);
    await editor.done();
    assert.equal((await editor.shown(ID)).changed, false);
  });
});
