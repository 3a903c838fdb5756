// Carries a plan out on plain flows.
import type { FlowNode } from "../flows";
import type { Plan } from "./plan-types";

export function applyPlan(
  flows: readonly FlowNode[],
  { add, edit, remove }: Pick<Plan, "add" | "edit" | "remove">,
): FlowNode[] {
  const edits = new Map(edit.map(({ id, values }) => [id, values]));
  const gone = new Set<unknown>(remove);
  const without = (ids: unknown): unknown =>
    Array.isArray(ids) ? ids.filter((id) => !gone.has(id)).map(without) : ids;
  const kept = flows
    .filter(({ id }) => !gone.has(id))
    .map((node) => ({
      ...node,
      ...edits.get(node.id),
      ...("wires" in node && { wires: without(node.wires) }),
      ...(node.type === "group" && { nodes: without(node.nodes) }),
    }));
  return [...kept, ...add];
}
