// The nodes that name one physical module, and the settings that they share.
import type { Model } from "../../../lib/devices/model";
import { sharedValues } from "../../../lib/flows/device-values";
import { moduleKey } from "../../../lib/flows/devices";
import { withRecord } from "../records";
import { flowNodes, isEnabled, type EditorNode, type Values } from "../red";

export { sharedDefaults, sharedValues } from "../../../lib/flows/device-values";

/** The other nodes, of any type in `types`, at the bus and address that `values` name. */
export function neighbours(types: readonly string[], values: Readonly<Values>, node: EditorNode): EditorNode[] {
  const key = moduleKey(values, node);
  if (key === undefined) return [];
  return flowNodes().filter(
    (other) =>
      other.id !== node.id && other.bus === values.bus && types.includes(other.type) && moduleKey(other, other) === key,
  );
}

/** The other nodes of the module, those that run first. */
export function siblingsOf(values: Readonly<Values>, node: EditorNode): EditorNode[] {
  return neighbours([node.type], values, node).sort((a, b) => Number(isEnabled(b)) - Number(isEnabled(a)));
}

/** The module's properties as the runtime would merge them for this node: its own, the record's and other nodes'. */
export function inForce(model: Model, values: Readonly<Values>, node: EditorNode): Values {
  return sharedValues(model, [withRecord(model, values), ...siblingsOf(values, node).filter(isEnabled)]);
}
