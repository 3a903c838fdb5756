import assert from "node:assert/strict";
import { sheetOf, sheetPage } from "../../../lib/cause-and-effect";
import { CASES, flowOf, PANEL, pump } from "../../support/sheet/flows";
import { rowsOf } from "../../support/sheet/rows";

const decide = (to: string) => ({ type: "function", name: "Decide", wires: [[to]] });
const LAMP = { ...PANEL, channels: undefined, name: "Lamp", action: "write", channel: "r2" };
const TO_LAMP = 'r2: message (what function "Decide" sends to s7244-io "Lamp")';
const alarm = (name: string, more: object) => ({ type: "io-alarm", name, when: "true", ...more });

/** The causes that have a mark in some cell. */
const markedIn = (flows, place = 0) =>
  Object.entries(rowsOf(flows, place)).flatMap(([cause, cells]) => (cells.includes("message") ? cause : []));

describe("the cells that the cause-and-effect sheet cannot follow", () => {
  it("are those of an alarm that an interlock's messages feed, and of its horn", () => {
    const mark = 'message (what change "latched?" sends to io-alarm "Failed")';
    assert.equal(
      rowsOf(CASES["an alarm that a message feeds"])["running becomes false"],
      `Pump: latch (whether Pump has started); Failed: ${mark}; horn: ${mark}`,
    );
  });

  it("give rows to a contact that acts only by a message, which is then not idle", () => {
    const flows = flowOf({ ...PANEL, channel: "a", wires: [["Decide"]] }, decide("Lamp"), LAMP);
    assert.equal(rowsOf(flows)["a becomes true"], TO_LAMP);
    assert.deepEqual(sheetOf(flows).parts[0].idle, ["b", "c", "d"]);
    assert.match(sheetPage(sheetOf(flows), "en"), /<b>a<\/b> becomes true.*\(Msg\)<sup>1/);
  });

  it("give rows to a number that has no limit, and none to the unnamed channels of its module", () => {
    const tank = {
      type: "m1507-aio",
      bus: "bus",
      address: 3,
      channels: { AI0: { name: "level" } },
      wires: [["Decide"]],
    };
    assert.deepEqual(markedIn(flowOf(PANEL, tank, decide("Lamp"), LAMP)), [
      "level rises",
      "level falls",
      "M1507 #3 is lost",
    ]);
  });

  it("lie behind a tag that a message sets, and behind the next message", () => {
    const flows = flowOf(
      { ...PANEL, channel: "a", wires: [["Wanted"]] },
      { type: "io-tag", name: "Wanted", kind: "boolean" },
      pump({ demandTag: "Wanted", wires: [["Decide"]] }),
      decide("Lamp"),
      LAMP,
    );
    assert.match(rowsOf(flows)["a becomes true"], /^Pump: message .*; r2: message /);
  });

  it("do not come of a wire that leads to no relay and no block, or through a disabled node", () => {
    const panel = { ...PANEL, wires: [["Decide"]] };
    assert.deepEqual(markedIn(flowOf(panel, decide("Log"), { type: "debug", name: "Log" }, LAMP)), []);
    assert.deepEqual(markedIn(flowOf(panel, { ...decide("Lamp"), d: true }, LAMP)), []);
  });

  it("come of every alarm where the list of alarms is sent on, and otherwise of the sender alone", () => {
    const flowWith = (wires) =>
      flowOf(PANEL, alarm("Hot", { source: "a", wires }), alarm("Wet", { source: "b" }), decide("Lamp"), LAMP);
    assert.deepEqual(markedIn(flowWith([["Decide"], []])), ["a becomes true", "a becomes false"]);
    assert.equal(rowsOf(flowWith([[], ["Decide"]]))["b becomes true"], `Wet: alarm; ${TO_LAMP}`);
  });

  it("stay within a subflow's instance, and leave by that instance's wires", () => {
    const instance = (name: string, value: number, wires) => ({
      type: "subflow:s",
      name,
      env: [{ name: "AT", value }],
      wires,
    });
    const flows = [
      ...flowOf(instance("East", 1, [["Any"]]), instance("West", 2, []), alarm("Any", {})),
      { id: "s", type: "subflow", name: "Well", out: [{ wires: [{ id: "hot", port: 0 }] }] },
      { ...PANEL, id: "io", z: "s", address: "${AT}" },
      alarm("Hot", { id: "hot", z: "s", reach: "station", source: "a", wires: [["copy"], []] }),
      alarm("Copy", { id: "copy", z: "s", reach: "station" }),
    ];
    const rows = new Set(sheetOf(flows).parts.flatMap((part) => part.rows));
    const raised = [...rows].filter(({ title, event }) => title.en === "a" && event.en === "becomes true");
    assert.deepEqual(
      raised.map(({ cells }) => [...cells.keys()].map(({ station, title }) => `${station.name}/${title}`)),
      [
        ["East/Hot", "East/Copy", "North/Any"],
        ["West/Hot", "West/Copy"],
      ],
    );
  });
});
