import { join } from "node:path";
import type { NodeAPI } from "node-red";
import { Control, type FlowIndex } from "../../lib/plant/control";
import type { Plant } from "../../lib/plant/plant";
import { runtimeOf } from "./runtime";

const STATE_FILE = "rs485-io-state.json";

const controls = new WeakMap<Plant, Control>();

/** A node inside a subflow runs as `<id of the instance>-<its own id>`. */
function indexFlows(RED: NodeAPI): FlowIndex {
  const types = new Map<string, string>();
  RED.nodes.eachNode(({ id, type }) => void types.set(id, type));
  const idsOf = (test: (type: string) => boolean): string[] => [...types].filter(([, type]) => test(type)).map(([id]) => id);
  const instances = idsOf((type) => type.startsWith("subflow:"));
  return {
    controlIds: idsOf((type) => type === "io-interlock" || type === "io-alarm"),
    has: (id) => types.has(id) || instances.some((instance) => id.startsWith(`${instance}-`)),
  };
}

/** The alarms and interlocks of this process. */
export function controlOf(RED: NodeAPI): Control {
  const { plant } = runtimeOf(RED);
  const { userDir } = RED.settings;
  const control = controls.get(plant) ?? new Control(plant, userDir ? join(userDir, STATE_FILE) : undefined, () => indexFlows(RED));
  controls.set(plant, control);
  return control;
}
