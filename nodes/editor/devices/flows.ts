// What the code in this folder needs of the editor. The tests give it plain flows in its place.
import type { EditorNode, Values } from "../red";

export interface Flows {
  /** The modules' nodes, on the tabs and in the subflows. */
  nodes(): readonly EditorNode[];
  configs(): readonly EditorNode[];
  config(id: unknown): EditorNode | undefined;
  isSubflow(id: string | undefined): boolean;
  isEnabled(node: EditorNode): boolean;
  isLocked(node: EditorNode): boolean;
  /** Whether it has never been deployed. */
  isNew(node: EditorNode): boolean;
  /** Whether the value is or holds a variable of the node's tab, group or subflow. A config node would not see that. */
  isLocal(value: unknown, node: EditorNode): boolean;
  /** The `bus` and `address` with their variables filled in: in a subflow, once for each instance. */
  placesOf(place: Readonly<Values>): readonly Readonly<Values>[];
  /** Leaves a node on a locked flow as it is. */
  edit(node: EditorNode, values: Readonly<Values>): void;
  /** @returns the id of the new config node */
  addConfig(values: Readonly<Values>): string;
  removeConfig(node: EditorNode): void;
}
