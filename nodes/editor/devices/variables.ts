// The variables that tabs, groups and subflows define, which a config node does not see.
import { isRecord } from "../../../lib/base/fields";
import { textOf, variablesIn } from "../../../lib/flows/values";
import { RED, type EditorNode, type Values } from "../red";

const nameIn = (variable: unknown): string => textOf(variable).trim().slice(2, -1);

/** The node's groups, from the innermost, and then its tab. */
function scopesOf(node: EditorNode): Readonly<Values>[] {
  const group = RED.nodes.group(node.g ?? "");
  return group ? [group, ...scopesOf(group)] : [RED.nodes.workspace(node.z ?? "") ?? {}];
}

function definition(name: string, scopes: readonly (Readonly<Values> | undefined)[]): Values | undefined {
  return scopes
    .flatMap((scope): unknown[] => (Array.isArray(scope?.env) ? scope.env : []))
    .filter(isRecord)
    .find((entry) => entry.name === name);
}

/** In a subflow every variable counts, since each instance and its tab may define it. */
export function isLocal(value: unknown, node: EditorNode): boolean {
  return variablesIn(value)
    .map(nameIn)
    .some(
      (name) => Boolean(RED.nodes.subflow(node.z ?? "") ?? definition(name, scopesOf(node))) || name.startsWith("NR_"),
    );
}
