// The wires of the flows: where a node's messages come from, and where they go.
import { addToGroup, groupBy } from "../../base/group-by";
import type { FlowNode } from "../node";
import type { FlowStation, Placement } from "../placements";
import { Wiring, type Stop } from "./wiring";

/** It only passes a message on. */
export const isPlumbing = ({ type }: FlowNode): boolean => ["junction", "link in", "link out"].includes(type);

export interface Arrival {
  readonly at: Placement;
  /** The last node on the way that is no plumbing. It may be the sender. */
  readonly from: FlowNode;
}

const idsOf = (instances: readonly FlowNode[]): string => instances.map(({ id }) => id).join("-");

export class Wires {
  private readonly wiring: Wiring;
  private readonly into = new Map<string, FlowNode[]>();
  private readonly placed: ReadonlyMap<string, Placement[]>;
  /** The node of each subflow's instance, by the id of the station that it makes. */
  private readonly instances = new Map<string, Placement>();

  constructor(flows: readonly FlowNode[], placements: readonly Placement[]) {
    this.wiring = new Wiring(flows);
    this.placed = groupBy(placements, ({ source }) => source.id);
    for (const from of flows.filter(({ d }) => !d))
      for (const { node } of this.wiring.after({ node: from, inside: [] })) addToGroup(this.into, node.id, from);
    // An instance is placed after what is in it.
    for (const at of placements.filter(({ node }) => node.type.startsWith("subflow:")).toReversed())
      this.instances.set(idsOf([...this.around(at.station), at.source]), at);
  }

  /** The nodes whose messages reach this one. @param passes whether to look for what feeds a feeder too */
  feeders(node: FlowNode, passes: (feeder: FlowNode) => boolean): FlowNode[] {
    const found = new Set([node]);
    for (const next of found)
      if (next === node || passes(next)) for (const from of this.into.get(next.id) ?? []) found.add(from);
    return [...found].slice(1).filter((feeder) => !isPlumbing(feeder));
  }

  /**
   * The first nodes on each way from the sender that take its messages.
   * @param output left out, any
   */
  arrivals({ source, station }: Placement, takes: (at: Placement) => boolean, output?: number): Arrival[] {
    const ways = new Map<string, Stop & Pick<Arrival, "from">>();
    const send = (stops: readonly Stop[], from: FlowNode): void => {
      for (const next of stops) {
        const key = `${idsOf(next.inside)}\n${next.node.id}`;
        if (!ways.has(key)) ways.set(key, { ...next, from });
      }
    };
    const sender = { node: source, inside: this.around(station) };
    send(output === undefined ? this.wiring.after(sender) : this.wiring.afterOutput(sender, output), source);
    const arrivals: Arrival[] = [];
    for (const way of ways.values()) {
      const at = this.placementOf(way);
      if (at && takes(at)) arrivals.push({ at, from: way.from });
      else if (at) send(this.wiring.after(way), isPlumbing(way.node) ? way.from : way.node);
    }
    return arrivals;
  }

  /** The instances that a station lies in, the innermost last. */
  private around({ id }: FlowStation): FlowNode[] {
    const instance = this.instances.get(id);
    return instance ? [...this.around(instance.station), instance.source] : [];
  }

  private placementOf({ node, inside }: Stop): Placement | undefined {
    const instance = idsOf(inside);
    return this.placed.get(node.id)?.find(({ station }) => station.id === station.flow || station.id === instance);
  }
}
