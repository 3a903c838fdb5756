import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ControlRig, interlock } from "../support/control-rig";
import { FlowRig } from "../support/flow-rig";

const DEEP = "[".repeat(20_000) + "]".repeat(20_000);
const FREE = '"latched": false, "latchedBy": null, "firstOut": null, "demand": true, "stopped": false';
const SETPOINT = { kind: "tag", value: 7 };
const TOTAL = { kind: "counter", measure: "count", total: 12_000 };

const FLOW = [
  interlock({ demandTag: "want" }),
  interlock({ id: "two", name: "Pump 2", output: "other", demandTag: "want" }),
  { id: "limit", type: "io-tag", name: "Limit", kind: "number", stored: true, initial: 1 },
  { id: "starts", type: "io-counter", name: "Starts", source: "b" },
];

const fileWith = (entries: string, lost = "[]") =>
  `{"version": 2, "lost": ${lost}, "blocks": {${entries},
    "limit": ${JSON.stringify(SETPOINT)}, "starts": ${JSON.stringify(TOTAL)}}}`;

describe("a state file with one bad entry", () => {
  afterEach(FlowRig.stop);

  /** Runs the flow from `text`, and again after a restart. */
  async function runTwice(text: string) {
    const rig = new ControlRig();
    writeFileSync(rig.statePath, text);
    await rig.set({ want: true }, 0);
    await rig.run(...FLOW);
    await rig.restart(...FLOW);
    await rig.shutDown();
    const { limit, starts } = JSON.parse(readFileSync(rig.statePath, "utf8")).blocks;
    const started = [...new Set(rig.moved().filter((move) => move.endsWith(" on")))].sort();
    return { rig, kept: [limit, starts], started, errors: rig.logged("error") };
  }

  const BAD = {
    "has a bad field": ["lock", `{"kind": "interlock", ${FREE}, "mode": 3}`, /"lock" \(Pump 1\): "mode" is 3/],
    "is no object": ["lock", "null", /"lock" \(Pump 1\): it names no kind/],
    "is nested 20,000 deep": ["lock", `{"kind": "interlock", ${FREE}, "x": ${DEEP}}`, /"lock".*nested/],
    "has a misspelt kind": ["lock", `{"kind": "Interlock", ${FREE}}`, /"lock".*"kind" is "Interlock"/],
    "has the id __proto__": ["__proto__", '{"kind": "interlock"}', /"__proto__".*"latched" is missing/],
  };
  for (const [what, [id, entry, named]] of Object.entries(BAD)) {
    it(`loses only an entry that ${what}, and names it once`, async () => {
      const text = fileWith(`"${id}": ${entry}`);
      // Node-RED itself runs no node with that id, so there the entry is a deleted node's.
      const runs = id === "lock";
      const { rig, kept, started, errors } = await runTwice(text);
      assert.deepEqual(kept, [SETPOINT, TOTAL]);
      assert.deepEqual(started, runs ? ["other on"] : ["other on", "pump on"]);
      assert.equal(errors.length, 1);
      assert.match(errors[0], named);
      const copy = readdirSync(rig.userDir).find((name) => name.includes("damaged"));
      assert.equal(readFileSync(join(rig.userDir, copy), "utf8"), text);
    });
  }

  for (const kind of ["module", "not-yet-invented"]) {
    it(`goes on saving after an entry of the kind ${kind} that is nested 20,000 deep`, async () => {
      const { kept, started, errors } = await runTwice(fileWith(`"odd": {"kind": "${kind}", "x": ${DEEP}}`));
      assert.deepEqual([kept, started, errors.length], [[SETPOINT, TOTAL], ["other on", "pump on"], 1]);
      assert.match(errors[0], /"odd": it is nested/);
    });
  }

  for (const lost of ["null", "[7]", DEEP]) {
    it(`keeps every entry if "lost" is ${lost.slice(0, 4)}, and latches what may have been in it`, async () => {
      const { kept, started, errors } = await runTwice(fileWith(`"two": {"kind": "interlock", ${FREE}}`, lost));
      assert.deepEqual([kept, started, errors.length], [[SETPOINT, TOTAL], ["other on"], 1]);
      assert.match(errors[0], /"lost"/);
    });
  }

  const VERSION_1 = {
    "a bad entry": `"interlocks": {"lock": {"latched": "no"}, "two": {${FREE}}}, "alarms": {}`,
    "a bad part": `"interlocks": {"two": {${FREE}}}, "alarms": 0`,
  };
  for (const [what, parts] of Object.entries(VERSION_1)) {
    it(`keeps the other entries of version 1 with ${what}`, async () => {
      const { started, errors } = await runTwice(`{"version": 1, ${parts}, "lost": []}`);
      assert.deepEqual([started, errors.length], [["other on"], 1]);
    });
  }
});
