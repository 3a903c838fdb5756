import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { dayFilesIn, JournalRig } from "../../support/journal-rig";

const DEEP = "[".repeat(20_000) + "]".repeat(20_000);

describe("a journal with one bad row", () => {
  let rig: JournalRig;
  let dayFile: string;
  beforeEach(async () => {
    rig = new JournalRig().start();
    for (const name of ["first", "second", "third"]) await rig.emit(name);
    dayFile = join(rig.folder, dayFilesIn(rig.folder)[0]);
  });
  afterEach(() => rig.remove());

  /** Of two fields with one name, the later counts. */
  const withField = (text: string, field: string) => text.replace(/\}\n$/, `,${field}}\n`);

  async function namesAfterRestart() {
    await rig.start().emit("new");
    await rig.start().emit("newer");
    return rig.names();
  }

  const FIELDS = [
    `"value":${DEEP}`,
    `"unknown":${DEEP}`,
    '"to":{"toString":1}',
    '"id":7',
    '"stationIds":[null]',
    '"kind":"constructor"',
    '"priority":"__proto__"',
    '"time":9000000000000000',
    '"seq":9007199254740991',
  ];
  for (const field of FIELDS) {
    it(`loses only a row with ${field.slice(0, 24)}, and names its place once`, async () => {
      writeFileSync(dayFile, withField(readFileSync(dayFile, "utf8"), field));
      assert.deepEqual(await namesAfterRestart(), ["newer", "new", "second", "first"]);
      rig.said.length = 0;
      await rig.start().names();
      await rig.names();
      assert.deepEqual(
        rig.said.map((text) => text.includes(`Line 4 of ${dayFile}`)),
        [true],
      );
    });
  }

  it("hides no row behind one whose number is too low", async () => {
    writeFileSync(dayFile, withField(readFileSync(dayFile, "utf8"), '"seq":1'));
    const rows = await rig.start().names();
    assert.deepEqual(rows, ["third", "second", "first"]);
  });

  it("goes on writing after a held row that is nested 20,000 deep", async () => {
    const [header, row] = readFileSync(dayFile, "utf8").split("\n");
    writeFileSync(join(rig.folder, "latest.jsonl"), withField(`${header}\n${row}\n`, `"seq":4,"value":${DEEP}`));
    assert.deepEqual(await namesAfterRestart(), ["newer", "new", "third", "second", "first"]);
    assert.match(rig.said.join(), /^Line 2 of .*latest\.jsonl/);
  });
});
