// Reads a step of Node-RED's history, and does for the modules' settings what that step calls for.
import { isBlank, isRecord } from "../../../lib/base/fields";
import { modelOf } from "../../../lib/devices";
import { textOf, valueAt } from "../../../lib/flows/values";
import { joinLastStep } from "../after-edit";
import { keepingDeployLit } from "../history";
import { RED, type EditorNode, type HistoryEvent, type Values } from "../red";
import { announce } from "./clashes";
import { EditorFlows } from "./editor-flows";
import { afterStep, type CutOff, type Step } from "./steps";

const listIn = <T>(value: unknown): T[] => (Array.isArray(value) ? (value as T[]) : []);
const present = (id: unknown): EditorNode | undefined => RED.nodes.node(textOf(id)) ?? undefined;

const partsOf = (event: HistoryEvent): HistoryEvent[] =>
  event.t === "multi" ? listIn<HistoryEvent>(event.events).flatMap(partsOf) : [event];

/** By a node's id, the values that it had before this part of a step. */
function earlierValues({ t, node, changes }: HistoryEvent): [id: unknown, values: unknown][] {
  if (!isRecord(changes)) return [];
  return t === "delete" ? Object.entries(changes) : [[valueAt(node, "id"), changes]];
}

function stepOf(parts: readonly HistoryEvent[]): Step {
  const nodesIn = <T>(t: string): T[] => parts.flatMap((part) => (part.t === t ? listIn<T>(part.nodes) : []));
  const removed = nodesIn<EditorNode>("delete");
  const rescoped = parts.flatMap(({ node, changes }) =>
    isRecord(changes) && "z" in changes ? (node as EditorNode) : [],
  );
  const configs = new Map<unknown, EditorNode>([...removed, ...rescoped].map((node) => [node.id, node]));
  const cutOff = (key: string): CutOff[] =>
    parts.flatMap(earlierValues).flatMap(([id, values]) => {
      const node = present(id);
      const config = configs.get(valueAt(values, key));
      return node && config && isBlank(node[key]) ? { node, config } : [];
    });
  const replaced = parts.flatMap(({ t, complete, config }) =>
    t === "replace" && !complete ? listIn<Values>(config) : [],
  );
  return {
    added: nodesIn<string>("add").flatMap((id) => present(id) ?? []),
    removed,
    lostBus: cutOff("bus"),
    lostSettings: cutOff("moduleSettings"),
    replaced,
    // Copy station and the I/O list add tabs too, but their steps have no list of subflows.
    restoresTab: parts.some(
      ({ t, workspaces, subflows }) => t === "add" && listIn(workspaces).length > 0 && Array.isArray(subflows),
    ),
  };
}

export function keepSettingsAfter(edit: HistoryEvent): void {
  const flows = new EditorFlows();
  const parts = partsOf(edit);
  // Node-RED has made that step itself, from the events of a module's panel.
  if (edit.t === "multi" && parts.some(({ node }) => isRecord(node) && modelOf(node))) keepingDeployLit(edit);
  announce(afterStep(flows, stepOf(parts)));
  joinLastStep(flows.events);
}
