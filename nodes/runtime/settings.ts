// What the package reads of Node-RED's settings.
import { resolve } from "node:path";
import type { NodeAPI } from "node-red";
import type { Clock } from "../../lib/base/clock";
import { isRecord } from "../../lib/base/fields";
import type { Connect } from "../../lib/link/link";
import { inOwnProcess } from "../../lib/link/own-process";
import type * as SameProcess from "../../lib/link/same-process";
import type { Ways } from "../../lib/link/supervisor";
import type { Storage } from "../../lib/plant/protocol";
import { readSettings, VARIABLE, type Settings } from "../../lib/store/folder/setting";
import { logNotice, serverLanguage } from "./log";

/** One of the settings that Node-RED keeps for itself. It throws where it has no storage for them. */
export function runtimeSetting(RED: NodeAPI, name: string): unknown {
  try {
    return (RED.settings as unknown as { get(name: string): unknown }).get(name);
  } catch {
    return undefined;
  }
}

/** Node-RED remembers the last project even after Projects have been switched off. */
export function activeProject(RED: NodeAPI): string | undefined {
  const { editorTheme } = RED.settings as { editorTheme?: { projects?: { enabled?: unknown } } };
  const projects = editorTheme?.projects?.enabled === true && runtimeSetting(RED, "projects");
  return isRecord(projects) && typeof projects.activeProject === "string" ? projects.activeProject : undefined;
}

/** `rs485Io`. It is read when a plant is first needed, and its mistakes are logged then. */
export class PackageSettings {
  readonly ways: Ways;
  private settings: Settings | undefined;

  constructor(
    private readonly RED: NodeAPI,
    clock: Clock,
  ) {
    // The plant's code is loaded only if it is to run here, which spares Node-RED's memory.
    const sameProcess: Connect = (listener) =>
      (module.require("../../lib/link/same-process") as typeof SameProcess).inSameProcess(clock, listener);
    const preferred: Connect = (listener) =>
      this.read().ownProcess ? inOwnProcess(listener, serverLanguage(RED), this.userDir) : sameProcess(listener);
    this.ways = { preferred, sameProcess };
  }

  storage(): Storage {
    const { RED, userDir } = this;
    return {
      folders: userDir ? { userDir, wanted: this.read().stateDir } : undefined,
      readOnly: (RED.settings as { readOnly?: unknown }).readOnly === true,
      project: activeProject(RED),
    };
  }

  /** Empty where there is none. */
  private get userDir(): string {
    const { userDir } = this.RED.settings;
    return userDir ? resolve(userDir) : "";
  }

  private read(): Settings {
    const { RED } = this;
    const { rs485Io } = RED.settings as { rs485Io?: unknown };
    return (this.settings ??= readSettings(rs485Io, process.env[VARIABLE], this.userDir, (notice) =>
      logNotice(RED, notice),
    ));
  }
}
