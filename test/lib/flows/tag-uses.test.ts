import assert from "node:assert/strict";
import { ALARM_FIELDS } from "../../../lib/control/blocks/alarm/settings";
import { COUNTER_FIELDS } from "../../../lib/control/blocks/counter/settings";
import { INTERLOCK_FIELDS } from "../../../lib/control/blocks/interlock/settings";
import { CONDITION_FIELDS } from "../../../lib/control/engine/condition-settings";
import { nameUses } from "../../../lib/flows/tag-uses";
import { LISTED_TAG_FIELDS } from "../../../lib/panel/settings";

describe("the names that a node uses", () => {
  for (const [type, fields, list] of [
    ["io-alarm", ALARM_FIELDS],
    ["io-counter", COUNTER_FIELDS],
    ["io-interlock", INTERLOCK_FIELDS],
    ["io-interlock", CONDITION_FIELDS, "conditions"],
    ["io-duty", CONDITION_FIELDS, "stages"],
    ["io-panel", LISTED_TAG_FIELDS, "tags"],
  ] as const) {
    it(`are the settings of ${type} ${list ?? "itself"} that take a tag`, () => {
      const values = Object.fromEntries(Object.keys(fields).map((key) => [key, key]));
      const node = { id: "n", type, ...(list ? { [list]: [values] } : values) };
      const wanted = Object.keys(fields).filter((key) => fields[key].expects.en.includes("name of a tag"));
      assert.ok(wanted.length > 0);
      assert.deepEqual(
        nameUses({ node, source: node, station: undefined }).map(({ name }) => name),
        wanted,
      );
    });
  }
});
