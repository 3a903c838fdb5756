import assert from "node:assert/strict";
import { scopeOf } from "../../../lib/flows/placements";
import { TagIndex } from "../../../lib/flows/tag-index";
import { tagUses } from "../../../lib/flows/tag-uses";
import { NEVER_BOTH, START, STATION, testNode } from "../../support/tested-station";

describe("a test among the flows", () => {
  it("names tags in its steps and in the rows of its rules", () => {
    const steps = [
      { do: "wait", ms: 1, tag: "left over" },
      START[2],
      { do: "expect", tag: "level", test: "above", limit: "top" },
    ];
    assert.deepEqual(
      tagUses(testNode("test", { steps, never: [NEVER_BOTH] })).map(({ path, name }) => `${path}=${name}`),
      [
        "steps.1.tag=Pump",
        "steps.2.tag=level",
        "steps.2.limit=top",
        "never.0.conditions.0.tag=motor",
        "never.0.conditions.1.tag=valve",
      ],
    );
  });

  it("finds another station's tag only by its full name, whatever reach it is given", () => {
    const test = testNode("test", { z: "south", reach: "plant", steps: START });
    const index = new TagIndex([...STATION, { id: "south", type: "tab", label: "South" }, test]);
    for (const scope of [...index.scopesOf(test), ...index.placementsOf("test").map(scopeOf)]) {
      assert.equal(index.find("motor", scope).length, 0);
      assert.equal(index.find("North/motor", scope).length, 1);
    }
  });
});
