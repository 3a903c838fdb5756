// The tags that the flows in the editor would have after a deploy, and what each name means where it is used.
import { isBlank, isVariable } from "../../lib/base/fields";
import { groupBy } from "../../lib/base/group-by";
import type { Text } from "../../lib/base/text";
import { placeNodes, type FlowStation, type Placement as Placed } from "../../lib/flows/placements";
import type { Terminals } from "../../lib/flows/terminals";
import { textOf, valueAt } from "../../lib/flows/values";
import type { Span } from "../../lib/io/inputs/range-marks";
import { REACH, REACH_DEFAULTS, tagKey, TagNames, type Named, type Scope } from "../../lib/tags/names";
import type { TagNeed, ValueType } from "../../lib/tags/tag";
import type { EditorNode, Values } from "./red";

export type Placement = Placed<EditorNode>;

/** A tag as its node gives it. */
export interface GivenTag {
  readonly name: string;
  /** A kind of channel, or of block. */
  readonly kind: string;
  /** That kind, for a person. */
  readonly kindWords: Text;
  readonly type: ValueType;
  /** That of a block's or a point's number. A module's channel has it in its `span`. */
  readonly unit?: string;
  /** The same for all names of one channel or block. A channel's is its device's key, a space and one word. */
  readonly target: string;
  /** Where it is, for a person, such as "S7244 #1 DO1". */
  readonly place: string;
  /** The node that gives it this name, with its variables filled in. Names used by that node resolve in its station. */
  readonly node: EditorNode;
  /** A channel's terminal id. */
  readonly channel?: string;
  /** Those of all channels of its device. */
  readonly terminals?: Terminals;
  /** A channel's terminal, or a point's place, as the I/O list has it. */
  readonly terminal?: string;
  /** A channel's settings, as far as this node and its device's record hold them. */
  readonly settings?: Readonly<Values>;
  /** The values that a number can have, if they are known. */
  span?(): Span | undefined;
  readonly output?: Named<string>["output"];
}

export interface Tag extends GivenTag {
  readonly station: FlowStation;
  /** The same for all channels of one device. */
  readonly device?: string;
}

/** A value of a node that names a tag. */
export interface TagUse {
  readonly path: string;
  /** Left out, every kind will do. */
  readonly kinds?: TagNeed;
}

export interface TagRules {
  readonly defaults: Readonly<Values>;
  /** It is shown on a dashboard. Its `group` is then a `ui-group`, and not a group of interlocks. */
  readonly widget?: boolean;
  /** Its values that name tags. They are checked, and follow a tag that is renamed. Such a node has `reach`. */
  tags?(values: Readonly<Values>): readonly TagUse[];
  /** The tags that it gives to others, best name first. */
  provides?(node: EditorNode): GivenTag[];
  /** Whether it may give tags that only the runtime can know. */
  mayProvideMore?(node: EditorNode): boolean;
}

export interface EditorScope extends Scope {
  readonly station: FlowStation;
}

export const reachOf = (values: Readonly<Values>): Scope["reach"] =>
  REACH.parse(values.reach) ?? REACH_DEFAULTS.leftOut;

export const scopeOf = ({ station, node }: Placement): EditorScope => ({ station, reach: reachOf(node) });

/** Whether it has the form `<node name>/<terminal id>`. */
export const isByTerminal = ({ name, channel }: GivenTag): boolean =>
  channel !== undefined && name.endsWith(`/${channel}`);

/** A channel has each of its names in every station in which its device has a node. */
function spread(tags: readonly Tag[]): Tag[] {
  return [...groupBy(tags, ({ target }) => target).values()].flatMap((same) => {
    const names = [...groupBy(same, ({ name }) => tagKey(name)).values()].flatMap((named) => named.slice(0, 1));
    const stations = new Set(same.map(({ station }) => station));
    return [...stations].flatMap((station) => names.filter(({ name }) => name).map((tag) => ({ ...tag, station })));
  });
}

const NOWHERE: FlowStation = { id: "", name: "", flow: "", runs: true };

/** The tags that can be named from a station. */
interface View {
  readonly tags: Tag[];
  readonly names: TagNames<Tag>;
  byTarget?: Map<string, Tag[]>;
}

/** It holds for the flows as they were when it was made. */
export class TagIndex {
  /** Every node that gives or takes tags, once for each station that it is in. */
  readonly placements: readonly Placement[];
  /** What the nodes give, also the channels that have no name, and those in stations that do not run. */
  readonly given: readonly Tag[];
  private readonly byNodeId: Map<string, Placement[]>;
  private readonly byNode: Map<Readonly<Values>, Placement>;
  private readonly stations: Map<string, FlowStation[]>;
  private readonly views = new Map<string, View>();
  private givers: Map<string, Tag[]> | undefined;
  /** The stations with names that only the runtime knows, since they rest on the process's variables. */
  private readonly uncertain = new Set<FlowStation>();

  constructor(
    flows: readonly EditorNode[],
    private readonly rulesOf: (type: string) => TagRules | undefined,
  ) {
    this.placements = placeNodes(flows, ({ type }) => {
      const rules = rulesOf(type);
      return rules?.tags || rules?.provides ? ["name", "reach", ...Object.keys(rules.defaults)] : undefined;
    });
    this.byNodeId = groupBy(this.placements, ({ source }) => source.id);
    this.byNode = new Map(this.placements.filter(({ node, source }) => node !== source).map((at) => [at.node, at]));
    this.stations = groupBy(new Set(this.placements.map(({ station }) => station)), ({ flow }) => flow);
    const flowOf = new Map(flows.map(({ id, z }) => [id, z]));
    this.given = this.placements.flatMap(({ station, node }) => {
      const tags = (!node.d && rulesOf(node.type)?.provides?.(node)) || [];
      const unknown = isVariable(node.bus) || isVariable(node.address);
      if (tags.length > 0 && (unknown || tags.some(({ name }) => name.split("/").some(isVariable))))
        this.uncertain.add(station);
      if (!node.d && rulesOf(node.type)?.mayProvideMore?.(node)) this.uncertain.add(station);
      // Each instance of a subflow has blocks of its own, and its own copy of a bus that is inside the subflow.
      const ownBus = unknown || flowOf.get(textOf(node.bus)) === station.flow;
      return tags.map((tag) => {
        const own = station.id !== station.flow && (ownBus || !tag.channel);
        const target = own ? `${station.id} ${tag.target}` : tag.target;
        return { ...tag, station, target, device: tag.channel && target.slice(0, target.lastIndexOf(" ") + 1) };
      });
    });
  }

  private view(station = NOWHERE): View {
    const key = station.runs ? "" : station.id;
    let view = this.views.get(key);
    if (!view) {
      const tags = spread(this.given.filter((tag) => tag.station.runs || tag.station.id === key));
      this.views.set(key, (view = { tags, names: new TagNames(tags) }));
    }
    return view;
  }

  /** The tags that can be named from a station. */
  tags(from?: FlowStation): readonly Tag[] {
    return this.view(from).tags;
  }

  /** One tag for each thing that this name means: none if it is missing, several if it is ambiguous. */
  find(name: unknown, scope?: EditorScope): Tag[] {
    return this.view(scope?.station).names.find(textOf(name), scope);
  }

  /** Every name of one channel or block that can be used from a station. */
  namesOf(target: string, from: FlowStation): readonly Tag[] {
    const view = this.view(from);
    view.byTarget ??= groupBy(view.tags, (tag) => tag.target);
    return view.byTarget.get(target) ?? [];
  }

  /** One channel or block as each of its nodes gives it. Those that do not run count only where none does. */
  giversOf(target: string): readonly Tag[] {
    this.givers ??= groupBy(this.given, (tag) => tag.target);
    const all = this.givers.get(target) ?? [];
    const running = all.filter(({ station }) => station.runs);
    return running.length > 0 ? running : all;
  }

  placementsOf(id: string): readonly Placement[] {
    return this.byNodeId.get(id) ?? [];
  }

  /** Where a node, a tag's node or a panel's values use their names: in a subflow, once for each instance. */
  scopesOf(values: Readonly<Values>): EditorScope[] {
    const placed = this.byNode.get(values);
    if (placed) return [scopeOf(placed)];
    const filledIn = isVariable(values.reach) && this.placementsOf(textOf(values.id)).map(scopeOf);
    const flow = textOf(values.z);
    const stations = this.stations.get(flow) ?? [{ ...NOWHERE, id: flow, flow }];
    return filledIn || stations.map((station) => ({ station, reach: reachOf(values) }));
  }

  /** Whether the runtime may find a name that is missing here. */
  mayKnowMore({ station, reach }: EditorScope, name: string): boolean {
    if (this.uncertain.has(station)) return true;
    const named = (other: FlowStation): boolean => tagKey(name).startsWith(`${tagKey(other.name)}/`);
    return [...this.uncertain].some((other) => other.runs && (reach === "plant" || named(other)));
  }

  isWidget(node: EditorNode): boolean {
    return this.rulesOf(node.type)?.widget === true;
  }

  takesTags(node: EditorNode): boolean {
    return this.rulesOf(node.type)?.tags !== undefined;
  }

  /** A block makes a tag of its own from those that it takes. */
  isBlock(node: EditorNode): boolean {
    return this.takesTags(node) && this.rulesOf(node.type)?.provides !== undefined;
  }

  /** The names that a node uses, but for blanks and variables. */
  namesUsed(node: EditorNode): { path: string; name: string }[] {
    return (this.rulesOf(node.type)?.tags?.(node) ?? []).flatMap(({ path }) => {
      const name = valueAt(node, path);
      return isBlank(name) || isVariable(name) ? [] : { path, name: textOf(name).trim() };
    });
  }
}
