import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writerThread } from "../../../lib/store/writer-thread";
import { until } from "../../support/until";

describe("the writer thread", () => {
  let folder;
  let path;
  beforeEach(() => (path = join((folder = mkdtempSync(join(tmpdir(), "rs485-writer-"))), "state.json")));
  afterEach(() => rmSync(folder, { recursive: true }));

  for (const [how, ending] of Object.entries({ "by itself": "", "with an error": "throw new Error('crash');" })) {
    it(`lets the process end ${how}, and finishes its text first`, () => {
      const module = JSON.stringify(require.resolve("../../../lib/store/writer-thread"));
      const script = `require(${module}).writerThread.write(process.argv[1], "latch", () => {}); ${ending}`;
      const { status } = spawnSync(process.execPath, ["-r", "tsx/cjs", "-e", script, path], { timeout: 20_000 });
      assert.deepEqual(
        [status, readdirSync(folder), readFileSync(path, "utf8")],
        [ending ? 1 : 0, ["state.json"], "latch"],
      );
    });
  }

  // Writing to a named pipe blocks until somebody reads it, as on a stalled disk. Windows has no such pipes.
  if (process.platform !== "win32") {
    it("gives its caller back control while a write is stalled", async () => {
      const steps = [];
      execFileSync("mkfifo", [`${path}.tmp`]);
      writerThread.write(path, "latch", ({ step }) => steps.push(step));
      writerThread.waitWhile(() => steps.length === 0, performance, performance.now() + 20);
      assert.deepEqual([...steps], []);
      assert.equal(readFileSync(`${path}.tmp`, "utf8"), "latch");
      await until(() => steps.join() === "written,flushed");
    });
  }
});
