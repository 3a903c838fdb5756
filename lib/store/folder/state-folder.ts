// Decides at a start which folder holds the stored state, the journal and the history, and moves them to the one that is wanted.
import { randomUUID } from "node:crypto";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Notice } from "../../base/notice";
import type { Text } from "../../base/text";
import { attempt } from "../disk-errors";
import { markOf } from "../file-replacer";
import { Copier, namesIn } from "./copier";
import { isSame, put, remove } from "./disk";
import {
  cannotMove,
  keptIn,
  leftBehind,
  moved,
  notAsLeft,
  noteFailed,
  otherFiles,
  setAside,
  staysIn,
} from "./messages";
import { groupOf, isStateGroup, stateFileName } from "./names";
import { labelPath, notePath, readLabel, readNote, writeLabel, writeNote, type Note } from "./note";
import type { Wanted } from "./setting";

export interface FolderHost {
  readonly userDir: string;
  readonly readOnly: boolean;
  /** The names of Node-RED's projects. */
  projects(): readonly string[];
  say(notice: Notice): void;
}

export interface StateFolder {
  readonly path: string;
  /** Its state may lack a latch, and no mark on the disk could be made to say so. */
  readonly outdated: boolean;
}

/** It never throws. If the files cannot be moved, they are used where they are. */
export function chooseFolder(wanted: Wanted, host: FolderHost): StateFolder {
  const note = readNote(host.userDir);
  if (!note && wanted === host.userDir) return { path: wanted, outdated: false };
  return new FolderChoice(wanted, note, host).run();
}

function statesIn(folder: string): string[] {
  try {
    return namesIn(folder).map(groupOf).filter(isStateGroup);
  } catch {
    return [];
  }
}

function distinct(folders: readonly (string | undefined)[]): string[] {
  const named = folders.filter((folder) => folder !== undefined);
  return named.filter((folder, index) => named.findIndex((other) => isSame(folder, other)) === index);
}

class FolderChoice {
  /** Where files may be, the wanted folder first. */
  private readonly folders: string[];
  /** The files of the last run are in none of them. */
  private readonly missing: boolean;

  constructor(
    private readonly wanted: Wanted,
    private readonly note: Note | undefined,
    private readonly host: FolderHost,
  ) {
    this.folders = distinct([typeof wanted === "string" ? wanted : undefined, note?.folder, host.userDir]);
    const isNoted = (folder: string): boolean => note?.id !== undefined && readLabel(folder).id === note.id;
    this.missing = note !== undefined && !this.folders.some(isNoted);
  }

  run(): StateFolder {
    const { wanted, host } = this;
    if (this.missing) host.say({ level: "error", text: this.whyMissing() });
    if (typeof wanted !== "string") return this.stay(wanted);
    if (host.readOnly) return this.stay();
    const copier = new Copier(wanted);
    const error = attempt(() => this.moveTo(wanted, copier));
    if (error === undefined) return { path: wanted, outdated: false };
    copier.undo();
    return this.stay(cannotMove(wanted, error));
  }

  private whyMissing(): Text {
    const folder = this.note?.folder;
    return folder && statesIn(folder).length > 0 ? otherFiles(folder) : notAsLeft(notePath(this.host.userDir), folder);
  }

  /** A crash at any step leaves a state from which the next start can finish. It throws only before it deletes. */
  private moveTo(target: string, copier: Copier): void {
    const { userDir, say } = this.host;
    mkdirSync(target, { recursive: true });
    const sources = this.folders.slice(1).map((folder) => ({ folder, names: copier.copyFrom(folder) }));
    const clashing = copier.clashes.map(({ group }) => group).filter(isStateGroup);
    this.mark(target, this.missing ? this.allStates(target) : clashing);
    // With a new id, the missing volume is known to be out of date when it comes back.
    const id = (this.missing ? undefined : (this.note?.id ?? readLabel(target).id)) ?? randomUUID();
    const home = isSame(target, userDir);
    if (!home) writeLabel(target, { id, userDir });

    const updateNote = (): void => (home ? remove(notePath(userDir)) : writeNote(userDir, target, id));
    attempt(updateNote);
    for (const { folder, names } of sources) this.clear(folder, names, target);
    // A user directory that was full has room now.
    const noteError = attempt(updateNote);
    if (noteError) say({ level: "warn", text: noteFailed(notePath(userDir), noteError) });
    if (!home) say({ level: "info", text: keptIn(target) });
    for (const { source, group, aside } of copier.clashes)
      say({ level: "error", text: setAside(join(source, group), join(target, group), join(target, aside)) });
  }

  private clear(source: string, names: readonly string[], target: string): void {
    const { userDir, say } = this.host;
    if (names.length > 0) say({ level: "info", text: moved(source, target) });
    // A copy of a user directory has the original's note. The original may be running on these files.
    const owner = readLabel(source).userDir ?? userDir;
    if (source !== userDir && !isSame(owner, userDir)) return;
    const error = attempt(() => [...names.map((name) => join(source, name)), labelPath(source)].forEach(remove));
    if (error && names.length > 0) say({ level: "error", text: leftBehind(source, error) });
  }

  /** @param why what is wrong with the wanted folder, which may then hold a state that cannot be seen */
  private stay(why?: Text): StateFolder {
    const { userDir, readOnly, say } = this.host;
    const holders = this.folders.filter((folder) => statesIn(folder).length > 0);
    const path = holders[0] ?? (this.missing ? undefined : this.note?.folder) ?? userDir;
    if (why) say({ level: "error", text: staysIn(why, path) });
    const inDoubt = this.missing || holders.length > 1 || (holders.length === 0 && why !== undefined);
    if (!inDoubt || readOnly) return { path, outdated: inDoubt };
    const error = attempt(() => this.mark(path, this.allStates(path)));
    return { path, outdated: error !== undefined };
  }

  private allStates(folder: string): string[] {
    return [stateFileName(), ...this.host.projects().map(stateFileName), ...statesIn(folder)];
  }

  private mark(folder: string, states: readonly string[]): void {
    for (const name of new Set(states)) put(markOf(join(folder, name)), "");
  }
}
