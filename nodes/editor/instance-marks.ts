// Marks the instance of a subflow that gives a bad value to a node within. Node-RED would mark all instances, or none.
import { groupBy } from "../../lib/base/group-by";
import type { DeployProblem } from "./deploy-problems";
import { say } from "./language";
import { flowNodes, RED } from "./red";

/** By the id of the node within. */
const problems = new Map<string, readonly DeployProblem[]>();
let marked = new Set<string>();

export function noteInstanceProblems(nodeId: string, found: readonly DeployProblem[]): void {
  const ofInstances = found.filter(({ instance }) => instance !== undefined);
  if (ofInstances.length > 0) problems.set(nodeId, ofInstances);
  else problems.delete(nodeId);
}

/** Call it when all nodes have been checked. Node-RED takes the mark away whenever it checks the instance itself. */
export function markInstances(): void {
  for (const id of problems.keys()) if (!RED.nodes.node(id)) problems.delete(id);
  const byStation = [...groupBy([...problems.values()].flat(), ({ instance = "" }) => instance)];
  const wasMarked = marked;
  marked = new Set();
  for (const node of flowNodes().filter(({ type }) => type.startsWith("subflow:"))) {
    // The id of an instance within an instance begins with that of the outer one.
    const own = byStation.flatMap(([station, found]) => (`${station}-`.startsWith(`${node.id}-`) ? found : []));
    if (own.length === 0 && !wasMarked.has(node.id)) continue;
    RED.editor.validateNode(node);
    node.dirty = true;
    if (own.length === 0) continue;
    marked.add(node.id);
    node.valid = false;
    node.validationErrors = [...new Set([...(node.validationErrors ?? []), ...own.map(({ text }) => say(text))])];
  }
}
