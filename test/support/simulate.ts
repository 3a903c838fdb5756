import { join } from "node:path";
import { Program } from "./program";

/** Runs the script of `npm run simulate`, with no npm or tsx process in between that a signal would have to cross. */
export function runSimulate(...args: string[]) {
  return new Program(process.execPath, ["--require", require.resolve("tsx/cjs"), join(__dirname, "../../scripts/simulate.ts"), ...args]);
}
