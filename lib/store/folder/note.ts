// The note in the user directory, and the label in the folder that it points to. docs/stored-state.md describes both.
import { existsSync, readFileSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { put } from "./disk";
import { recordIn } from "../archive/header";

/** Its fields are missing if it is damaged. */
export interface Note {
  readonly folder?: string;
  readonly id?: string;
}

/** With the note's `id`, it shows that a folder holds the files of the last run. */
export interface Label {
  readonly id?: string;
  readonly userDir?: string;
}

export const notePath = (userDir: string): string => join(userDir, "rs485-io-moved.json");
export const labelPath = (folder: string): string => join(folder, "rs485-io-folder.json");

function textIn(path: string): string {
  try {
    return readFileSync(path, "utf8").replace(/^\uFEFF/, "");
  } catch {
    return "";
  }
}

const ifText = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);

export function readNote(userDir: string): Note | undefined {
  if (!existsSync(notePath(userDir))) return undefined;
  const { folder, id } = recordIn(textIn(notePath(userDir)));
  return typeof folder === "string" ? { folder: resolve(userDir, folder), id: ifText(id) } : {};
}

export function readLabel(folder: string): Label {
  const { id, userDir } = recordIn(textIn(labelPath(folder)));
  return { id: ifText(id), userDir: ifText(userDir) };
}

/** A start that changes nothing writes nothing, so it needs no room. */
function update(path: string, fields: object): void {
  const text = `${JSON.stringify(fields, undefined, 2)}\n`;
  if (textIn(path) !== text) put(path, text);
}

/** A folder inside the user directory is named from there, so that the two can be moved or copied together. */
export function writeNote(userDir: string, folder: string, id: string): void {
  const inside = folder.startsWith(userDir + sep);
  update(notePath(userDir), { folder: inside ? relative(userDir, folder) : folder, id });
}

export const writeLabel = (folder: string, label: Required<Label>): void => update(labelPath(folder), label);
