import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import type { NodeAPI } from "node-red";
import type { Notice } from "../../lib/base/notice";
import { readStateDir, VARIABLE } from "../../lib/store/folder/setting";
import { chooseFolder, type StateFolder } from "../../lib/store/folder/state-folder";
import { isReadOnly, logNotice, runtimeOf, type Runtime } from "./runtime";

const chosen = new WeakMap<Runtime, StateFolder>();

function projectsIn(userDir: string): string[] {
  try {
    return readdirSync(join(userDir, "projects")).filter((name) => !name.startsWith("."));
  } catch {
    return [];
  }
}

function choose(RED: NodeAPI, userDir: string): StateFolder {
  const say = (notice: Notice): void => logNotice(RED, notice);
  const { rs485Io } = RED.settings as { rs485Io?: unknown };
  const wanted = readStateDir(rs485Io, process.env[VARIABLE], userDir, say);
  return chooseFolder(wanted, { userDir, readOnly: isReadOnly(RED), projects: () => projectsIn(userDir), say });
}

/** The folder of the stored state and the journal. The first call moves their files, if another has been named. */
export function stateFolderOf(RED: NodeAPI): StateFolder | undefined {
  const { userDir } = RED.settings;
  if (!userDir) return undefined;
  const runtime = runtimeOf(RED);
  const folder = chosen.get(runtime) ?? choose(RED, resolve(userDir));
  chosen.set(runtime, folder);
  return folder;
}
