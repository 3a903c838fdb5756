import { extname } from "node:path";

/** The options that Node.js needs to run one of our scripts in a child process. Tests run the TypeScript sources. */
export const sourceLoader = (): string[] =>
  extname(__filename) === ".ts" ? ["--require", require.resolve("tsx/cjs")] : [];
