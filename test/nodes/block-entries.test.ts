// What the sidebar makes of the list of blocks.
import assert from "node:assert/strict";
import * as sidebar from "../../nodes/setup/editor/block-entries";

const { byStation, mostUrgent, overviewOf } = sidebar;
const entriesOf = (lists) => sidebar.entriesOf({ alarms: [], interlocks: [], blocks: [], ...lists });

const text = (en) => ({ en, zh: en });
const listed = (id, station = "North") => ({ id, name: id, station: { id: station, name: station }, resetDue: false });
const alarm = (id, more = {}) => {
  return { ...listed(id), state: "acked", priority: "high", cause: text("cause"), raisedAt: null, value: 4.5, ...more };
};
const interlock = (id, demand, tone, more = {}) => ({
  ...listed(id),
  state: { demand },
  tone,
  bypasses: [],
  cause: text(""),
  ...more,
});
const ids = (entries) => entries.map(({ id }) => id);

describe("the sidebar's entries", () => {
  it("show a broken alarm with its reason, and never as normal", () => {
    const fault = { code: "bad-tag", text: text("No such tag.") };
    const [entry] = entriesOf({ alarms: [alarm("a", { state: "normal", fault })], interlocks: [] });
    assert.deepEqual([entry.lamp, entry.value.en, entry.reason.en], ["error", "broken", "No such tag."]);
    assert.equal(entry.details.en, "");
  });

  it("show a value with its unit, and never an unknown one as a value", () => {
    const blocks = [
      { value: 0, unit: "l", quality: "good" },
      { value: true, quality: "good" },
      { value: null, unit: "l", quality: "unknown" },
      { value: null, quality: "waiting" },
    ].map((block) => ({ ...listed("a"), reason: text("why"), ...block }));
    assert.deepEqual(
      entriesOf({ blocks }).map(({ lamp, value, reason }) => [lamp, value.en, reason.en]),
      [
        [undefined, "0 l", "why"],
        ["on", "true", "why"],
        ["warning", "unknown", "why"],
        [undefined, "waiting", "why"],
      ],
    );
  });

  it("show an alarm's text, a mode and the time left of bypasses, and count what is switched out", () => {
    const bypasses = [
      { tag: "guard", leftMs: 540_001 },
      { tag: "flow", leftMs: 1500 },
    ];
    const entries = entriesOf({
      alarms: [alarm("a", { state: "out-of-service", text: "Well high" })],
      interlocks: [interlock("b", true, "held", { state: { mode: "auto" }, bypasses })],
    });
    assert.deepEqual(
      entries.map(({ value, reason, details }) => [value.en, reason.en, details.en]),
      [
        ["out of service", "Well high", "cause · out of service · high priority"],
        ["Auto", "", "guard is bypassed for 10 min more · flow is bypassed for 2 s more"],
      ],
    );
    assert.equal(overviewOf(entries).counts.en, "1 bypassed · 1 out of service");
  });

  it("are grouped by the station's id, in the order of the names", () => {
    const alarms = [listed("a", "Pump 10"), listed("b", "Pump 2"), listed("c", "Pump 10")].map((at) => alarm("", at));
    alarms.push(alarm("d", { station: { id: "Twin", name: "Pump 2" } }));
    const stations = byStation(entriesOf({ alarms, interlocks: [] }));
    assert.deepEqual(
      stations.map(({ entries }) => ids(entries)),
      [["b"], ["d"], ["a", "c"]],
    );
  });

  it("keep what needs a person in a list that is cut short, and count it for the heading", () => {
    const entries = entriesOf({
      alarms: [alarm("new", { state: "unacked" }), alarm("seen")],
      interlocks: [interlock("on", true, "on"), interlock("due", false, "tripped", { resetDue: true })],
    });
    assert.deepEqual(ids(mostUrgent(entries, 2)), ["new", "due"]);
    assert.equal(overviewOf(entries).counts.en, "1 unacknowledged · 1 to reset");
  });
});
