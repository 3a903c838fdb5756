// Where a message goes: along wires, through link nodes, and into and out of subflows.
import { groupBy } from "../../base/group-by";
import type { FlowNode } from "../node";
import { textOf } from "../values";
import { recordsIn } from "./fixed";

/** A node that a message has reached. */
export interface Stop {
  readonly node: FlowNode;
  /** The instances of subflows that it has entered on its way and not left, the innermost last. */
  readonly inside: readonly FlowNode[];
}

const INSTANCE = "subflow:";

const listIn = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export class Wiring {
  private readonly byId: ReadonlyMap<string, FlowNode>;
  private readonly byType: ReadonlyMap<string, FlowNode[]>;

  /** @param flows as a deploy would send them, with their wires */
  constructor(flows: readonly FlowNode[]) {
    this.byId = new Map(flows.map((node) => [node.id, node]));
    this.byType = groupBy(flows, ({ type }) => type);
  }

  /** Where it goes next, by any output. */
  after({ node, inside }: Stop): Stop[] {
    if (node.type.startsWith(INSTANCE)) return this.enter({ node, inside });
    const linked = node.type === "link call" || (node.type === "link out" && node.mode !== "return");
    return [
      ...this.stops(linked ? listIn(node.links) : [], inside),
      ...this.stops(listIn(node.wires).flat(), inside),
      ...this.leave({ node, inside }),
    ];
  }

  /** Where it goes next by one output. */
  afterOutput({ node, inside }: Stop, output: number): Stop[] {
    return [...this.stops(listIn(listIn(node.wires)[output]), inside), ...this.leave({ node, inside }, output)];
  }

  private stops(ids: readonly unknown[], inside: Stop["inside"]): Stop[] {
    return ids.flatMap((id) => {
      const node = this.byId.get(textOf(id));
      return node && !node.d ? { node, inside } : [];
    });
  }

  private enter({ node, inside }: Stop): Stop[] {
    const subflow = this.byId.get(node.type.slice(INSTANCE.length));
    if (!subflow || inside.includes(node)) return [];
    const within = [...inside, node];
    const ids = recordsIn(subflow.in).flatMap(({ wires }) => recordsIn(wires).map(({ id }) => id));
    // Its input may be wired straight to an output.
    return [...this.stops(ids, within), ...this.leave({ node: { ...subflow, z: subflow.id }, inside: within })];
  }

  /**
   * By the outputs of the subflow that holds the node. A message that began there leaves every instance.
   * @param from the node's own output, if that is known
   */
  private leave({ node, inside }: Stop, from?: number): Stop[] {
    const instances = inside.length > 0 ? inside.slice(-1) : (this.byType.get(INSTANCE + node.z) ?? []);
    const outer = inside.slice(0, -1);
    return recordsIn(this.byId.get(node.z ?? "")?.out).flatMap(({ wires }, output) => {
      if (!recordsIn(wires).some(({ id, port }) => id === node.id && (from ?? port) === port)) return [];
      return instances.flatMap((instance) => [
        ...this.stops(listIn(listIn(instance.wires)[output]), outer),
        ...this.leave({ node: instance, inside: outer }, output),
      ]);
    });
  }
}
