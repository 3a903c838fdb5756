import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { build } from "esbuild";
import { inProject } from "./project";

/** Compiles lib/ and the runtime side of nodes/ to CommonJS in dist/. */
export async function compileRuntime(): Promise<void> {
  const tsc = spawn(process.execPath, [require.resolve("typescript/bin/tsc"), "-p", join(__dirname, "tsconfig.json")], {
    stdio: "inherit",
  });
  const [code] = await once(tsc, "exit");
  if (code !== 0) throw new Error("tsc reported the errors above.");
  await compact();
}

/**
 * Node.js keeps every script's text in memory, at two bytes for each character if one of them is Chinese. So such
 * characters are escaped and comments dropped. The names stay, for stack traces.
 */
async function compact(): Promise<void> {
  const dist = inProject("dist");
  await build({
    absWorkingDir: dist,
    entryPoints: ["./**/*.js"],
    outbase: dist,
    outdir: dist,
    allowOverwrite: true,
    platform: "node",
    charset: "ascii",
    logLevel: "warning",
  });
}
