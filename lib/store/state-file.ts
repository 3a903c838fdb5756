import fs, { constants, copyFileSync, existsSync, readFileSync, statSync } from "node:fs";
import { detailOf } from "./disk-errors";
import { draftsOf, markOf } from "./file-replacer";
import { MOST_BYTES } from "./limits";
import { Reserve } from "./reserve";
import { unsealed } from "./seal";

function readIfThere(path: string): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats && (!stats.isFile() || stats.size > MOST_BYTES)) throw new Error(stats.isFile() ? "EFBIG" : "EISDIR");
  return stats && readFileSync(path, "utf8");
}

/** An unreadable draft is empty. */
function readDraft(path: string): string | undefined {
  try {
    return readIfThere(path);
  } catch (error) {
    return detailOf(error) === "ENOENT" ? undefined : "";
  }
}

export interface Draft {
  readonly path: string;
  readonly text: string;
}

/** What a start reads of the stored state. */
export type StateSource = Pick<StateFile, keyof StateFile>;

/** Reads the state file, and the drafts that the last run may have left beside it. `FileReplacer` writes them. */
export class StateFile {
  private readonly reserve: Reserve;

  /** @param inDoubt it counts as marked, though there may be no mark on the disk */
  constructor(
    readonly path: string,
    private readonly inDoubt = false,
  ) {
    this.reserve = new Reserve(fs, path);
  }

  get exists(): boolean {
    return [...this.usedReserve, ...draftsOf(this.path), markOf(this.path), this.path].some((path) => existsSync(path));
  }

  get outdated(): boolean {
    return this.inDoubt || existsSync(markOf(this.path));
  }

  get reserveBytes(): number {
    try {
      return this.reserve.bytes;
    } catch {
      return 0;
    }
  }

  read(): string | undefined {
    return readIfThere(this.path);
  }

  /** The newest first. A crash or a power cut may have left any of them incomplete. */
  readDrafts(): Draft[] {
    const held = this.usedReserve.map((path) => ({ path, text: unsealed(readDraft(path) ?? "") }));
    const drafts = draftsOf(this.path).flatMap((path) => {
      const text = readDraft(path);
      return text === undefined ? [] : { path, text };
    });
    return [...held, ...drafts];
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

  /** A reserve that cannot be read may hold a text. */
  private get usedReserve(): readonly string[] {
    try {
      return this.reserve.used;
    } catch {
      return this.reserve.paths;
    }
  }
}
