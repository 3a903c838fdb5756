import { isRecord } from "../base/fields";
import type { FlowNode as StationNode } from "../tags/stations";

export type Values = Record<string, unknown>;

/** A tab, subflow, group, config node or node, as a flows file or the editor holds it. */
export interface FlowNode extends Values, StationNode {
  /** Its group. */
  readonly g?: string;
  /** Disabled. */
  readonly d?: boolean;
}

export const isFlowNode = (node: unknown): node is FlowNode =>
  isRecord(node) && typeof node.id === "string" && typeof node.type === "string";
