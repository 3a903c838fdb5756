import { join } from "node:path";
import type { NodeAPI } from "node-red";
import { isRecord } from "../../lib/base/fields";
import type { StatePaths } from "../../lib/store/stored-state";
import type { BlocksApi, FlowIndex } from "../../lib/plant/blocks-api";
import { isReadOnly, runtimeOf, runtimeSetting } from "./runtime";

const STATE_FILE = "rs485-io-state";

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

/** Each project has a file of its own, because a clone has the same node ids. */
function statePaths(RED: NodeAPI): StatePaths | undefined {
  const [{ userDir }, project] = [RED.settings, activeProject(RED)];
  if (!userDir) return undefined;
  const common = join(userDir, `${STATE_FILE}.json`);
  const own = project ? join(userDir, `${STATE_FILE}.${encodeURIComponent(project)}.json`) : common;
  return { own, common, readOnly: isReadOnly(RED) };
}

/** The blocks of this process. */
export function blocksOf(RED: NodeAPI): BlocksApi {
  const { blocks } = runtimeOf(RED).plant;
  blocks.open({ paths: () => statePaths(RED), flows: () => indexFlows(RED) });
  return blocks;
}
