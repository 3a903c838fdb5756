import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { FlowRig } from "../../support/flow-rig";
import { assertWhole } from "../compare";
import { fixture } from "../fixtures";
import { besideJournal, JOURNAL, readJournal } from "../scenes/journal";

describe("the journal of release 0.2.0, as a crash left it", () => {
  afterEach(FlowRig.stop);
  const answers = fixture("0.2.0/journal/answers.json");

  it("is read whole, and again after a restart", async () => {
    const rig = besideJournal();
    assertWhole(answers, await readJournal(rig));
    assertWhole(answers, await readJournal(rig));
  });

  it("has its newest count only in counts.jsonl", async () => {
    const rig = besideJournal();
    rmSync(join(rig.userDir, JOURNAL, "counts.jsonl"));
    const { rows } = await readJournal(rig);
    assert.deepEqual([answers.rows[0].count, rows[0].count], [24, undefined]);
  });
});
