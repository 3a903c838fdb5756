// Writes the lists of kinds of block from the folders in lib/control/blocks, so that a new kind is listed nowhere by hand.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { inProject } from "./build/project";

const BLOCKS = inProject("lib", "control", "blocks");
const HEADER = "// `npm run build` writes this file from the folders beside it.\n";

const kinds = readdirSync(BLOCKS, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name)
  .sort();

function list(file: string, lineOf: (kind: string) => string): void {
  writeFileSync(`${BLOCKS}/${file}`, `${HEADER}${kinds.map(lineOf).join("\n")}\n`);
}

/** Node-RED finds node types only in package.json. Their order there is that of the palette, so a new one comes last. */
function listNodeTypes(): void {
  const path = inProject("package.json");
  const manifest = JSON.parse(readFileSync(path, "utf8")) as { "node-red": { nodes: Record<string, string> } };
  const folders = readdirSync(inProject("nodes"));
  const listed = Object.keys(manifest["node-red"].nodes).filter((type) => folders.includes(type));
  const types = [...listed, ...kinds.map((kind) => `io-${kind}`)];
  manifest["node-red"].nodes = Object.fromEntries(types.map((type) => [type, `dist/nodes/${type}/${type}.js`]));
  writeFileSync(path, `${JSON.stringify(manifest, null, 2)}\n`);
}

const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

list("listed-declarations.ts", (kind) => `export { ${kind.toUpperCase()} } from "./${kind}/declaration";`);
list("listed-starts.ts", (kind) => `export { start${capitalized(kind)} as ${kind} } from "./${kind}";`);
listNodeTypes();
