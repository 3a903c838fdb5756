// What a deploy would find wrong with a saved node, beyond what its panel can see in its own values.
import { isBlank, isVariable, type Problem } from "../../lib/base/fields";
import type { Text } from "../../lib/base/text";
import type { Placement } from "../../lib/flows";
import { faultsOf, type FlowFault } from "../../lib/flows/faults";
import { textOf, variablesIn } from "../../lib/flows/values";
import { isEnabled, RED, type EditorNode, type Values } from "./red";
import { flowVariables, tagIndex } from "./tags";

export interface DeployProblem {
  readonly text: Text;
  /** The id of the station, if it is an instance of a subflow and is at fault in place of the node. */
  readonly instance?: string;
}

const NO_SUCH_BUS: Text = {
  en: "The bus is missing or disabled. Choose a bus, or enable it.",
  zh: "总线缺失或已禁用。请选择总线，或将其启用。",
};

/** The node with its variables filled in, wherever it would run. */
function filledIn(node: EditorNode, keys: readonly string[]): readonly Placement[] {
  const values = Object.fromEntries([...keys, "g"].map((key) => [key, node[key]]));
  if (variablesIn(values).length === 0) return [];
  // A block's check looks for its tags, and only the index's own placements say in which instance.
  const indexed = tagIndex().placementsOf(node.id);
  const placements = indexed.length > 0 ? indexed : flowVariables().fillIn(values);
  return placements.filter(({ station }) => station.runs);
}

/** Node-RED itself marks a node whose `bus` is the id of nothing. */
function lacksBus({ source, node }: Pick<Placement, "source" | "node">): boolean {
  if (isBlank(node.bus) || isVariable(node.bus)) return false;
  if (tagIndex().configs.running("rs485-bus", node.bus, { source, node })) return false;
  return isVariable(source.bus) || Boolean(RED.nodes.node(textOf(node.bus)));
}

function whoseFault({ at: { station }, text, fromVariable }: FlowFault): DeployProblem {
  return fromVariable && station.id !== station.flow ? { text, instance: station.id } : { text };
}

/**
 * @param keys the node's properties
 * @param check what its panel would mark in such values
 */
export function deployProblems(
  node: EditorNode,
  keys: readonly string[],
  check: (values: Readonly<Values>) => readonly Problem[],
): DeployProblem[] {
  if (!isEnabled(node)) return [];
  const ofVariables = filledIn(node, keys).flatMap((at) => {
    const texts = check(at.node).map(({ text }) => text);
    if (isVariable(node.bus) && lacksBus(at)) texts.push(NO_SUCH_BUS);
    return texts.map((text) => ({ at, text, fromVariable: true }));
  });
  return [
    ...(!isVariable(node.bus) && lacksBus({ source: node, node }) ? [{ text: NO_SUCH_BUS }] : []),
    ...[...ofVariables, ...faultsOf(tagIndex(), node.id)].map(whoseFault),
  ];
}
