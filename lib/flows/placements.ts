// Where each node would run after a deploy. A node in a subflow runs once for each instance, with that one's variables.
import { isRecord, isVariable } from "../base/fields";
import { groupBy } from "../base/group-by";
import type { Scope, Station } from "../tags/names";
import { stationsOf } from "../tags/stations";
import type { FlowNode, Values } from "./node";
import { reachOf } from "./tag-uses";
import { textOf } from "./values";

export interface FlowStation extends Station {
  /** The tab or the subflow that holds its nodes. */
  readonly flow: string;
  /** False for a disabled tab, and for a subflow with no instance. Other stations cannot name their tags. */
  readonly runs: boolean;
}

export interface Placement {
  readonly station: FlowStation;
  /** The node in the flows. */
  readonly source: FlowNode;
  /** The same, with the values of the variables that the flows define. */
  readonly node: FlowNode;
}

/** Where a node uses its names. */
export interface FlowScope extends Scope {
  readonly station: FlowStation;
}

export const scopeOf = ({ station, node }: Placement): FlowScope => ({ station, reach: reachOf(node) });

/** A node's id at run time, which in a subflow begins with its instance's. */
export const runtimeIdOf = ({ station, node }: Placement): string =>
  station.id === station.flow ? node.id : `${station.id}-${node.id}`;

type Variables = (name: string) => unknown;

const INSTANCE = "subflow:";
const nameIn = (variable: unknown): string =>
  textOf(variable)
    .trim()
    .replace(/^\$[{(](.*)[})]$/, "$1");

/** The variables that a tab, group, subflow or instance defines, in front of those around it. */
function within(outer: Variables, ...holders: (Readonly<Values> | undefined)[]): Variables {
  const defined = holders.flatMap((holder) => (Array.isArray(holder?.env) ? holder.env.filter(isRecord) : []));
  if (defined.length === 0) return outer;
  return (name) => {
    const entry = defined.find((other) => other.name === name);
    if (!entry) return outer(name);
    if (entry.type === "env" || isVariable(entry.value)) return outer(nameIn(entry.value));
    // Only the runtime can work out an expression or a credential.
    return entry.type === "jsonata" || entry.type === "cred" ? undefined : entry.value;
  };
}

function resolved(value: unknown, variables: Variables): unknown {
  if (isVariable(value)) return variables(nameIn(value)) ?? value;
  if (typeof value !== "object" || value === null) return value;
  const parts = Object.entries(value).map(([key, part]) => [key, resolved(part, variables)] as const);
  if (parts.every(([key, part]) => part === (value as Values)[key])) return value;
  return Array.isArray(value) ? parts.map(([, part]) => part) : Object.fromEntries(parts);
}

const globalVariables = (flows: readonly FlowNode[]): Variables =>
  within(() => undefined, ...flows.filter(({ type }) => type === "global-config"));

/** @returns a function that gives a value as a config node on all flows would have it */
export function globalFilling(flows: readonly FlowNode[]): (value: unknown) => unknown {
  const variables = globalVariables(flows);
  return (value) => resolved(value, variables);
}

/** @returns whether a value is a variable that a subflow or an instance defines */
export function instanceVariables(flows: readonly FlowNode[]): (variable: unknown) => boolean {
  const entries = flows.flatMap(({ type, env }): unknown[] =>
    type.startsWith("subflow") && Array.isArray(env) ? env : [],
  );
  const names = new Set(entries.filter(isRecord).map(({ name }) => name));
  return (variable) => isVariable(variable) && names.has(nameIn(variable));
}

/**
 * @param flows every tab, subflow, group, config node and node, in the order of the flows
 * @param keysOf the properties of a node that is to be placed; undefined for any other
 */
export function placeNodes(
  flows: readonly FlowNode[],
  keysOf: (node: FlowNode) => readonly string[] | undefined,
): Placement[] {
  const byId = new Map(flows.map((node) => [node.id, node]));
  const children = groupBy(flows, ({ z }) => z);
  const subflowOf = ({ type }: FlowNode): FlowNode | undefined =>
    type.startsWith(INSTANCE) ? byId.get(type.slice(INSTANCE.length)) : undefined;
  const inGroups = (outer: Variables, { g }: FlowNode): Variables => {
    const group = byId.get(g ?? "");
    return group ? within(inGroups(outer, group), group) : outer;
  };
  const stationNamed = stationsOf(flows);

  const placements: Placement[] = [];
  const visited = new Set<string>();
  const visit = (station: FlowStation, outer: Variables, around: readonly string[]): void => {
    visited.add(station.flow);
    for (const source of children.get(station.flow) ?? []) {
      const variables = inGroups(outer, source);
      const subflow = subflowOf(source);
      if (subflow && station.runs && !source.d && !around.includes(subflow.id)) {
        const id = around.length > 0 ? `${station.id}-${source.id}` : source.id;
        const inner = { ...stationNamed(id), flow: subflow.id, runs: true };
        visit(inner, within(variables, source, subflow), [...around, subflow.id]);
      }
      const keys = keysOf(source);
      if (!keys) continue;
      const changes = keys
        .map((key) => [key, resolved(source[key], variables)] as const)
        .filter(([key, value]) => value !== source[key]);
      const asItIs = changes.length === 0 && around.length === 0;
      placements.push({ station, source, node: asItIs ? source : { ...source, ...Object.fromEntries(changes) } });
    }
  };

  const global = globalVariables(flows);
  for (const tab of flows.filter(({ type }) => type === "tab"))
    visit({ ...stationNamed(tab.id), flow: tab.id, runs: !tab.disabled }, within(global, tab), []);
  for (const subflow of flows.filter(({ type, id }) => type === "subflow" && !visited.has(id))) {
    const { id, name } = subflow;
    visit({ id, name: textOf(name), flow: id, runs: false }, within(global, subflow), [id]);
  }
  return placements;
}
