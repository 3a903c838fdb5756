// A real FlowFuse Dashboard switch, wired both ways to a relay whose every move is seen.
import assert from "node:assert/strict";
import { systemClock } from "../../lib/base/system-clock";
import { createSimModule, Wire } from "../../lib/simulator";
import { serve } from "../../scripts/simulate/serve";
import { WatchedPage } from "../support/browser";
import { BrowserSuite } from "../support/browser-suite";
import { Transcript } from "../support/transcript";
import { until } from "../support/until";

const relay = (id, more) => ({ id, type: "s7244-io", bus: "bus", address: 1, channel: "DO1", pollMs: 50, ...more });

const WIRINGS = {
  "a node that reads and one that writes": [
    relay("read", { wires: [["switch"]] }),
    relay("write", { action: "write", pollMs: 0, wires: [] }),
  ],
  "one node that does both": [relay("write", { action: "write", wires: [["switch"]] })],
};

const MODES = {
  "pass-through off": { passthru: false, decouple: false },
  "pass-through on": { passthru: true, decouple: false },
  "showing its input": { passthru: false, decouple: true },
};

const isSubsequence = (part, whole) =>
  whole.reduce((found, item) => found + Number(item === part[found]), 0) === part.length;

describe("a dashboard switch that is wired both ways", () => {
  const wire = new Wire(systemClock);
  const module = wire.add(createSimModule("S7244", systemClock, { address: 1, baudRate: 9600 }));
  const transcript = new Transcript(wire);
  const moves: boolean[] = [];
  module.relayMoved.on(({ on }) => moves.push(on));
  const suite = new BrowserSuite({ dashboard: true });
  let server;
  let red;
  let dashboard;

  const flow = (nodes, mode) => [
    { id: "tab", type: "tab" },
    { id: "bus", type: "rs485-bus", transport: "rtu-over-tcp", host: "127.0.0.1", tcpPort: server.port },
    { id: "base", type: "ui-base", name: "Test", path: "/dashboard", includeClientData: true, acceptsClientConfig: [] },
    {
      id: "theme",
      type: "ui-theme",
      name: "Plain",
      colors: {
        surface: "#ffffff",
        primary: "#0094ce",
        bgPage: "#eeeeee",
        groupBg: "#ffffff",
        groupOutline: "#cccccc",
      },
    },
    { id: "page", type: "ui-page", name: "Page", ui: "base", path: "/page", layout: "grid", theme: "theme" },
    { id: "group", type: "ui-group", name: "Group", page: "page", width: 6 },
    ...[
      {
        id: "switch",
        type: "ui-switch",
        group: "group",
        label: "Relay",
        onvalue: "true",
        onvalueType: "bool",
        offvalue: "false",
        offvalueType: "bool",
        ...mode,
        wires: [["write"]],
      },
      { id: "catch", type: "catch", wires: [["caught"]] },
      { id: "caught", type: "debug", active: true, complete: "error", wires: [] },
      ...nodes,
    ].map((node) => ({ z: "tab", x: 0, y: 0, ...node })),
  ];

  const box = () => dashboard.page.locator(".nrdb-switch input");

  /** Waits until the switch and the relay are `on`, and ten requests in a row have been reads. */
  const settles = (on: boolean) => {
    const from = transcript.requests.length;
    const quiet = () =>
      transcript.requests.length >= from + 10 && transcript.requests.slice(-10).every(({ fn }) => fn <= 4);
    return until(
      async () => quiet() && module.relay("DO1") === on && (await box().isChecked()) === on,
      () => `${on} after ${moves}: ${transcript.writes}`,
    );
  };

  /** Clicks inside the page, for exact gaps. @returns what each click asked for, going by what the switch showed */
  const click = (...gapsMs: number[]) =>
    dashboard.page.evaluate(async (gapsMs) => {
      const asked = [];
      for (const gapMs of [0, ...gapsMs]) {
        await new Promise((resolve) => setTimeout(resolve, gapMs));
        // A switch that shows its input gives way to a spinner until that input comes.
        const input = document.querySelector(".nrdb-switch input");
        if (input) asked.push(!input.checked);
        input?.click();
      }
      return asked;
    }, gapsMs);

  const forget = () => {
    moves.length = 0;
    red.debug.length = 0;
    transcript.clear();
  };

  before(async () => {
    server = await serve(wire, { kind: "rtu-over-tcp", host: "127.0.0.1", port: 0 }, () => undefined);
    red = suite.red;
  });

  after(() => server?.close());

  for (const [wiring, nodes] of Object.entries(WIRINGS)) {
    for (const [modeName, mode] of Object.entries(MODES)) {
      describe(`to ${wiring}, ${modeName}`, () => {
        before(async () => {
          await red.deploy(flow(nodes, mode));
          dashboard = new WatchedPage(await WatchedPage.blank(suite.browser));
          await dashboard.page.goto(`${red.url}dashboard/page`);
        });

        beforeEach(async () => {
          module.silent = false;
          module.setRelay("DO1", false);
          await red.waitForStatus("write", /^off/);
          await settles(false);
          forget();
        });

        after(() => dashboard.close());

        it("writes once for each click", async () => {
          for (const on of [true, false, true]) {
            await box().click();
            await settles(on);
          }
          assert.deepEqual(transcript.writes, ["1 coils 108=1", "1 coils 108=0", "1 coils 108=1"]);
          assert.deepEqual(red.debug, []);
        });

        it("follows a relay that something else moves, and writes nothing", async () => {
          for (const on of [true, false]) {
            module.setRelay("DO1", on);
            await settles(on);
          }
          assert.deepEqual(transcript.writes, []);
        });

        it("ends as the last of several quick clicks asks, and makes no move that was not asked for", async () => {
          for (const gapsMs of [[0], [15], [40], [80], [0, 0], [25, 25], [10, 60, 10]]) {
            forget();
            const asked = await click(...gapsMs);
            await settles(asked.at(-1));
            const written = transcript.writes.map((line) => line.endsWith("=1"));
            assert.ok(isSubsequence(written, asked), `gaps ${gapsMs}: asked ${asked}, written ${written}`);
          }
        });

        it("snaps back after a refused command, and obeys the next click", async () => {
          module.silent = true;
          await red.waitForStatus("write", /no reply/);
          await box().click();
          await red.nextDebug("caught");
          await until(async () => !(await box().isChecked()));
          module.silent = false;
          await red.waitForStatus("write", /^off/);
          await settles(false);
          assert.deepEqual(moves, []);
          await box().click();
          await settles(true);
        });
      });
    }
  }
});
