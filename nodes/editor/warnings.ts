// What works but is probably not meant. It gets a yellow badge on the canvas, and does not hold up a deploy.
import type { Problem } from "../../lib/base/fields";
import { textOf } from "../../lib/flows/values";
import { say } from "./language";
import { isEnabled, RED, type EditorNode, type Values } from "./red";

export type Marks = (values: Readonly<Values>, node: EditorNode) => readonly Problem[];

/** By node type. */
export const markSources = new Map<string, Marks>();

/** The badge's text, by node id. */
const badges = new Map<string, string>();

export function warningsOf(values: Readonly<Values>, node: EditorNode): Problem[] {
  return (markSources.get(node.type)?.(values, node) ?? []).filter(({ warning }) => warning);
}

/** A bus is not on the canvas, so its nodes show its warnings. */
export function refreshBadge(node: EditorNode): void {
  const bus = RED.nodes.node(textOf(node.bus));
  const warnings = isEnabled(node) ? [...warningsOf(node, node), ...(bus ? warningsOf(bus, bus) : [])] : [];
  // A tooltip does not wrap, so each sentence gets a line.
  const text = warnings.flatMap((warning) => say(warning.text).split(/(?<=\.) |(?<=。)(?=.)/)).join("\n");
  if (text === (badges.get(node.id) ?? "")) return;
  badges.set(node.id, text);
  node.dirty = true;
}

function badge(): SVGElement {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", "path");
  // A diamond with an exclamation mark, which cannot be taken for Node-RED's triangle of an error.
  shape.setAttribute("d", "M 7,-3 l 7,7 -7,7 -7,-7 z M 7,0.5 v 4.5 m 0,1.3 v 1.3");
  return shape;
}

RED.view.annotations.register("rs485-warning", {
  type: "badge",
  class: "rs485-warning-badge",
  element: badge,
  show: ({ id }) => Boolean(badges.get(id)),
  tooltip: ({ id }) => badges.get(id),
});
