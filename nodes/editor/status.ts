// The runtime sets a node's status in the server's language, and publishes it in every language beside that.
import type { Text } from "../../lib/base/text";
import { say } from "./language";
import { RED } from "./red";

const texts = new Map<string, Text>();

function translate(id: string): void {
  const node = RED.nodes.node(id);
  const text = texts.get(id);
  if (!node?.status || !text || !Object.values(text).includes(node.status.text)) return;
  node.status.text = say(text);
  Object.assign(node, { dirty: true, dirtyStatus: true });
  RED.view.redrawStatus(node);
}

export function translateStatuses(): void {
  RED.comms.subscribe<Text | undefined>("rs485-io/status/#", (topic, text) => {
    const id = topic.slice("rs485-io/status/".length);
    if (text) texts.set(id, text);
    else texts.delete(id);
    translate(id);
  });
  // The two messages come in either order, and Node-RED's own listener runs after this one.
  RED.comms.subscribe("status/#", (topic) => queueMicrotask(() => translate(topic.slice("status/".length))));
}
