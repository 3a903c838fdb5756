// The search, held to a number of runs in place of seconds. The benchmark says how long those take.
import assert from "node:assert/strict";
import { MISTAKES, planted, readExample } from "../../bench/station-tests/mistakes";
import { search } from "../../lib/test-run/search";
import { seeded } from "../support/effort";
import { EXAMPLE_NAMES } from "../support/examples";
import { resultsOf, testsWithRules, told } from "../support/station-tests";

/** The search looks at the time once for each run, so here each run takes a millisecond. */
function searched(test, runs: number) {
  let time = 0;
  return search(test, { seconds: runs / 1000, seed: seeded(0).seed, now: () => time++ });
}

describe("the search", function () {
  this.timeout(0);

  for (const mistake of MISTAKES) {
    it(`finds that ${mistake.what}, in six steps at most, which fail as a test too`, async () => {
      const flows = planted(mistake);
      const [test] = testsWithRules(flows);
      const { found } = await searched(test, 400);
      assert.ok(found?.steps.length <= 6, JSON.stringify(found?.steps));
      const saved = flows.map((node) => (node.type === "io-test" ? { ...node, steps: found.steps } : node));
      const [result] = await resultsOf(saved);
      assert.deepEqual(result.failure, found.failure, told(result));
    });
  }

  for (const name of EXAMPLE_NAMES.filter((example) => testsWithRules(readExample(example)).length > 0)) {
    it(`finds nothing in ${name}, and says in how many runs`, async () => {
      const { numRuns } = seeded(40);
      for (const test of testsWithRules(readExample(name))) {
        const { found, text } = await searched(test, numRuns);
        assert.deepEqual(found?.steps, undefined);
        assert.match(text.en, new RegExp(`^Not found in ${numRuns} runs.* no proof`));
      }
    });
  }

  it("makes the same runs for the same seed", async () => {
    const [test] = testsWithRules(planted(MISTAKES[0]));
    assert.deepEqual(await searched(test, 400), await searched(test, 400));
  });
});
