import { constants, copyFileSync, existsSync, readFileSync, statSync } from "node:fs";
import { detailOf, draftsOf } from "./file-replacer";

/** Far more than any plant needs. A larger file is refused unread. */
const MOST_BYTES = 16 * 2 ** 20;

function readIfThere(path: string): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats && (!stats.isFile() || stats.size > MOST_BYTES)) throw new Error(stats.isFile() ? "EFBIG" : "EISDIR");
  return stats && readFileSync(path, "utf8");
}

export interface Draft {
  readonly path: string;
  readonly text: string;
}

/** Reads the state file, and the drafts that the last run may have left beside it. `FileReplacer` writes them. */
export class StateFile {
  constructor(readonly path: string) {}

  get exists(): boolean {
    return [...draftsOf(this.path), this.path].some((path) => existsSync(path));
  }

  read(): string | undefined {
    return readIfThere(this.path);
  }

  /** The newest first. A crash or a power cut may have left any of them incomplete. An unreadable one is empty. */
  readDrafts(): Draft[] {
    return draftsOf(this.path).flatMap((path) => {
      try {
        const text = readIfThere(path);
        return text === undefined ? [] : { path, text };
      } catch (error) {
        return detailOf(error) === "ENOENT" ? [] : { path, text: "" };
      }
    });
  }

  /** @param source the file, or one of its drafts @returns the path of the copy, if one could be made */
  keepCopy(source: string, suffix: string): string | undefined {
    const copy = `${this.path}.${suffix}`;
    try {
      copyFileSync(source, copy, constants.COPYFILE_EXCL);
      return copy;
    } catch {
      return undefined;
    }
  }
}
