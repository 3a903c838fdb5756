import { asFault, Fault, troubleOf, type Trouble } from "../../base/fault";
import { quote } from "../../base/text";
import { ChannelTag } from "../../io/inputs/channel-tags";
import { applySimAction, type SimTarget } from "../../simulation/sim-actions";
import { SIM_KINDS, type SimSettings } from "../../simulation/sim-settings";
import type { SimValue } from "../../simulation/sim-value";
import { fits, needText } from "../../tags/tag";
import type { Plant } from "../plant";
import { scopeOf } from "../tag-states";
import { ById } from "./by-id";
import type { Sent, Start } from "./part";

export interface SimNode extends SimSettings {
  readonly id: string;
  readonly stationId: string;
}

/** For `rs485-sim` nodes. A node's close ends its ramps. */
export interface SimulationPart {
  /** After each deploy, `checked` says why the node's action cannot be done to its tag, if it cannot. */
  readonly nodes: { readonly sim: Start<SimNode, { readonly checked: Trouble | undefined }> };
  /** It fails with `bad-tag` or `bad-command`. */
  readonly commands: { "sim.apply"(sent: Sent, id: string, tag: string, value: SimValue): void };
}

/** @throws Fault `bad-tag` */
function findSimTarget(plant: Plant, { action, reach, stationId }: SimNode, tag: string): SimTarget {
  const scope = scopeOf(plant, { stationId, reach });
  const [source, other] = plant.tags.find(tag, scope);
  const { why } = plant.tags.read(tag, scope);
  if (why && (!source || other)) throw new Fault("bad-tag", why);
  if (!(source instanceof ChannelTag) || !fits(source, SIM_KINDS[action])) {
    const { en, zh } = needText(SIM_KINDS[action]);
    throw new Fault("bad-tag", {
      en: `${quote(tag)} is not ${en}. Pick one that is.`,
      zh: `${quote(tag)} 不是${zh}。请另选一个。`,
    });
  }
  const { module, id } = source;
  const simulation = plant.runtimeOfModule(module)?.simulation;
  const simulated = simulation?.find(module.model.name, module.address);
  if (simulation && simulated) return { simulation, simulated, module, id, kind: source.kind };
  throw new Fault("bad-tag", {
    en: `${quote(tag)} is not simulated. Set its bus to the simulator, or remove this node.`,
    zh: `${quote(tag)} 不是仿真通道。请将其总线设为仿真器，或删除本节点。`,
  });
}

function troubleWith(plant: Plant, node: SimNode): Trouble | undefined {
  try {
    if (node.tag) findSimTarget(plant, node, node.tag);
    return undefined;
  } catch (error) {
    return troubleOf(asFault(error));
  }
}

export function simulationPart(plant: Plant): SimulationPart {
  const nodes = new ById<SimNode>();
  return {
    nodes: {
      sim(node, tell): () => void {
        const stopChecking = plant.applied.on((cause) => {
          if (cause !== "shutdown") tell.state("checked", troubleWith(plant, node));
        });
        return nodes.add(node.id, node, () => {
          stopChecking();
          for (const { simulation } of plant.runtimes) simulation?.setRamp(node);
        });
      },
    },
    commands: {
      "sim.apply"(_, id, tag, value): void {
        const node = nodes.get(id);
        applySimAction(findSimTarget(plant, node, tag), node, value, node);
      },
    },
  };
}
