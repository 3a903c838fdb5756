import { asFault, troubleOf, type Trouble } from "../../base/fault";
import type { InputSource } from "../../control/engine/inputs";
import { applySimAction, setInitial, type SimTarget } from "../../simulation/sim-actions";
import { SIM_KINDS, whyNoConditions, type SimSettings } from "../../simulation/sim-settings";
import type { SimValue } from "../../simulation/sim-value";
import { trueValueOf } from "../../simulation/true-value";
import { known } from "../../tags/reading";
import type { Tag } from "../../tags/tag";
import type { Plant } from "../plant";
import { findTag, notSimulated, simTargetOf, terminalOf } from "../sim-targets";
import { scopeOf } from "../tag-states";
import { ById } from "./by-id";
import type { Sent, Start, Teller } from "./part";

export interface SimNode extends SimSettings {
  readonly id: string;
  readonly stationId: string;
}

/** How a node stands. */
export interface SimState {
  /** Why its action cannot be done to its tag. */
  readonly fault?: Trouble;
  /** Its tag is on a real bus, so it waits for a test. */
  readonly idle?: boolean;
  /** What its conditions last made it do. */
  readonly result?: boolean;
}

interface SimNews {
  /** After each deploy, and each time that its conditions act. */
  readonly state: SimState;
}

/** For `rs485-sim` nodes. A node's close ends its rule and its ramp. */
export interface SimulationPart {
  readonly nodes: { readonly sim: Start<SimNode, SimNews> };
  /** It fails with `bad-tag` or `bad-command`. */
  readonly commands: { "sim.apply"(sent: Sent, id: string, tag: string, value: SimValue): void };
}

/** One node, from one deploy to the next. */
class SimUser {
  private unfollow: (() => void)[] = [];

  constructor(
    private readonly plant: Plant,
    readonly node: SimNode,
    private readonly tell: Teller<SimNews>,
  ) {}

  /** @throws Fault `bad-tag` */
  targetOf(name: string): SimTarget {
    const target = simTargetOf(this.plant, this.tagOf(name));
    if (!target) throw notSimulated(name);
    return target;
  }

  deployed(): void {
    this.stopFollowing();
    try {
      this.start();
    } catch (error) {
      this.close();
      this.tell.state("state", { fault: troubleOf(asFault(error)) });
    }
  }

  close(): void {
    this.stopFollowing();
    this.plant.surroundings.site.remove(this.node.id);
  }

  private start(): void {
    const { plant, node, tell } = this;
    if (!node.tag) return tell.state("state", {});
    const tag = this.tagOf(node.tag);
    const refusal = whyNoConditions(node, tag.kind);
    if (refusal) throw refusal;
    const target = simTargetOf(plant, tag);
    if (!target) {
      this.close();
      return tell.state("state", { idle: true });
    }
    if (node.initial !== undefined) setInitial(target, node.initial);
    tell.state("state", {});
    if (node.conditions.length === 0) return;
    plant.surroundings.site.bind(node.id, node, target, this.inputs, (result) => tell.state("state", { result }));
  }

  private tagOf(name: string): Tag {
    return findTag(this.plant, name, scopeOf(this.plant, this.node), SIM_KINDS[this.node.action]);
  }

  /** A simulated plant feels the contacts and values themselves, also while the plant cannot read them. */
  private readonly inputs: InputSource = {
    get: (name, need) => {
      const { plant } = this;
      const tag = findTag(plant, name, scopeOf(plant, this.node), need);
      const terminal = terminalOf(plant, tag);
      if (terminal) return { name, tags: [tag], read: () => known(trueValueOf(terminal), Infinity) };
      if (tag.device) this.unfollow.push(tag.device.follow(() => plant.surroundings.site.lookSoon(), {}, [tag]));
      return { name, tags: [tag], read: () => tag.read() };
    },
  };

  private stopFollowing(): void {
    for (const stop of this.unfollow.splice(0)) stop();
  }
}

export function simulationPart(plant: Plant): SimulationPart {
  const users = new ById<SimUser>();
  plant.blocks.stepped.on(() => plant.surroundings.site.lookSoon());
  plant.applied.on((cause) => {
    if (cause !== "shutdown") for (const user of users.all) user.deployed();
  });
  return {
    nodes: {
      sim(node, tell): () => void {
        const user = new SimUser(plant, node, tell);
        return users.add(node.id, user, () => user.close());
      },
    },
    commands: {
      "sim.apply"(_, id, tag, value): void {
        const user = users.get(id);
        applySimAction(user.targetOf(tag), user.node, value, id);
      },
    },
  };
}
