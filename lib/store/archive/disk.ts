// The calls to the disk of the journal and the history. They run in their thread, and may take as long as the disk needs.
import fs from "node:fs";
import { detailOf } from "../disk-errors";
import { MOST_BYTES } from "../limits";

export interface Place {
  /** Undefined where Node-RED has no user directory. */
  readonly folder: string | undefined;
  readonly readOnly: boolean;
}

type Content = string | Uint8Array;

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

export interface OpenFile {
  readonly bytes: number;
  /** It is shorter than `length` where the file ends first. */
  part(position: number, length: number): Buffer;
}

/** @returns undefined if there is no such file */
export function readParts<T>(path: string, use: (file: OpenFile) => T): T | undefined {
  return unlessMissing(() =>
    withFile(path, "r", (descriptor) => {
      const bytes = fs.fstatSync(descriptor).size;
      const part = (position: number, length: number): Buffer => {
        const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(length, bytes - position)));
        return buffer.subarray(0, fs.readSync(descriptor, buffer, 0, buffer.length, position));
      };
      return use({ bytes, part });
    }),
  );
}

/** The beginning of a file, and the size of all of it. */
export const read = (path: string, mostBytes = MOST_BYTES): { text: string; bytes: number } | undefined =>
  readParts(path, ({ bytes, part }) => ({ text: part(0, mostBytes).toString("utf8"), bytes }));

/** Infinity on a file system that does not say. */
export function freeBytes(folder: string): number {
  const { blocks, bavail, bsize } = fs.statfsSync(folder);
  return blocks === 0 ? Infinity : bavail * bsize;
}

function put(path: string, flags: string | number, content: Content): void {
  withFile(path, flags, (descriptor) => {
    fs.writeFileSync(descriptor, content);
    fs.fsyncSync(descriptor);
  });
}

export const create = (path: string, content: Content): void => put(path, "w", content);

/** It fails if the file has gone, since a new one would have no header. */
export const append = (path: string, content: Content): void =>
  put(path, fs.constants.O_WRONLY | fs.constants.O_APPEND, content);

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
