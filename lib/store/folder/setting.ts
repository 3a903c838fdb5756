// Reads `rs485Io` of Node-RED's settings, and the variable that stands in for its `stateDir`.
import { relative, resolve, sep } from "node:path";
import { isRecord } from "../../base/fields";
import type { Notice } from "../../base/notice";
import type { Text } from "../../base/text";
import { badPath, badSettings, unknownKey, variableWins } from "./messages";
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

function settingOf(settings: unknown, userDir: string, say: (notice: Notice) => void): Wanted | undefined {
  if (settings === undefined) return undefined;
  if (!isRecord(settings)) return badSettings(settings);
  const { stateDir, ...others } = settings;
  for (const key of Object.keys(others)) say({ level: "error", text: unknownKey(key) });
  return stateDir === undefined ? undefined : folderOf("rs485Io.stateDir", stateDir, userDir);
}

export function readStateDir(
  settings: unknown,
  variable: string | undefined,
  userDir: string,
  say: (notice: Notice) => void,
): Wanted {
  const setting = settingOf(settings, userDir, say);
  if (!variable) return setting ?? userDir;
  const wanted = folderOf(VARIABLE, variable, userDir);
  if (setting !== undefined && setting !== wanted) say({ level: "warn", text: variableWins(VARIABLE) });
  return wanted;
}
