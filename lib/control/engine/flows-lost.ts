import { unknown, type Unknown } from "../../tags/reading";

/** Stands for a demand or a value that came by message, while no further message can come. */
export const FLOWS_LOST: Unknown = {
  ...unknown({
    en: "Node-RED has stopped answering, so its last message is not trusted. Look for a node that keeps it busy.",
    zh: "Node-RED 已停止应答，因此不再采信它的上一条消息。请查找占用它的节点。",
  }),
  rootCause: { en: "Node-RED does not answer", zh: "Node-RED 无应答" },
};
