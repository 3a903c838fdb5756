import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { FlowNode } from "./flows";
import type { Options } from "./options";

/** Each adapter has a directory of its own, so that a flow or a latched alarm from the simulator never meets real relays. */
export function userDirOf({ dir, adapter }: Options): string {
  return join(dir, adapter ? `port-${adapter.port}`.replace(/[^\w.]+/g, "-") : "simulator");
}

const textOf = (path: string): string | undefined => (existsSync(path) ? readFileSync(path, "utf8") : undefined);

function replace(path: string, text: string): void {
  writeFileSync(`${path}.new`, text);
  renameSync(`${path}.new`, path);
}

/** The flow in a user directory: one that has just been put there, the same as at the last start, or the user's own. */
export type Found = "new" | "same" | "changed";

/** Puts `flow` in place, unless the flow there differs from the one that was last put there. */
export function prepareUserDir(userDir: string, flow: readonly FlowNode[]): Found {
  const flows = join(userDir, "flows.json");
  const original = join(userDir, "flows.original.json");
  const fresh = `${JSON.stringify(flow, null, 2)}\n`;
  try {
    mkdirSync(userDir, { recursive: true });
    const before = textOf(flows);
    if (![undefined, fresh, textOf(original)].includes(before)) return "changed";
    for (const path of [flows, original]) replace(path, fresh);
    return before === fresh ? "same" : "new";
  } catch (error) {
    throw new Error(
      `Cannot keep the flows in ${userDir} (${(error as Error).message}). Give --dir a folder that you may write to.`,
      { cause: error },
    );
  }
}
