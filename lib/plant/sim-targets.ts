// From a tag to the simulated terminal behind it.
import { Fault } from "../base/fault";
import { quote } from "../base/text";
import { wrongKind } from "../control/engine/inputs";
import { ChannelTag } from "../io/inputs/channel-tags";
import type { SimTarget } from "../simulation/sim-actions";
import type { Scope } from "../tags/names";
import { fits, type Tag, type TagNeed } from "../tags/tag";
import type { Plant } from "./plant";

/** @throws Fault `bad-tag` unless the name means one tag, and that fits */
export function findTag(plant: Plant, name: string, scope: Scope, need: TagNeed): Tag {
  const [tag, rival] = plant.tags.find(name, scope);
  if (tag && !rival && fits(tag, need)) return tag;
  const why = tag && !rival ? undefined : plant.tags.read(name, scope).why;
  throw new Fault("bad-tag", why ?? wrongKind(name, need));
}

/** Undefined for a block, and for a channel on a real bus. */
export function simTargetOf(plant: Plant, tag: Tag): SimTarget | undefined {
  if (!(tag instanceof ChannelTag)) return undefined;
  const { module, id, kind } = tag;
  const simulation = plant.runtimeOfModule(module)?.simulation;
  const simulated = simulation?.find(module.model.name, module.address);
  return simulation && simulated && { simulation, simulated, module, id, kind };
}

/** The same, but an interlock's tag stands for its relay. */
export function terminalOf(plant: Plant, tag: Tag): SimTarget | undefined {
  const [output] = plant.blocks.all.find((block) => block === tag)?.outputs ?? [];
  const relay = output && plant.tags.list().find(({ target }) => target.output === output)?.target;
  return simTargetOf(plant, relay ?? tag);
}

export const notSimulated = (name: string): Fault =>
  new Fault("bad-tag", {
    en: `${quote(name)} is not simulated. Set its bus to the simulator, or remove this node.`,
    zh: `${quote(name)} 不是仿真通道。请将其总线设为仿真器，或删除本节点。`,
  });
