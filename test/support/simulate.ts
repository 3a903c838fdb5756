import { runScript } from "./program";

export const runSimulate = (...args: string[]) => runScript("simulate", ...args);
