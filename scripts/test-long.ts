// Runs the quick and the slow tests with far more cases for each property. A seed as the argument picks other cases.
import { spawnSync } from "node:child_process";

const [seed] = process.argv.slice(2);
const env = { RS485_TEST_EFFORT: "50", ...process.env, ...(seed === undefined ? {} : { RS485_TEST_SEED: seed }) };
const { status } = spawnSync('npm test -- --timeout 0 "test/slow/**/*.test.ts"', {
  env,
  shell: true,
  stdio: "inherit",
});
process.exit(status ?? 1);
