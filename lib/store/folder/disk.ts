// The calls to the disk by which the folder is chosen. They run once, before any bus is open.
import fs from "node:fs";
import { dirname } from "node:path";
import { attempt } from "../disk-errors";
import { UNFINISHED } from "./names";

function withFile(path: string, flags: string, use: (descriptor: number) => void): void {
  const descriptor = fs.openSync(path, flags);
  try {
    use(descriptor);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Afterwards the file is there whole, also after a power cut, or is as it was. */
export function put(path: string, data: string | Buffer): void {
  const unfinished = path + UNFINISHED;
  fs.mkdirSync(dirname(path), { recursive: true });
  try {
    withFile(unfinished, "w", (descriptor) => fs.writeFileSync(descriptor, data));
    fs.renameSync(unfinished, path);
  } finally {
    fs.rmSync(unfinished, { force: true });
  }
  // Windows and some file systems cannot flush a folder.
  attempt(() => withFile(dirname(path), "r", () => undefined));
}

export const remove = (path: string): void => fs.rmSync(path, { recursive: true, force: true });

function identityOf(path: string): string {
  try {
    const { dev, ino } = fs.statSync(path, { bigint: true });
    return ino === 0n ? fs.realpathSync(path) : `${dev}:${ino}`;
  } catch {
    return path;
  }
}

/** A link or a second mount gives one file two paths. */
export const isSame = (one: string, other: string): boolean => identityOf(one) === identityOf(other);
