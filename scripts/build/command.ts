import { build, type Metafile } from "esbuild";
import { inProject } from "./project";

/** Bundles the command `rs485-io` with its CSV library, which is therefore no dependency of the package. */
export async function bundleCommand(): Promise<Metafile> {
  const { metafile } = await build({
    entryPoints: [inProject("bin", "rs485-io.ts")],
    outdir: inProject("dist", "bin"),
    bundle: true,
    // It starts a script that lies beside it.
    external: ["../nodes/io-test/run/own-process"],
    platform: "node",
    target: "node20",
    charset: "utf8",
    logLevel: "warning",
    metafile: true,
  });
  return metafile;
}
