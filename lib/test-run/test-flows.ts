// The flows as a test runs them: this package's nodes alone, every bus simulated, and subflows laid out flat.
import { isBlank } from "../base/fields";
import { groupBy } from "../base/group-by";
import { quote, type Text } from "../base/text";
import { deployed, type Deployed, type FlowNode, type Placement } from "../flows";
import { isPlumbing, Wires } from "../flows/messages/wires";
import { globalFilling, runtimeIdOf } from "../flows/placements";
import { textOf } from "../flows/values";
import { SETTINGS_TYPE } from "../io/device/stored-settings";

const BUS_TYPE = "rs485-bus";
const CONFIG_TYPES = [BUS_TYPE, SETTINGS_TYPE];
/** The properties that name a config node. */
const REFERENCES = ["bus", "moduleSettings"];

export interface RunningNode {
  /** As Node-RED would give it to the node. Its `z` is the id of its station. */
  readonly config: FlowNode;
  /** For each output, the ids of the running nodes that its messages reach. */
  readonly receivers: readonly (readonly string[])[];
}

/** It only carries a message on, as a wire does. */
const isWire = (node: FlowNode): boolean => isPlumbing(node) || node.type.startsWith("subflow:");

const outputsOf = ({ wires }: FlowNode): number[] => (Array.isArray(wires) ? [...wires.keys()] : []);

/** Somebody presses it, so nobody expects it to send in a test. */
const isButton = ({ type, once, repeat, crontab }: FlowNode): boolean =>
  type.startsWith("ui") || (type === "inject" && once !== true && isBlank(repeat) && isBlank(crontab));

export function labelOf({ name, tag, type }: FlowNode): string {
  return quote(textOf(name).trim() || `${type} ${textOf(tag)}`.trim());
}

function doesNotRun(sender: FlowNode, receiver: FlowNode): Text {
  const from = labelOf(sender);
  const to = labelOf(receiver);
  return {
    en: `${to} gets no message from ${from}, since ${sender.type} nodes do not run in a test. Use a send step.`,
    zh: `${sender.type} 节点在测试中不运行，因此 ${to} 收不到来自 ${from} 的消息。请使用“发送”步骤。`,
  };
}

export class TestFlows {
  readonly deployed: Deployed;
  /** Config nodes come first, as in Node-RED. */
  readonly nodes: readonly RunningNode[];
  private readonly wires: Wires;
  private readonly placementsById: ReadonlyMap<string, readonly Placement[]>;

  /** @param types those that run */
  constructor(
    readonly all: readonly FlowNode[],
    private readonly types: readonly string[],
  ) {
    this.deployed = deployed(all);
    const { placements } = this.deployed;
    this.placementsById = groupBy(placements, ({ source }) => source.id);
    this.wires = new Wires(all, placements);
    const fillIn = globalFilling(all);
    const global = all
      .filter(({ type, z, d }) => CONFIG_TYPES.includes(type) && !z && !d)
      .map((node) => ({ config: fillIn(node) as FlowNode, receivers: [] }));
    const placed = placements.filter(({ node }) => types.includes(node.type)).map((at) => this.running(at));
    const isConfig = ({ config }: RunningNode): number => Number(CONFIG_TYPES.includes(config.type));
    this.nodes = [...global, ...placed]
      .map((node) => (node.config.type === BUS_TYPE ? simulated(node) : node))
      .sort((a, b) => isConfig(b) - isConfig(a));
  }

  /** The messages that nodes of a station would get, and that no test sends by itself. */
  missingMessages(stationId: string): Text[] {
    return this.deployed.placements
      .filter(({ node }) => !this.types.includes(node.type) && !isWire(node) && !isButton(node))
      .flatMap((at) =>
        outputsOf(at.node)
          .flatMap((output) => this.receiversOf(at, output))
          .filter(({ station }) => station.id === stationId)
          .map(({ node }) => doesNotRun(at.node, node)),
      );
  }

  private running(at: Placement): RunningNode {
    const references = REFERENCES.filter((key) => key in at.node).map((key) => [key, this.configId(at, key)]);
    return {
      config: { ...at.node, ...Object.fromEntries(references), id: runtimeIdOf(at), z: at.station.id },
      receivers: outputsOf(at.node).map((output) => this.receiversOf(at, output).map(runtimeIdOf)),
    };
  }

  /** Each instance of a subflow has its own copy of a config node that lies in the subflow. */
  private configId({ node, station }: Placement, key: string): unknown {
    const copies = this.placementsById.get(textOf(node[key])) ?? [];
    const own = copies.find((copy) => `${station.id}-`.startsWith(`${copy.station.id}-`));
    return own ? runtimeIdOf(own) : node[key];
  }

  private receiversOf(sender: Placement, output: number): Placement[] {
    const arrivals = this.wires.arrivals(sender, ({ node }) => !isWire(node), output);
    return arrivals.map(({ at }) => at).filter(({ node }) => this.types.includes(node.type));
  }
}

const simulated = (bus: RunningNode): RunningNode => ({ ...bus, config: { ...bus.config, transport: "simulator" } });
