// Every example in one editor, as it comes.
import assert from "node:assert/strict";
import { Editor, launchBrowser } from "../support/browser";
import { Example, EXAMPLE_NAMES } from "../support/examples";
import { Mosquitto } from "../support/mosquitto";
import { NodeRedProcess } from "../support/node-red-process";
import { until } from "../support/until";

describe("the examples, side by side in the editor", () => {
  const nodes = EXAMPLE_NAMES.flatMap((name) => new Example(name).nodes);
  let broker;
  let red;
  let browser;
  let editor;

  before(async () => {
    broker = await Mosquitto.start();
    for (const node of nodes)
      if (node.type === "mqtt-broker") Object.assign(node, { broker: "127.0.0.1", port: broker.port });
    [red, browser] = await Promise.all([NodeRedProcess.start({ dashboard: true }), launchBrowser()]);
    await red.deploy(nodes);
    editor = await Editor.open(browser, red.url);
  });

  after(async () => {
    try {
      await editor?.close();
    } finally {
      await browser?.close();
      await red?.dispose();
      await broker?.stop();
    }
  });

  it("run at once, with every module answering and no error", async () => {
    const modules = nodes.filter(({ type }) => /^(s7244|m7116|m1507|rs485-modbus|rs485-device)/.test(type));
    const notGreen = () =>
      modules.filter(({ id }) => red.status.get(id)?.fill !== "green").map(({ id }) => [id, red.status.get(id)]);
    await until(
      () => notGreen().length === 0,
      () => JSON.stringify(notGreen()),
    );
    assert.doesNotMatch(red.log, /\[error\]/);
  });

  it("have no node that the editor marks as wrong or unknown", async () => {
    const marked = await editor.page.evaluate(
      (ids) =>
        ids
          .map((id) => RED.nodes.node(id))
          .filter((node) => node?.valid === false || node?.type === "unknown")
          .map(({ id, type, validationErrors }) => ({ id, type, validationErrors })),
      nodes.map(({ id }) => id),
    );
    assert.deepEqual(marked, []);
  });

  it("have no node on top of another", async () => {
    for (const { id, label } of nodes.filter(({ type }) => type === "tab")) {
      await editor.page.evaluate((id) => RED.workspaces.show(id), id);
      const own = nodes.filter(({ z, wires }) => z === id && wires).map((node) => node.id);
      await editor.page.waitForFunction((ids) => ids.every((id) => document.getElementById(id)), own);
      const overlaps = await editor.page.evaluate((ids) => {
        const drawn = ids.map((id) => RED.nodes.node(id));
        const overlap = (a, b) =>
          a.id < b.id && Math.abs(a.x - b.x) < (a.w + b.w) / 2 && Math.abs(a.y - b.y) < (a.h + b.h) / 2;
        return drawn.flatMap((a) => drawn.filter((b) => overlap(a, b)).map((b) => [a.name || a.id, b.name || b.id]));
      }, own);
      assert.deepEqual(overlaps, [], label);
    }
  });
});
