import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json";
import { runScript } from "../support/program";
import { registeredRoutes } from "../support/routes";
import { fixture, RELEASES } from "./fixtures";

const missing = (recorded: string[], now: string[]) => recorded.filter((name) => !now.includes(name));

for (const [release, folder] of Object.entries(RELEASES)) {
  describe(`the names of release ${release}`, () => {
    const { nodeTypes, faultCodes, routes } = fixture(`${folder}names.json`);

    it("keep every node type", () => assert.deepEqual(missing(nodeTypes, Object.keys(manifest["node-red"].nodes)), []));

    // test/project/reference.test.ts holds that table to the codes in the source.
    it("keep every fault code", () => {
      const manual = readFileSync(join(__dirname, "..", "..", "docs", "troubleshooting.md"), "utf8");
      assert.deepEqual(missing(faultCodes, manual.match(/(?<=^\| `)[a-z-]+(?=`)/gm)), []);
    });

    it("keep every route, with its permission", () => {
      const line = ({ method, path, permission }) => `${method} ${path.replace(/:\w+/g, "*")} ${permission}`;
      assert.deepEqual(missing(routes.map(line), registeredRoutes().map(line)), []);
    });
  });
}

// Release 0.2.0 has the same flags.
describe("the scripts of release 0.1.0", () => {
  for (const [script, { args, words }] of Object.entries(fixture("flags.json"))) {
    // An unknown flag is refused even beside --help, which keeps the script from opening anything.
    it(`keep every flag of npm run ${script}`, async () => {
      assert.ok(manifest.scripts[script].includes(`scripts/${script}.ts`));
      const program = runScript(script, ...args, "--help");
      assert.equal(await program.exited, 0, program.stderr);
      assert.deepEqual(missing(words, program.stdout.split(/[\s,.=|]+/)), []);
    });
  }
});
