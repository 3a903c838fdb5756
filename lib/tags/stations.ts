// What stations are called.
import { quote, type Text } from "../base/text";
import type { Station } from "./names";

/** A node of the flows, as far as stations care. */
export interface FlowNode {
  readonly id: string;
  readonly type: string;
  readonly z?: string;
  readonly name?: unknown;
  readonly label?: unknown;
}

/** A subflow that is packaged as a module. The flows hold only its instances, and its ids are its own. */
export interface PackagedSubflow {
  readonly name: string;
  /** Its nodes, and the subflows that it brings with theirs. */
  readonly nodes: readonly FlowNode[];
}

/** By the node type of their instances. */
export type PackagedSubflows = ReadonlyMap<string, PackagedSubflow>;

const INSTANCE = "subflow:";

const textOf = (value: unknown): string => (typeof value === "string" ? value.trim() : "");

export const isInstanceType = (type: string, packaged: PackagedSubflows): boolean =>
  type.startsWith(INSTANCE) || packaged.has(type);

/** The instances among the nodes of the flows, or among those of one packaged subflow. */
class Instances {
  readonly nodes: ReadonlyMap<string, FlowNode>;
  private readonly names = new Map<string, string>();

  /** An instance without a name is called after its subflow, with a number if there are several. */
  constructor(
    nodes: readonly FlowNode[],
    private readonly packaged: PackagedSubflows,
  ) {
    this.nodes = new Map(nodes.map((node) => [node.id, node]));
    const instances = [...this.nodes.values()].filter(({ type }) => isInstanceType(type, packaged));
    const unnamed = instances.filter(({ name }) => textOf(name) === "");
    for (const instance of instances) {
      const { id, type, name } = instance;
      const alike = unnamed.includes(instance) ? unnamed.filter((other) => other.type === type) : [];
      const subflow = textOf((packaged.get(type) ?? this.nodes.get(type.slice(INSTANCE.length)))?.name);
      this.names.set(id, textOf(name) || (alike.length > 1 ? `${subflow} ${alike.indexOf(instance) + 1}` : subflow));
    }
  }

  /** @returns the name of the instance that runs under this id, and the outermost instance, which may be itself */
  find(id: string): { readonly name: string; readonly outermost: FlowNode } | undefined {
    const ends = [id.length, ...Array.from(id.matchAll(/-/g), ({ index }) => index)];
    for (const end of ends) {
      const outermost = this.nodes.get(id.slice(0, end));
      const name = this.names.get(id.slice(0, end));
      if (!outermost || name === undefined) continue;
      if (end === id.length) return { name, outermost };
      const inner = this.inside(outermost).find(id.slice(end + 1));
      if (inner) return { name: `${name}/${inner.name}`, outermost };
    }
    return undefined;
  }

  private inside({ type }: FlowNode): Instances {
    const subflow = this.packaged.get(type);
    return subflow ? new Instances(subflow.nodes, this.packaged) : this;
  }
}

/**
 * @returns a function that finds a station by its id: that of a tab or an instance, or `<outer id>-<inner id>` for an
 * instance inside a subflow
 */
export function stationsOf(
  flows: readonly FlowNode[],
  packaged: PackagedSubflows = new Map(),
): (id: string) => Station {
  const instances = new Instances(flows, packaged);
  const labelOf = (id = ""): string => textOf(instances.nodes.get(id)?.label);
  return (id) => {
    const found = instances.nodes.get(id)?.type === "tab" ? undefined : instances.find(id);
    return found ? { id, name: found.name, tab: labelOf(found.outermost.z) } : { id, name: labelOf(id) };
  };
}

/** Something and where it is, for a person, such as `"Panel" in "Pump 3" on the tab "Plant"`. */
export function placed(thing: Text, { name, tab }: Station): Text {
  const onTab = (label: string): Text =>
    label ? { en: ` on the tab ${quote(label)}`, zh: `流程 ${quote(label)} 中` } : { en: "", zh: "" };
  if (tab === undefined) return { en: thing.en + onTab(name).en, zh: `${onTab(name).zh}${name && "的"}${thing.zh}` };
  return {
    en: `${thing.en} in ${quote(name)}${onTab(tab).en}`,
    zh: `${onTab(tab).zh}子流程 ${quote(name)} 内的${thing.zh}`,
  };
}
