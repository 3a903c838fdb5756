// Runs the node tests and those of the released formats on each supported pair of Node-RED and Node.js, but for the
// pair that `npm test` runs on. Here, all that passes between the nodes and the plant also takes some time.
import { spawnSync } from "node:child_process";
import { inProject } from "./build/project";
import { platformName, PLATFORMS, provide } from "./compat/platforms";

const TESTS = "test/{nodes,release,slow}/**/*.test.ts";

try {
  for (const platform of PLATFORMS) {
    if (platform.folder === inProject() && process.version.startsWith(`v${platform.nodeJs}.`)) continue;
    const { node, redJs, env } = provide(platform);
    console.log(`The node tests on ${platformName(platform)}`);
    const { status } = spawnSync(node, [require.resolve("mocha/bin/mocha.js"), TESTS], {
      cwd: inProject(),
      env: { ...process.env, ...env, RS485_TEST_NODE: node, RS485_TEST_RED_JS: redJs, RS485_TEST_BORDER_MS: "0.2" },
      stdio: "inherit",
    });
    if (status !== 0) process.exitCode = 1;
  }
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
