// Nodes of any type, in words.
import { quote, type Text } from "../base/text";
import type { FlowNode } from "../flows";
import { textOf } from "../flows/values";

const MOST_NAMED = 6;

export function label(node: FlowNode): string {
  const name = textOf(node.name || node.label || node.channel || node.topic).trim();
  const type = node.type.startsWith("subflow:") ? "subflow" : node.type;
  return name ? `${type} ${quote(name)}` : type;
}

export function listed(nodes: readonly FlowNode[]): Text {
  const labels = [...new Set(nodes.map(label))];
  const shown = [...labels.slice(0, MOST_NAMED), ...(labels.length > MOST_NAMED ? ["…"] : [])];
  return { en: shown.join(", "), zh: shown.join("、") };
}
