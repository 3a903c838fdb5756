import { readdirSync, readlinkSync } from "node:fs";

/** What each open descriptor of a process leads to. Linux only. */
export function openHandles(pid: number | "self" = "self") {
  return readdirSync(`/proc/${pid}/fd`).flatMap((fd) => {
    try {
      return [readlinkSync(`/proc/${pid}/fd/${fd}`)];
    } catch {
      // It was closed since the listing, as the listing's own always is.
      return [];
    }
  });
}

/** How many ptys a process has open, pulled ones included. A test that is run from a terminal has that one too. */
export function openPtys(pid?: number) {
  return openHandles(pid).filter((target) => target.startsWith("/dev/pts/")).length;
}
