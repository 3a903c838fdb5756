// Node-RED shows a packaged subflow only to the nodes that run inside it, and does not document how.
import type { Node } from "node-red";
import type { FlowNode, PackagedSubflow } from "../../lib/tags/stations";

interface Definition extends FlowNode {
  readonly nodes?: Readonly<Record<string, FlowNode>>;
  readonly subflows?: Readonly<Record<string, Definition>>;
}

interface RunningFlow {
  readonly parent?: RunningFlow;
  /** Set in an instance of a packaged subflow. */
  readonly subflowType?: string;
  readonly subflowDef?: Definition;
}

/** Leaves out a node's settings, which say nothing of stations. */
export const outlineOf = ({ id, type, z, name, label }: FlowNode): FlowNode => ({ id, type, z, name, label });

function nodesIn({ nodes = {}, subflows = {} }: Definition): FlowNode[] {
  return [...Object.values(nodes), ...Object.values(subflows).flatMap((subflow) => [subflow, ...nodesIn(subflow)])];
}

/** The packaged subflows that a node runs in, each with its node type. */
export function packagedAround(node: Node): [type: string, subflow: PackagedSubflow][] {
  const found: [string, PackagedSubflow][] = [];
  for (let flow = (node as { _flow?: RunningFlow })._flow; flow; flow = flow.parent) {
    const { subflowType: type, subflowDef: definition } = flow;
    if (type === undefined || !definition) continue;
    // As in the palette, its type stands in for a missing name.
    const name = (typeof definition.name === "string" && definition.name) || type;
    found.push([type, { name, nodes: nodesIn(definition).map(outlineOf) }]);
  }
  return found;
}
