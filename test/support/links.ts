// The links of a Markdown page.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { inProject } from "../../scripts/build/project";

export const proseOf = (page: string, root = inProject()) =>
  readFileSync(join(root, page), "utf8").replace(/^```[^]*?^```/gm, "");

export function localLinks(page: string, root = inProject()) {
  const targets = Array.from(
    proseOf(page, root)
      .replace(/`[^`\n]*`/g, "")
      .matchAll(/\]\(([^)\s]+)/g),
    ([, target]) => decodeURI(target),
  );
  return targets
    .filter((target) => !/^\w+:/.test(target))
    .map((target) => {
      const [path, anchor] = target.split("#");
      return { target, anchor, file: path ? join(dirname(page), path) : page };
    });
}
