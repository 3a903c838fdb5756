// The journal's calls to the disk. They run in its thread, and may take as long as the disk needs.
import fs from "node:fs";
import { detailOf } from "../disk-errors";
import { MOST_BYTES } from "../limits";

function withFile<T>(path: string, flags: string | number, use: (descriptor: number) => T): T {
  const descriptor = fs.openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function unlessMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (detailOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

export const namesIn = (folder: string): string[] => unlessMissing(() => fs.readdirSync(folder)) ?? [];

/** The beginning of a file, and the size of all of it. */
export function read(path: string, mostBytes = MOST_BYTES): { text: string; bytes: number } | undefined {
  return unlessMissing(() =>
    withFile(path, "r", (descriptor) => {
      const bytes = fs.fstatSync(descriptor).size;
      const buffer = Buffer.allocUnsafe(Math.min(bytes, mostBytes));
      return { text: buffer.toString("utf8", 0, fs.readSync(descriptor, buffer)), bytes };
    }),
  );
}

function put(path: string, flags: string | number, text: string): void {
  withFile(path, flags, (descriptor) => {
    fs.writeFileSync(descriptor, text);
    fs.fsyncSync(descriptor);
  });
}

export const create = (path: string, text: string): void => put(path, "w", text);

/** It fails if the file has gone, since a new one would have no header. */
export const append = (path: string, text: string): void =>
  put(path, fs.constants.O_WRONLY | fs.constants.O_APPEND, text);

/** In place and with no flush, so that the system writes only the last of many. A longer text's end stays. */
export const overwrite = (path: string, text: string): void =>
  withFile(path, fs.constants.O_WRONLY | fs.constants.O_CREAT, (descriptor) => fs.writeFileSync(descriptor, text));

export function replace(path: string, text: string): void {
  create(`${path}.tmp`, text);
  fs.renameSync(`${path}.tmp`, path);
}

export const remove = (path: string): void => fs.rmSync(path, { force: true });

/** The folder above it is not made: if that has gone, so has its volume. */
export function makeFolder(path: string): void {
  if (!fs.existsSync(path)) fs.mkdirSync(path);
}
