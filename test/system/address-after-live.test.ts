// The Address tab after a relay was tested on the Live tab, in Chromium. The module is simulated, on a pty.
import assert from "node:assert/strict";
import { systemClock } from "../../lib/base/system-clock";
import { READ_IDENTITY } from "../../lib/commissioning/nkwod";
import { createSimModule, Wire } from "../../lib/simulator";
import { serve } from "../../scripts/simulate/serve";
import { describeOnEachPlatform } from "../support/browser-suite";
import { PtyPair } from "../support/pty";

describeOnEachPlatform("a change of address after a test on the Live tab", {}, (suite) => {
  let wire;
  let module;
  let pty;
  let server;
  beforeEach(async () => {
    wire = new Wire(systemClock);
    module = wire.add(createSimModule("S7244", systemClock, { address: 1, baudRate: 9600 }));
    pty = await PtyPair.open();
    server = await serve(wire, { kind: "serial", path: pty.far, line: { baudRate: 9600, parity: "none" } });
  });
  afterEach(async () => {
    await server?.close();
    await pty?.close();
  });

  it("switches the relay off, and moves the module", async () => {
    await suite.red.deploy([{ id: "tab", type: "tab", label: "North" }]);
    const editor = await suite.openEditor();
    await editor.add([
      { id: "bus", type: "rs485-bus", port: pty.near, timeoutMs: 800 },
      { id: "io", type: "s7244-io", bus: "bus", address: 1 },
    ]);
    await editor.edit("io");
    await editor.showTab("live");
    await editor.press("on", "[data-live=DO1]");
    await editor.confirm();
    await editor.panel.locator("[data-live=DO1] [data-tone=on]").waitFor();
    assert.equal(module.relay("DO1"), true);

    // The change's first request is lost, so that it is surely still under way when the tested module is let go.
    wire.onRequest = (request) => {
      if (!Buffer.from(request).includes(Buffer.from(READ_IDENTITY.pdu))) return undefined;
      wire.onRequest = undefined;
      return "lose";
    };
    await editor.enter({ "line.address": 7 });
    await editor.press("change-line");
    await editor.confirm();
    await editor.says(/now answers at address 7/);
    assert.deepEqual([module.address, module.relay("DO1")], [7, false]);
  });
});
