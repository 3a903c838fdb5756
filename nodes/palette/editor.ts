// The headings of our groups in the palette. Node-RED heads a group that its settings place before it has loaded any
// node's words, and so with the group's bare id.
import { RED } from "../editor";

const PACKAGE_NAME = "node-red-contrib-rs485-io";

function headGroupOf(type: unknown): void {
  const definition = RED.nodes.getType(String(type));
  if (definition?.set.module !== PACKAGE_NAME) return;
  const { category } = definition;
  const label = RED._(`${definition.set.id}:palette.label.${category}`, { defaultValue: "" });
  const header = document.getElementById(`red-ui-palette-header-${category}`);
  if (!label || !header) return;
  $(header).children("span").text(label);
  // A subflow's list of categories reads it here.
  $(header).parent().data("label", label);
}

RED.events.on("registry:node-type-added", headGroupOf);
