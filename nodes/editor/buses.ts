import { textOf } from "../../lib/flows/values";
import { configNodes, type EditorNode } from "./red";

export function busName(bus: EditorNode | undefined): string {
  return textOf(bus?.name) || textOf(bus?.host) || textOf(bus?.port) || textOf(bus?.transport);
}

/** Those that a new tab can use. A bus that belongs to one tab serves no other. */
export const sharedBuses = (): EditorNode[] =>
  configNodes().filter(({ type, z, d }) => type === "rs485-bus" && !z && !d);
