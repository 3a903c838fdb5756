// The example in a real Node-RED, with only its bus changed. The modules live in this process, so they outlive a kill.
import assert from "node:assert/strict";
import { systemClock } from "../../lib/base/system-clock";
import { createSimModule, Wire } from "../../lib/simulator";
import { serve } from "../../scripts/simulate/serve";
import { Example } from "../support/examples";
import { NodeRedProcess } from "../support/node-red-process";
import { Transcript } from "../support/transcript";
import { until } from "../support/until";

describe("the pump station in a process that is killed", () => {
  const wire = new Wire(systemClock);
  const [panel, floats, tank] = (["S7244", "M7116", "M1507"] as const).map((model, index) =>
    wire.add(createSimModule(model, systemClock, { address: index + 1, baudRate: 9600 })),
  );
  const transcript = new Transcript(wire);
  const moves: string[] = [];
  let server;
  let red;
  let onMove;

  const moved = async (...expected: string[]) => {
    await until(
      () => moves.length >= expected.length,
      () => `${expected} after ${moves}\n${red.log}`,
    );
    assert.deepEqual(moves.splice(0), expected);
  };
  /** Waits until Node-RED has polled the panel for longer than it waits for first readings. */
  const settled = async () => {
    const from = transcript.to(1).length;
    await until(() => transcript.to(1).length >= from + 30);
  };

  before(async () => {
    panel.relayMoved.on(({ id, on }) => {
      moves.push(`${id} ${on ? "on" : "off"}`);
      if (id !== "DO3") panel.setInput(id.replace("DO", "DI"), on);
      onMove?.();
    });
    panel.setInput("DI4", true);
    floats.setInput("DI1", true);
    tank.setAnalog("AI0", 0.8);
    server = await serve(wire, { kind: "rtu-over-tcp", host: "127.0.0.1", port: 0 });
    const example = new Example("pump-station");
    Object.assign(example.find("rs485-bus"), { transport: "rtu-over-tcp", host: "127.0.0.1", tcpPort: server.port });
    red = await NodeRedProcess.start({ flows: example.nodes });
  });

  after(async () => {
    await red?.dispose();
    await server?.close();
    for (const module of [panel, floats, tank]) module.powerOff();
  });

  it("takes a running pump over with no blink, and the dosing valve closes by itself", async () => {
    await moved("DO1 on");
    tank.setAnalog("AI0", 0.5);
    await red.inject("pump-dose");
    await until(() => tank.relay("DO0"));
    await settled();
    await red.kill();
    await until(() => !tank.relay("DO0"));
    await red.restart();
    await settled();
    assert.deepEqual([moves, panel.relay("DO1"), tank.relay("DO0")], [[], true, false]);
  });

  it("does not restart a pump that had tripped in the moment before the kill", async () => {
    const killed = new Promise((resolve) => (onMove = () => resolve(red.kill())));
    panel.setInput("DI4", false);
    await killed;
    onMove = undefined;
    panel.setInput("DI4", true);
    panel.press("DI3", 40);
    await red.restart();
    await red.waitForStatus("pump-duty", /^latched: stopClosed · ready for a reset/);
    await settled();
    await moved("DO1 off");
    panel.press("DI3", 40);
    await moved("DO1 on");
  });

  it("keeps the standby running and its alarm unacknowledged", async () => {
    panel.setInput("DI1", false);
    await moved("DO1 off", "DO2 on");
    await red.kill();
    await red.restart();
    await red.waitForStatus("pump-duty-failed", /unacknowledged/);
    await settled();
    assert.deepEqual(moves, []);
  });

  it("switches the pump off at a clean shutdown", async () => {
    await red.stop();
    await moved("DO2 off");
  });
});
