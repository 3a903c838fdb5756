// Node-RED has no hook for a paste, an import or a delete, and its events do not tell those from an undo. Each does end
// by adding a step to the history, so that is where the records follow, as part of the same step.
import { isBlank, isRecord } from "../../../lib/base/fields";
import { textOf } from "../../../lib/flows/values";
import { usersOf } from "../edits";
import { keepingDeployLit } from "../history";
import { RED, type EditorNode, type HistoryEvent, type Values } from "../red";
import { announce } from "./clashes";
import { EditorFlows } from "./flows";
import { MORE } from "./red";
import { afterStep, type Step } from "./steps";

const isBus = (node: unknown): boolean => isRecord(node) && node.type === "rs485-bus";
const listIn = <T>(value: unknown): T[] => (Array.isArray(value) ? (value as T[]) : []);
const present = (id: unknown): EditorNode | undefined => RED.nodes.node(textOf(id));

const partsOf = (event: HistoryEvent): HistoryEvent[] =>
  event.t === "multi" ? listIn<HistoryEvent>(event.events).flatMap(partsOf) : [event];

/** What the import that is under way did with buses. Only the import itself sees those that it leaves out. */
let imported: Step = {};

function watchImports(): void {
  const importNodes = MORE.nodes.import;
  /** An import that conflicts is tried again, without the nodes that the user has unticked. */
  let lastTried: Values[] = [];
  MORE.nodes.import = (given, options) => {
    const nodes = [given].flat().filter(isRecord);
    const choice = ({ id }: Values): string | undefined => options?.importMap?.[textOf(id)];
    const buses = [...nodes.filter(isBus), ...lastTried.filter((bus) => choice(bus) === "skip")];
    const existing = buses.filter(({ id }) => isBus(present(id)));
    const replaced = existing.filter((bus) => choice(bus) === "replace").flatMap(({ id }) => present(id) ?? []);
    lastTried = buses;
    const result = importNodes(given, options);
    const made = ({ id }: Values): EditorNode | undefined => result?.nodeMap?.[textOf(id)];
    imported = {
      replaced,
      skipped: existing.filter((bus) => choice(bus) !== "replace" && !made(bus)),
      // A bus that belongs to one flow is taken from a node that is pasted on another.
      orphans: nodes.flatMap((node) => {
        const copy = made(node);
        const bus = present(node.bus);
        return copy && bus && isBlank(copy.bus) ? [[present(copy.id) ?? copy, bus] as const] : [];
      }),
    };
    queueMicrotask(() => (imported = {}));
    return result;
  };
}

function stepOf(parts: readonly HistoryEvent[]): Step {
  const nodesIn = <T>(t: string): T[] => parts.flatMap((part) => (part.t === t ? listIn<T>(part.nodes) : []));
  const removed = nodesIn<EditorNode>("delete");
  const ofDeleted = removed.filter(isBus).flatMap((bus) => usersOf(bus).map((node) => [node, bus] as const));
  // Giving a bus to one flow takes it from the nodes of all others.
  const rescoped = parts.some(({ node, changes }) => isBus(node) && isRecord(changes) && "z" in changes);
  const ofRescoped = (rescoped ? parts : []).flatMap(({ node, changes }) => {
    const bus = isRecord(changes) && present(changes.bus);
    return bus ? [[node as EditorNode, bus] as const] : [];
  });
  return {
    ...imported,
    added: nodesIn<string>("add").flatMap((id) => present(id) ?? []),
    removed,
    orphans: [...(imported.orphans ?? []), ...ofDeleted, ...ofRescoped].filter(([node]) => present(node.id)),
  };
}

function watchHistory(): void {
  const { push } = MORE.history;
  MORE.history.push = (event) => {
    // An imported I/O list has seen to the records itself, and may have deleted one on purpose.
    const step = event.hasRecords ? {} : stepOf(partsOf(event));
    imported = {};
    const flows = new EditorFlows();
    const clashes = afterStep(flows, step);
    // Undo takes the added nodes away whole.
    const events = flows.events.filter(({ node }) => !step.added?.includes(node as EditorNode));
    const whole = events.length > 0 ? { t: "multi", events: [event, ...events], dirty: event.dirty } : event;
    push(whole.t === "multi" && partsOf(whole).some(({ node }) => isBus(node)) ? keepingDeployLit(whole) : whole);
    announce(clashes);
  };
}

/** Call it once. */
export function keepSettingsThroughEdits(): void {
  watchImports();
  watchHistory();
}
