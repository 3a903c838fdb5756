import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import ts from "typescript";
import { inProject } from "../../scripts/build/project";

const LIB = inProject("lib");

/** The files of the project that `file` imports or re-exports. An import of types alone counts too. */
function importsOf(file) {
  return ts
    .preProcessFile(readFileSync(file, "utf8"), true, true)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => join(dirname(file), fileName))
    .map((path) => [`${path}.ts`, join(path, "index.ts"), path].find(existsSync));
}

/** At least one circle through each group of files that depend on one another. */
function circlesIn(imports) {
  const circles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file]);
    else if (!done.has(file)) {
      for (const next of imports.get(file) ?? []) visit(next, [...path, file]);
      done.add(file);
    }
  };
  for (const file of imports.keys()) visit(file, []);
  return circles;
}

describe("the files of lib", () => {
  it("import one another in no circle", function () {
    this.timeout(20_000);
    const files = readdirSync(LIB, { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => join(LIB, name));
    const imports = new Map(files.map((file) => [file, importsOf(file)]));
    assert.ok([...imports.values()].flat().length > files.length);
    assert.deepEqual(
      circlesIn(imports).map((circle) => circle.map((file) => relative(LIB, file)).join(" → ")),
      [],
    );
  });
});
