// Each of these starts the process that runs tests.
import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { run } from "../../bin/command";
import { off, on, pump, set, station, testNode } from "../support/station-tests";

const command = (flows, ...options: string[]) =>
  run(["test", "-", ...options], "en", () => Readable.from([Buffer.from(JSON.stringify(flows))]));

const STARTS = testNode([set("want", true), on("Pump")], { name: "It starts" });
const NEVER = testNode([], { name: "Never", never: [{ conditions: [{ tag: "Pump" }, { tag: "permit" }] }] });

describe("the command rs485-io test", function () {
  this.timeout(120_000);

  it("exits with 0 when all pass", async () => {
    const { code, output } = await command(station([pump(), STARTS]));
    assert.match(output, /^passed {2}Site: It starts \(.* s\)\n1 passed, 0 failed\n$/);
    assert.equal(code, 0);
  });

  it("exits with 1 for a failure, says why in either language, and keeps a name from steering the terminal", async () => {
    const flows = station([pump(), testNode([set("want", true), on("Pump"), off("Pump")], { name: "a\u001b[2Jb" })]);
    const { code, output } = await command(flows);
    assert.match(output, /^FAILED {2}Site: a \[2Jb\n {2}Step 3 failed at 2027-01-04 08:00:02.*\n {4}Pump: true · on\n/);
    assert.equal(code, 1);
    assert.match((await command(flows, "--lang", "zh")).output, /第 3 步失败/);
  });

  it("exits with 2 for a bad step, names its number, and still runs the others", async () => {
    const bad = testNode([on("Pump"), { do: "wait", ms: "soon" }], { id: "bad" });
    const { code, output } = await command(station([pump(), bad, STARTS]));
    assert.match(output, /^REFUSED Site: bad\n {2}Step 2: Time cannot be "soon"[^]*1 passed, 0 failed, 1 refused\n$/);
    assert.equal(code, 2);
  });

  it("exits with 2 for a file with no flows or no test, and for bad options", async () => {
    const cases = [
      [/does not hold Node-RED flows/, "flows"],
      [/have no test/, station([pump()])],
      [/seconds cannot be "0"/, station([pump(), NEVER]), "--search", "0"],
      [/--seed is for a search/, station([pump(), NEVER]), "--seed", "1"],
      [/nothing to search for/, station([pump(), STARTS]), "--search", "1"],
    ];
    for (const [pattern, flows, ...options] of cases) {
      const { code, messages } = await command(flows, ...(options as string[]));
      assert.match(messages[0], pattern as RegExp);
      assert.equal(code, 2);
    }
  });

  it("gives its results to the hand-over sheet", async () => {
    const input = () => Readable.from([Buffer.from(JSON.stringify(station([pump({ demandTag: "permit" }), STARTS])))]);
    assert.match((await run(["sheet", "-"], "en", input)).output, /It starts[^]*Step 2 failed at/);
  });

  it("prints what a search finds as a test, which fails in the same way", async () => {
    const { code, output } = await command(station([pump(), NEVER]), "--search", "60", "--seed", "5");
    assert.equal(code, 1);
    const [saved] = JSON.parse(/^ {2}(\[.*\])$/m.exec(output)[1]);
    const again = await command(station([pump(), saved]));
    const failure = /Rule 1 was broken.*/;
    assert.equal(failure.exec(again.output)[0], failure.exec(output)[0]);
  });
});
