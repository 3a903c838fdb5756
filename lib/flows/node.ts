import type { FlowNode as StationNode } from "../tags/stations";

export type Values = Record<string, unknown>;

/** A tab, subflow, group, config node or node, as a flows file or the editor holds it. */
export interface FlowNode extends Values, StationNode {
  /** Its group. */
  readonly g?: string;
  /** Disabled. */
  readonly d?: boolean;
}
