import { build } from "esbuild";
import { inProject, type EditorScript } from "./project";

/** Bundles the editor's scripts as ES modules. What they share goes into chunks, which a browser loads and runs once. */
export async function bundleEditor(scripts: readonly EditorScript[]): Promise<void> {
  await build({
    entryPoints: scripts.map(({ name, path }) => ({ in: path, out: name })),
    outdir: inProject("resources"),
    tsconfig: inProject("tsconfig.editor.json"),
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    charset: "utf8",
    minify: true,
    loader: { ".css": "text" },
    logLevel: "warning",
  });
}
