// Fills the variables that flows define into any values, such as those of an open panel.
import type { FlowNode, Values } from "./node";
import { placeNodes, type Placement } from "./placements";

const definesVariables = ({ type }: FlowNode): boolean =>
  ["tab", "group", "global-config"].includes(type) || type.startsWith("subflow");

/** It holds for the flows as they were when it was made. */
export class FlowVariables {
  private readonly scopes: readonly FlowNode[];
  private readonly known = new Map<string, Placement[]>();

  constructor(flows: readonly FlowNode[]) {
    this.scopes = flows.filter(definesVariables);
  }

  /**
   * The values as the runtime would have them: in a subflow, once for each instance.
   * @param values plain data, with the `z` and `g` of their node
   */
  fillIn(values: Readonly<Values>): readonly Placement[] {
    const key = JSON.stringify(values);
    const node: FlowNode = { id: "values", type: "", ...values };
    const placements =
      this.known.get(key) ??
      placeNodes([...this.scopes, node], (other) => (other === node ? Object.keys(values) : undefined));
    this.known.set(key, placements);
    return placements;
  }
}
