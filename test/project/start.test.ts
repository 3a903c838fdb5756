import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { readOptions } from "../../scripts/start/options";
import { prepareUserDir, userDirOf } from "../../scripts/start/user-dir";
import { holdPort } from "../support/free-port";
import { runScript } from "../support/program";

describe("npm start, before Node-RED runs", () => {
  let dir: string;
  beforeEach(() => (dir = mkdtempSync(join(tmpdir(), "rs485-start-"))));
  afterEach(() => rmSync(dir, { recursive: true, force: true }));

  const [first, second] = ["first", "second"].map((id) => [{ id, type: "tab" }]);
  const flows = () => readFileSync(join(dir, "flows.json"), "utf8");

  it("names what is wrong with its arguments", () => {
    const refusals: [string[], RegExp][] = [
      [["--prot", "COM3"], /Unknown option '--prot'[^]*npm start -- --help/],
      [["/dev/ttyUSB0"], /after two dashes/],
      [["--port"], /argument missing/],
      [["--port", " "], /--port is empty/],
      [["--port", "1881"], /use --http-port 1881/],
      [["--baud", "9600"], /without --port/],
      [["--port", "COM3", "--baud", "fast"], /--baud cannot be "fast"/],
      [["--http-port", "65536"], /--http-port cannot be/],
      [["--dir", ""], /--dir is empty/],
    ];
    for (const [args, message] of refusals) assert.throws(() => readOptions(args), message);
  });

  it("gives the simulator and each adapter a directory of their own", () => {
    const ports = [
      [],
      ["--port", "/dev/ttyUSB0"],
      ["--port", "/dev/ttyUSB1"],
      ["--port", "../simulator"],
      ["--port", "\\\\.\\COM10"],
    ];
    const dirs = ports.map((args) => userDirOf(readOptions(["--dir", dir, ...args])));
    assert.equal(new Set(dirs).size, ports.length);
    assert.deepEqual(new Set(dirs.map((path) => dirname(path))), new Set([dir]));
  });

  it("replaces a demo that nobody has changed", () => {
    assert.deepEqual(
      [first, first, second].map((demo) => prepareUserDir(dir, demo)),
      ["new", "same", "new"],
    );
    assert.deepEqual(JSON.parse(flows()), second);
  });

  it("never replaces a flow that was changed, emptied or damaged", () => {
    prepareUserDir(dir, first);
    for (const text of [flows().replace("tab", "group"), "[]", "", "[{"]) {
      writeFileSync(join(dir, "flows.json"), text);
      for (const demo of [first, second, second])
        assert.deepEqual([prepareUserDir(dir, demo), flows()], ["changed", text]);
    }
  });

  it("never replaces a flow that it did not put there", () => {
    writeFileSync(join(dir, "flows.json"), "[]");
    assert.deepEqual([prepareUserDir(dir, first), flows()], ["changed", "[]"]);
  });

  it("says so when it cannot keep the flows", () => {
    writeFileSync(join(dir, "file"), "");
    assert.throws(
      () => prepareUserDir(join(dir, "file", "simulator"), first),
      /Cannot keep the flows in .* Give --dir/,
    );
  });

  it("starts nothing when the editor's port is taken", async () => {
    const { port, release } = await holdPort();
    const start = runScript("start", "--dir", dir, "--http-port", String(port));
    const code = await start.exited;
    await release();
    assert.deepEqual([code, start.stdout, readdirSync(dir)], [1, "", []]);
    assert.match(start.stderr, new RegExp(`^Port ${port} is in use.*--http-port \\d+\n$`));
  });
});
