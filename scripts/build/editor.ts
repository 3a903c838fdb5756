import { build, type BuildOptions, type Metafile } from "esbuild";
import { inProject, type EditorScript } from "./project";

const FOR_BROWSERS = {
  tsconfig: inProject("tsconfig.editor.json"),
  bundle: true,
  target: "es2022",
  charset: "utf8",
  minify: true,
  loader: { ".css": "text" },
  logLevel: "warning",
  metafile: true,
} satisfies BuildOptions;

/** Bundles the editor's scripts as ES modules. What they share goes into chunks, which a browser loads and runs once. */
export async function bundleEditor(scripts: readonly EditorScript[]): Promise<Metafile> {
  const { metafile } = await build({
    ...FOR_BROWSERS,
    entryPoints: scripts.map(({ name, path }) => ({ in: path, out: name })),
    outdir: inProject("resources"),
    splitting: true,
    format: "esm",
  });
  return metafile;
}

/** Bundles the operator's page as one script, which `io-panel` hands to the dashboard, and its charts as another. */
export async function bundlePage(): Promise<Metafile> {
  const { metafile } = await build({
    ...FOR_BROWSERS,
    entryPoints: {
      "page-script": inProject("nodes", "io-panel", "page", "index.ts"),
      "chart-script": inProject("nodes", "io-panel", "page", "chart", "kit.ts"),
    },
    outdir: inProject("dist", "nodes", "io-panel"),
    format: "iife",
    globalName: "page",
  });
  return metafile;
}
