import { constants } from "node:os";
import { isRecord } from "../base/fields";

export function detailOf(error: unknown): string {
  if (!isRecord(error)) return String(error);
  // Node.js has no code for this one.
  return error.errno === -constants.errno.EDQUOT ? "EDQUOT" : String(error.code ?? error.message);
}

/** @returns why `action` failed, if it did */
export function attempt(action: () => void): string | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    return detailOf(error);
  }
}
