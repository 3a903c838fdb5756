// The first line of each file of the journal and of the history.
import { isRecord } from "../../base/fields";
import * as disk from "./disk";

export interface FileFormat {
  readonly format: string;
  readonly version: number;
  /** Of the days' files. */
  readonly extension: string;
}

export interface Header {
  readonly version: number;
  /** How long its writer had been running, over all restarts, when this was written. No clock can change that. */
  readonly ranMs: number;
  /** Whatever else the line holds. */
  readonly more: Readonly<Record<string, unknown>>;
}

const MOST_HEADER_BYTES = 1000;

export const headerLine = ({ format, version }: FileFormat, ranMs: number, more?: object): string =>
  `${JSON.stringify({ format, version, ranMs: Math.floor(ranMs), ...more })}\n`;

export function recordIn(line: string): Readonly<Record<string, unknown>> {
  try {
    const value: unknown = JSON.parse(line);
    return isRecord(value) ? value : {};
  } catch {
    return {};
  }
}

function readHeader(expected: FileFormat, line: string): Header | undefined {
  const { format, version, ranMs, ...more } = recordIn(line);
  if (format !== expected.format || typeof version !== "number") return undefined;
  if (version > expected.version) return { version, ranMs: 0, more: {} };
  return Number.isSafeInteger(ranMs) ? { version, ranMs: Number(ranMs), more } : undefined;
}

export interface FileHead {
  readonly path: string;
  /** Undefined if it is torn. */
  readonly header: Header | undefined;
  /** The size of the whole file. */
  bytes: number;
}

/** @returns undefined if there is no such file */
export function headOf(format: FileFormat, path: string): FileHead | undefined {
  const found = disk.read(path, MOST_HEADER_BYTES);
  return found && { path, header: readHeader(format, found.text.split("\n")[0] ?? ""), bytes: found.bytes };
}
