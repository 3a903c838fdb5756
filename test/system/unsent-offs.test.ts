// In Chromium, with nothing deployed: a relay of the Live tab whose module falls silent.
import assert from "node:assert/strict";
import { systemClock } from "../../lib/base/system-clock";
import { createSimModule, Wire } from "../../lib/simulator";
import { serve } from "../../scripts/simulate/serve";
import { Editor, launchBrowser } from "../support/browser";
import { NodeRedProcess } from "../support/node-red-process";
import { PtyPair } from "../support/pty";
import { until } from "../support/until";

const WARNING = /DO1 of S7244 at address 1 .* may still be on/;

describe("an off that is still to be sent, in the editor", () => {
  let red;
  let browser;
  let editor;
  let pty;
  let server;
  let module;
  const notification = () => editor.page.locator(".red-ui-notification", { hasText: WARNING });
  const section = () => editor.page.locator(".rs485-unsent");

  before(async () => {
    const wire = new Wire(systemClock);
    module = wire.add(createSimModule("S7244", systemClock, { address: 1, baudRate: 9600 }));
    pty = await PtyPair.open();
    server = await serve(wire, { kind: "serial", path: pty.far, line: { baudRate: 9600, parity: "none" } });
    red = await NodeRedProcess.start({ flows: [{ id: "flow", type: "tab" }] });
    browser = await launchBrowser();
    editor = await Editor.open(browser, red.url);
  });
  after(async () => {
    await browser?.close();
    await red?.dispose();
    await server?.close();
    await pty?.close();
  });

  /** The requests that the Live tab makes. */
  async function leaveOn() {
    const call = async (method, path, body?) => (await red.request(method, `rs485-io/${path}`, body)).json();
    const { id } = await call("POST", "loans", { id: "bus", port: pty.near });
    await call("POST", `loans/${id}/modules/S7244/1/relay`, { channel: "DO1", value: true });
    module.silent = true;
    await call("DELETE", `loans/${id}`);
    await notification().waitFor();
    assert.equal(module.relay("DO1"), true);
  }

  it("is shown, also after a reload, until the module returns and the relay is off", async () => {
    await leaveOn();
    await editor.close();
    editor = await Editor.open(browser, red.url);
    await notification().waitFor();
    await editor.page.evaluate(() => RED.sidebar.show("rs485-io"));
    assert.match(await section().innerText(), WARNING);
    module.silent = false;
    await until(() => !module.relay("DO1"));
    for (const part of [notification(), section()]) await part.waitFor({ state: "hidden" });
  });

  it("can be given up in the sidebar", async () => {
    await leaveOn();
    await notification().getByRole("button", { name: "Close" }).click();
    await section().getByRole("button", { name: "Stop trying" }).click();
    await editor.page.locator(".red-ui-notification button.primary").click();
    await section().waitFor({ state: "hidden" });
    await editor.close();
  });
});
