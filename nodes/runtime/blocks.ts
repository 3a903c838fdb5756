import { join } from "node:path";
import type { NodeAPI } from "node-red";
import { isRecord } from "../../lib/base/fields";
import { stateFileName } from "../../lib/store/folder/names";
import type { StatePaths } from "../../lib/store/stored-state";
import type { BlocksApi, FlowIndex } from "../../lib/plant/blocks-api";
import { isReadOnly, runtimeOf, runtimeSetting } from "./runtime";
import { stateFolderOf } from "./state-folder";

function indexFlows(RED: NodeAPI): FlowIndex {
  const types = new Map<string, string>();
  RED.nodes.eachNode(({ id, type }) => void types.set(id, type));
  return { edited: runtimeOf(RED).edited, types };
}

/** Node-RED remembers the last project even after Projects have been switched off. */
function activeProject(RED: NodeAPI): string | undefined {
  const { editorTheme } = RED.settings as { editorTheme?: { projects?: { enabled?: unknown } } };
  const projects = editorTheme?.projects?.enabled === true && runtimeSetting(RED, "projects");
  return isRecord(projects) && typeof projects.activeProject === "string" ? projects.activeProject : undefined;
}

function statePaths(RED: NodeAPI): StatePaths | undefined {
  const folder = stateFolderOf(RED);
  if (!folder) return undefined;
  return {
    own: join(folder.path, stateFileName(activeProject(RED))),
    common: join(folder.path, stateFileName()),
    readOnly: isReadOnly(RED),
    outdated: folder.outdated,
  };
}

/** The blocks of this process. */
export function blocksOf(RED: NodeAPI): BlocksApi {
  const { blocks } = runtimeOf(RED).plant;
  blocks.open({ paths: () => statePaths(RED), flows: () => indexFlows(RED) });
  return blocks;
}
