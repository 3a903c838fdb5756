import assert from "node:assert/strict";
import Papa from "papaparse";
import { assertWhole } from "../compare";
import { fixture, fixtureBytes } from "../fixtures";
import { command } from "../scenes/command";

async function outputOf(line: string, stdin?: string) {
  const { code, output, messages } = await command(line, stdin);
  assert.equal(code, 0, messages.join("\n"));
  return output;
}

/** Each row under its headings. A later release may add columns, and rows for alarms of its own. */
function assertRowsKept(recorded: string, now: string) {
  const rowsOf = (csv: string) => Papa.parse(csv, { header: true, skipEmptyLines: true }).data;
  const rows = rowsOf(now);
  const isKept = (row) => rows.some((other) => Object.keys(row).every((heading) => other[heading] === row[heading]));
  assert.deepEqual(
    rowsOf(recorded).filter((row) => !isKept(row)),
    [],
  );
}

function assertNodesKept(recorded, now) {
  const kept = recorded.map(({ id }) => now.find((node) => node.id === id));
  assertWhole(recorded, kept);
}

/** Where a node is drawn may change, and so may where a device's settings are kept. The list shows those. */
const PLACES = ["x", "y", "w", "h", "nodes", "devices"];
const withoutPlaces = (node) => Object.fromEntries(Object.entries(node).filter(([key]) => !PLACES.includes(key)));

for (const language of ["en", "zh"]) {
  describe(`the I/O list that release 0.2.0 exported in ${language}`, () => {
    const file = `list.${language}.csv`;
    const list = fixtureBytes(`0.2.0/io-list/${file}`).toString();

    it("is still the list of its flows", async () => {
      assertRowsKept(list, await outputOf(`list flows.json --lang ${language}`));
    });

    it("imports to the same nodes, with every cell", async () => {
      const flow = await outputOf(`flow ${file} --lang en`);
      assertNodesKept(fixture("0.2.0/io-list/imported.json").map(withoutPlaces), JSON.parse(flow));
      assertRowsKept(list, await outputOf(`list - --lang ${language}`, flow));
    });

    it("changes nothing in the flows that it came from", async () => {
      const updated = JSON.parse(await outputOf(`flow ${file} --into flows.json`));
      assertNodesKept(fixture("0.2.0/io-list/flows.json"), updated);
    });
  });
}
