import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { inProject } from "../../scripts/build/project";
import { localLinks, proseOf } from "../support/links";

const isPage = (file: string) => file.endsWith(".md");
const docs = readdirSync(inProject("docs"), { recursive: true, encoding: "utf8" })
  .filter(isPage)
  .map((file) => join("docs", file));

/** As GitHub makes them from the headings. */
function anchorsOf(page: string) {
  return Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

describe("the documentation", () => {
  it("links only to files and headings that exist", () => {
    const broken = [...readdirSync(inProject()).filter(isPage), ...docs].flatMap((page) =>
      localLinks(page)
        .filter(
          ({ file, anchor }) =>
            !existsSync(inProject(file)) || (anchor && isPage(file) && !anchorsOf(file).includes(anchor)),
        )
        .map(({ target }) => `${page}: ${target}`),
    );
    assert.deepEqual(broken, []);
  });

  it("has fewer than 40,000 English words, and gives the whole picture in 1,500", () => {
    const wordsIn = (page: string) => readFileSync(inProject(page), "utf8").split(/\s+/).filter(Boolean).length;
    const english = ["README.md", ...docs.filter((page) => !page.includes("zh-CN"))];
    const total = english.reduce((sum, page) => sum + wordsIn(page), 0);
    assert.ok(total < 40_000, `The manual has ${total} words. Remove what it repeats.`);
    assert.ok(wordsIn("docs/overview.md") <= 1500);
  });

  it("lists every page in the README", () => {
    const listed = localLinks("README.md").map(({ file }) => file);
    assert.deepEqual(
      docs.filter((page) => dirname(page) === "docs" && !listed.includes(page)),
      [],
    );
  });
});
