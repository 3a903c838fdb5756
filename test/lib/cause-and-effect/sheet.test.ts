import assert from "node:assert/strict";
import { sheetOf, sheetPage } from "../../../lib/cause-and-effect";
import { Example } from "../../support/examples";

const named = (prefix: string, ...names: string[]) =>
  Object.fromEntries(names.map((name, index) => [`${prefix}${index + 1}`, { name }]));

const CHANNELS = { ...named("DI", "a", "b", "c", "d"), ...named("DO", "r1", "r2") };
const PANEL = { type: "s7244-io", bus: "bus", address: 1, channels: CHANNELS };

const flowOf = (...nodes) => [
  { id: "tab", type: "tab", label: "North" },
  { id: "bus", type: "rs485-bus" },
  ...nodes.map((node, index) => ({ id: node.name ?? `n${index}`, z: "tab", ...node })),
];

const pump = (more: object) => ({ type: "io-interlock", name: "Pump", output: "r1", ...more });

/** Each row of the first station by its words. An effect that depends on something is followed by that, in brackets. */
function rowsOf(flows, place = 0) {
  const effectOf = ({ kind, delayMs, dependsOn, bypass }) =>
    [kind, delayMs, dependsOn.length && `(${dependsOn.map(({ en }) => en).join(", ")})`, bypass && "bypass"]
      .filter(Boolean)
      .join(" ");
  return Object.fromEntries(
    sheetOf(flows).parts[place].rows.map(({ title, event, cells }) => [
      `${title.en} ${event.en}`,
      [...cells].map(([column, effects]) => `${column.title}: ${effects.map(effectOf).join(" + ")}`).join("; "),
    ]),
  );
}

const notesOf = (flows) => sheetOf(flows).parts.flatMap(({ notFollowed }) => notFollowed.map(({ en }) => en));

describe("the cause-and-effect sheet", () => {
  it("adds up delays, and names the inputs that must also hold", () => {
    const rows = rowsOf(
      flowOf(
        PANEL,
        { type: "io-logic", name: "Both", conditions: [{ tag: "a" }, { tag: "b" }], onDelayMs: 2000, offDelayMs: 500 },
        { type: "io-alarm", name: "Flood", source: "Both", when: "false", onDelayMs: 30_000 },
        pump({
          conditions: [
            { tag: "Flood", test: "false", bypass: true },
            { tag: "c", mode: "start" },
          ],
        }),
      ),
    );
    assert.equal(rows["a becomes false"], "Flood: alarm 30500; Pump: stop 30500 bypass");
    assert.equal(rows["a becomes true"], "Pump: permit 2000 (b)");
    assert.equal(rows["c becomes false"], "Pump: no-start");
    assert.equal(rows["S7244 #1 is lost"], "Pump: unreachable; r2: unreachable; Flood: blind");
  });

  it("follows a contact into a counter's limit, and its reset out of it", () => {
    const rows = rowsOf(
      flowOf(
        PANEL,
        { type: "io-counter", name: "Boxes", source: "a", resetTag: "b" },
        pump({ conditions: [{ tag: "Boxes", test: "below", limit: 12 }] }),
      ),
    );
    assert.equal(rows["a becomes true"], "Pump: stop (Boxes)");
    assert.equal(rows["b becomes true"], "Pump: permit (Boxes)");
    assert.equal(rows["Boxes rises past 12"], "Pump: stop");
  });

  it("stops a relay that rests on a counter when the counter's source is lost", () => {
    const meter = { type: "s7244-io", bus: "bus", address: 2, channels: named("DI", "pulse") };
    const litres = { type: "io-counter", name: "Litres", source: "pulse" };
    const valve = pump({ conditions: [{ tag: "Litres", test: "below", limit: 12 }] });
    assert.equal(rowsOf(flowOf(PANEL, meter, litres, valve))["S7244 #2 is lost"], "Pump: stop");
    const reset = { ...litres, source: "a", resetTag: "pulse" };
    assert.equal(rowsOf(flowOf(PANEL, meter, reset, valve))["S7244 #2 is lost"], undefined);
  });

  it("follows suppression, and a button that acknowledges all alarms", () => {
    const rows = rowsOf(
      flowOf(
        PANEL,
        { type: "io-alarm", name: "Hot", source: "a", when: "true", suppressTag: "c" },
        { type: "io-alarm", name: "Wet", source: "b", when: "true", ackTag: "d", ackAll: true },
      ),
    );
    assert.deepEqual(
      ["a becomes true", "c becomes true", "c becomes false", "d becomes true"].map((cause) => rows[cause]),
      ["Hot: alarm (c)", "Hot: suppress", "Hot: alarm (a)", "Hot: acknowledge; Wet: acknowledge"],
    );
  });

  it("gives each instance of a subflow a part, with its own variables", () => {
    const instance = (name: string, value: number) => ({ type: "subflow:s", name, env: [{ name: "AT", value }] });
    const flows = [
      ...flowOf(instance("East", 1), instance("West", 2)),
      { id: "s", type: "subflow", name: "Well" },
      { ...PANEL, id: "io", z: "s", address: "${AT}" },
      pump({ id: "p", z: "s", reach: "station", conditions: [{ tag: "a" }] }),
    ];
    assert.deepEqual(
      sheetOf(flows).parts.map(({ station, rows }) => [station.name, rows[0].detail.en]),
      [
        ["East", "S7244 #1 DI1 · contact closes"],
        ["West", "S7244 #2 DI1 · contact closes"],
      ],
    );
  });

  it("says where a function node takes over, also behind a link", () => {
    const flows = flowOf(
      { ...PANEL, name: "Panel", wires: [["Decide"]] },
      { type: "function", name: "Decide", wires: [["out"]] },
      { type: "link out", name: "out", links: ["in"] },
      { type: "link in", name: "in", links: ["out"], wires: [["Lamp"]] },
      { type: "s7244-io", name: "Lamp", bus: "bus", address: 1, action: "write", channel: "r2" },
    );
    assert.deepEqual(notesOf(flows), [
      's7244-io "Lamp" writes on messages from function "Decide". Those rest on s7244-io "Panel", so whatever acts there may act here too.',
    ]);
  });

  it("promises nothing of a block that is set up wrongly, or rests on one", () => {
    const flows = flowOf(
      PANEL,
      { type: "io-logic", name: "Typo", conditions: [{ tag: "a" }, { tag: "nothing" }] },
      { type: "io-logic", name: "Ring", conditions: [{ tag: "Ring" }] },
      pump({ demandTag: "b", conditions: [{ tag: "Typo" }] }),
    );
    assert.deepEqual(Object.keys(rowsOf(flows)), ["S7244 #1 is lost"]);
    assert.match(
      notesOf(flows).join("\n"),
      /"Typo" is set up wrongly.*"nothing".*\n.*"Ring".*loop.*\n.*"Pump".*rests on "Typo"/,
    );
  });

  it("comes to rest where blocks feed each other", () => {
    const rows = rowsOf(
      flowOf(
        PANEL,
        { type: "io-logic", name: "Dark", conditions: [{ tag: "a" }, { tag: "Pump", test: "false" }], onDelayMs: 900 },
        pump({ demandTag: "Dark" }),
      ),
    );
    assert.equal(rows["a becomes false"], "Pump: stop");
  });

  describe("its page", () => {
    it("keeps names as text", () => {
      const name = "<script>alert(1)</script>";
      const flows = flowOf(PANEL, { type: "io-alarm", name, source: "a", when: "true", horn: "r1" });
      const page = sheetPage(sheetOf(flows.map((node) => ({ ...node, label: name }))), "en");
      assert.doesNotMatch(page, /<script/);
      assert.match(page, /&#60;script&#62;alert/);
    });

    it("splits 48 alarms into tables of 12, each with its own rows and a blank column for the test", () => {
      const terminals = Array.from({ length: 16 }, (_, index) => `DI${index + 1}`);
      const flows = flowOf(
        ...[1, 2, 3].flatMap((address) => [
          { type: "m7116-di", name: `m${address}`, bus: "bus", address },
          ...terminals.map((id) => ({ type: "io-alarm", source: `m${address}/${id}`, when: "true" })),
        ]),
      );
      const tables = sheetPage(sheetOf(flows), "en").match(/<table>.*?<\/table>/g);
      assert.deepEqual(
        tables.map((table) =>
          [/class="column"/g, />Alarm</g, /<td><\/td><\/tr>/g].map((part) => table.match(part).length),
        ),
        [13, 14, 14, 13].map((rows) => [12, 12, rows]),
      );
    });

    it("gives each relay's fate in either language, and leaves out rows that only undo another", () => {
      const sheet = sheetOf(new Example("pump-station").nodes);
      const en = sheetPage(sheet, "en");
      const zh = sheetPage(sheet, "zh");
      assert.match(en, /<b>Dosing<\/b>.*it goes off after 1500 ms/);
      assert.match(zh, /<b>Dosing<\/b>.*它在 1500 毫秒后断开/);
      assert.deepEqual(en.match(/floatWet<\/b> becomes \w+/g), ["floatWet</b> becomes false"]);
    });
  });
});
