// The config nodes that hold the modules' settings, as the editor and an import of a list make and find them.
import { NODE_MODELS } from "../devices";
import type { Model } from "../devices/model";
import { SETTINGS_TYPE, settingsIdOf } from "../io/device/stored-settings";
import { sharedDefaults, sharedValues } from "./device-values";
import type { FlowNode, Values } from "./node";

export { SETTINGS_TYPE, settingsIdOf };

export const isSettingsNode = ({ type }: FlowNode): boolean => type === SETTINGS_TYPE;

/** Every property that a settings node can have, for any model. */
export const SETTINGS_KEYS = [
  "model",
  "lastPlace",
  ...new Set(NODE_MODELS.flatMap((model) => Object.keys(sharedDefaults(model)))),
];

/** What a settings node holds. */
export const settingsValues = (model: Model, settings: Readonly<Values>): Values => ({
  model: model.name,
  ...sharedValues(model, [settings]),
});

/**
 * The settings node that the nodes of one module name. One that is there comes before one that is gone.
 * @param nodes those that would run come first
 */
export function namedAmong(nodes: readonly FlowNode[], isThere: (id: string) => boolean): string | undefined {
  const ids = nodes.flatMap((node) => settingsIdOf(node) ?? []);
  return ids.find(isThere) ?? ids[0];
}

/** The settings nodes that none of these nodes names. */
export function unusedAmong(settingsNodes: readonly FlowNode[], nodes: readonly FlowNode[]): FlowNode[] {
  const named = new Set(nodes.map(settingsIdOf));
  return settingsNodes.filter(({ id }) => !named.has(id));
}

/**
 * Among unused settings nodes, those that a module of this model has left at this place. The newest is last.
 * When a module's last node goes, the editor notes its `moduleKey` in `lastPlace`, which the runtime never reads. So
 * the next node finds the settings again, as after a mistyped address. And another editor who has changed them
 * meanwhile gets a conflict, where a merge would have lost that change.
 */
export const leftAt = (unused: readonly FlowNode[], model: Model, key: string | undefined): FlowNode[] =>
  unused.filter((node) => key !== undefined && node.lastPlace === key && node.model === model.name && !node.d);
