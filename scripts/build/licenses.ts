import { readFile, writeFile } from "node:fs/promises";
import type { Metafile } from "esbuild";
import { inProject } from "./project";

/** Writes the licence of each library that went into a bundle, since those must go with every copy. */
export async function writeLicenses(bundles: readonly Metafile[]): Promise<void> {
  const paths = bundles.flatMap(({ inputs }) => Object.keys(inputs));
  const libraries = new Set(paths.flatMap((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []));
  const notices = [...libraries].sort().map(async (library) => {
    const license = await readFile(inProject("node_modules", library, "LICENSE"), "utf8");
    return `${library}\n\n${license.trim()}\n`;
  });
  await writeFile(inProject("dist", "BUNDLED-LICENSES.txt"), (await Promise.all(notices)).join("\n\n"));
}
