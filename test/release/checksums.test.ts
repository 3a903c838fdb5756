import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fixtureBytes, FIXTURES } from "./fixtures";

describe("the fixtures of the releases", () => {
  it("are all there, and unchanged", () => {
    const found = readdirSync(FIXTURES, { recursive: true, encoding: "utf8" })
      .filter((path) => statSync(join(FIXTURES, path)).isFile())
      .map((path) => `${createHash("sha256").update(fixtureBytes(path)).digest("hex")}  ${path.replaceAll("\\", "/")}`);
    const listed = readFileSync(join(__dirname, "SHA256SUMS"), "utf8").trim().split("\n");
    assert.deepEqual(found.sort(), listed.sort(), "A fixture has changed. Restore it, and mend the product instead.");
  });
});
