// Reads `rs485Io` of Node-RED's settings, and the variable that stands in for its `stateDir`.
import { relative, resolve, sep } from "node:path";
import { isRecord } from "../../base/fields";
import type { Notice } from "../../base/notice";
import type { Text } from "../../base/text";
import { badOwnProcess, badPath, badSettings, unknownKey, variableWins } from "./messages";
import { isOurs } from "./names";

export const VARIABLE = "RS485_IO_STATE_DIR";

/** The folder that the user wants, or what is wrong with how it was named. */
export type Wanted = string | Text;

function folderOf(name: string, value: unknown, userDir: string): Wanted {
  // Only a shell knows what a `~` stands for.
  if (typeof value !== "string" || /^(\s|~|$)|\s$|\0/.test(value)) return badPath(name, value);
  const folder = resolve(userDir, value);
  // It would be moved into itself.
  return relative(userDir, folder).split(sep).some(isOurs) ? badPath(name, value) : folder;
}

export interface Settings {
  readonly stateDir: Wanted;
  /** Whether the plant runs in a process of its own. */
  readonly ownProcess: boolean;
}

type Say = (notice: Notice) => void;

function givenIn(settings: unknown, userDir: string, say: Say): Partial<Settings> {
  if (settings === undefined) return {};
  if (!isRecord(settings)) return { stateDir: badSettings(settings) };
  const { stateDir, ownProcess = true, ...others } = settings;
  for (const key of Object.keys(others)) say({ level: "error", text: unknownKey(key) });
  if (typeof ownProcess !== "boolean") say({ level: "error", text: badOwnProcess(ownProcess) });
  return {
    stateDir: stateDir === undefined ? undefined : folderOf("rs485Io.stateDir", stateDir, userDir),
    ownProcess: ownProcess !== false,
  };
}

export function readSettings(settings: unknown, variable: string | undefined, userDir: string, say: Say): Settings {
  const { stateDir, ownProcess = true } = givenIn(settings, userDir, say);
  if (!variable) return { stateDir: stateDir ?? userDir, ownProcess };
  const wanted = folderOf(VARIABLE, variable, userDir);
  if (stateDir !== undefined && stateDir !== wanted) say({ level: "warn", text: variableWins(VARIABLE) });
  return { stateDir: wanted, ownProcess };
}
