import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { inProject, NODE_TYPES } from "../../scripts/build/project";
import { Example, EXAMPLE_NAMES } from "../support/examples";

const examples = EXAMPLE_NAMES.map((name) => new Example(name));

describe("the examples folder", () => {
  it("uses every node", () => {
    assert.deepEqual(
      NODE_TYPES.filter((type) => !examples.some((example) => example.ofType(type).length > 0)),
      [],
    );
  });

  it("keeps the lift station free of Dashboard, and its page of anything that only works on the simulator", () => {
    assert.deepEqual(
      new Example("lift-station").nodes.filter(({ type }) => /^(ui-|io-panel)/.test(type)),
      [],
    );
    const onTab = new Example("lift-station-page").nodes.filter(({ z }) => z);
    assert.deepEqual(
      onTab.map(({ type }) => type),
      ["comment", "io-panel"],
    );
  });

  it("does each whole job with blocks alone, and states what must never happen", () => {
    for (const name of [
      "annunciator",
      "booster-pump",
      "cold-room",
      "filter-backwash",
      "gate",
      "lift-station",
      "water-meter",
    ]) {
      const job = new Example(name);
      assert.deepEqual([...job.ofType("change"), ...job.ofType("io-alarm").filter(({ source }) => !source)], [], name);
      assert.ok(
        job.ofType("io-test").some(({ never }) => never.length > 0),
        name,
      );
    }
  });

  for (const example of examples) {
    describe(example.name, () => {
      it("has no function node, and a comment that explains each tab", () => {
        assert.deepEqual(example.ofType("function"), []);
        for (const { id, label } of example.ofType("tab"))
          assert.ok(
            example.ofType("comment").some(({ z, info }) => z === id && info?.length > 100),
            label,
          );
      });

      it("starts on the simulator", () => {
        assert.deepEqual(
          example.ofType("rs485-bus").filter(({ transport }) => transport !== "simulator"),
          [],
        );
      });

      it("refers only to nodes of its own", () => {
        const ids = example.nodes.map(({ id }) => id);
        const named = example.nodes
          .flatMap(({ z, g, bus, moduleSettings, wires, links, scope }) =>
            [z, g, bus, moduleSettings, wires, links, Array.isArray(scope) && scope].flat(2),
          )
          .filter(Boolean);
        assert.equal(new Set(ids).size, ids.length);
        assert.deepEqual(
          named.filter((id) => !ids.includes(id)),
          [],
        );
      });

      it("is described in the docs", () => {
        assert.ok(
          readFileSync(inProject("docs", "examples.md"), "utf8").includes(`(../examples/${example.name}.json)`),
        );
      });
    });
  }
});
