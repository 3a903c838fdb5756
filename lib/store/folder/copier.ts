// Copies the package's files into a folder. It renames nothing across, since that may be another file system.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "../disk-errors";
import { isSame, put, remove } from "./disk";
import { groupOf, isOurs, UNFINISHED } from "./names";

export const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder).filter(isOurs) : []);

/** The files among and below `names`, as paths from `folder`. */
function filesOf(folder: string, names: readonly string[]): string[] {
  return names.flatMap((name) => {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    if (!stats?.isDirectory()) return stats && !name.endsWith(UNFINISHED) ? [name] : [];
    const inside = readdirSync(join(folder, name)).map((child) => join(name, child));
    return filesOf(folder, inside);
  });
}

function isEqual(one: string, other: string): boolean {
  return existsSync(one) && existsSync(other) && readFileSync(one).equals(readFileSync(other));
}

/** A group of files that both folders have, with other contents. */
export interface Clash {
  readonly source: string;
  readonly group: string;
  /** The name under which the source's were copied. */
  readonly aside: string;
}

export class Copier {
  readonly clashes: Clash[] = [];
  private readonly copies: string[] = [];

  constructor(private readonly target: string) {}

  /** Nothing in the target is written over. @returns the names in `source` of which the target now has a copy */
  copyFrom(source: string): string[] {
    const names = namesIn(source).filter((name) => !isSame(join(source, name), join(this.target, name)));
    for (const group of new Set(names.map(groupOf))) this.copyGroup(source, group);
    return names;
  }

  /** The originals will go on changing, and a copy that stayed would then count before them. */
  undo(): void {
    for (const path of this.copies) attempt(() => remove(path));
  }

  private copyGroup(source: string, group: string): void {
    const filesIn = (folder: string): string[] =>
      filesOf(
        folder,
        namesIn(folder).filter((name) => groupOf(name) === group),
      );
    const differs = (file: string): boolean => !isEqual(join(source, file), join(this.target, file));
    const files = filesIn(source);
    // After a move that was cut off, one folder has a part of what the other has.
    const clashes = files.some(differs) && filesIn(this.target).some(differs);
    const name = clashes ? `${group}.set-aside-${lastChange(source, files)}` : group;
    if (clashes) this.clashes.push({ source, group, aside: name });
    for (const file of files) {
      const copy = join(this.target, name + file.slice(group.length));
      if (existsSync(copy)) continue;
      put(copy, readFileSync(join(source, file)));
      this.copies.push(copy);
    }
  }
}

/** Files that come back at each start, as from a container's image, are so set aside only once. */
function lastChange(folder: string, files: readonly string[]): number {
  return Math.floor(Math.max(...files.map((file) => statSync(join(folder, file)).mtimeMs)));
}
