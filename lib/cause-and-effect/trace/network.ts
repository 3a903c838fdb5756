// Makes a unit of every block that can be followed, and says why the others cannot.
import { groupBy } from "../../base/group-by";
import { quote, type Text } from "../../base/text";
import { inLoops } from "../../control/engine/loops";
import { isChannel, type BlockOf, type Deployed, type FlowBlock, type FlowChannel, type FlowTag } from "../../flows";
import { earlyTrip, type EarlyTrip } from "../../flows/early-trip";
import { covers, meet, tagKey } from "../../tags/names";
import { alarmUnit, hornUnit } from "./alarm";
import { Binder, isRelay } from "./binder";
import { interlockUnit, type Owner } from "./interlock";
import type { Source, Unit } from "./unit";
import { counterUnit, dutyUnit, logicUnit, untracedUnit } from "./values";

type Alarm = BlockOf<"io-alarm">;

export interface Network {
  readonly units: readonly Unit[];
  readonly owners: ReadonlyMap<FlowChannel, Owner & { readonly rivals: readonly Owner[] }>;
  readonly horns: ReadonlyMap<FlowChannel, readonly Alarm[]>;
  /** Blocks of a kind that has no rule here. Only an unknown value is followed through them. */
  readonly untraced: ReadonlySet<FlowBlock>;
  /** The blocks that are left out, each with its first fault. */
  readonly faults: ReadonlyMap<FlowBlock, Text>;
}

const SHARED_RELAY: Text = { en: "Another block switches the same relay.", zh: "另一个功能块也控制同一个继电器。" };

const restsOn = (name: string): Text => ({
  en: `It rests on ${quote(name)}, which is set up wrongly.`,
  zh: `它依赖的 ${quote(name)} 设置有误。`,
});

/** A fault spreads to the blocks that use the faulty one. An interlock's tag is its relay, which can still be read. */
function faultsOf({ blocks, devices }: Deployed, binderOf: (block: FlowBlock) => Binder): Map<FlowBlock, Text> {
  const faults = new Map<FlowBlock, Text>();
  const refusesLoop = (tag: FlowTag): tag is FlowBlock => !isChannel(tag) && tag.declaration.loopFault !== undefined;
  const looped = inLoops(blocks.filter(refusesLoop), (block) => binderOf(block).used.filter(refusesLoop));
  for (const block of blocks) {
    const fault = binderOf(block).faults[0] ?? (looped.has(block) ? block.declaration.loopFault : undefined);
    if (fault) faults.set(block, fault);
  }
  const uses = blocks.flatMap((block) => binderOf(block).used.map((tag) => ({ tag, block })));
  const users = groupBy(uses, ({ tag }) => tag);
  const broken = new Set<FlowTag>([
    ...faults.keys(),
    ...devices.flatMap(({ conflict, channels }) => (conflict ? channels : [])),
  ]);
  for (const tag of broken) {
    if (!isChannel(tag) && tag.type === "io-interlock") continue;
    for (const { block } of users.get(tag) ?? []) {
      if (!faults.has(block)) faults.set(block, restsOn(isChannel(tag) ? (tag.names[0] ?? "") : tag.name));
      broken.add(block);
    }
  }
  return faults;
}

export function networkOf(plant: Deployed): Network {
  const periods = new Map<string, Source>();
  const binders = new Map(plant.blocks.map((block) => [block, new Binder(plant, block, periods)]));
  // What is named through a binder of its own cannot put the block at fault. An alarm works without its horn or button.
  const aside = (block: FlowBlock): Binder => new Binder(plant, block);
  const binderOf = (block: FlowBlock): Binder => binders.get(block) ?? aside(block);

  const alarms = plant.blocks.filter((block) => block.type === "io-alarm");
  const forAll = alarms.filter(({ settings }) => settings.ackAll);
  const buttonsOf = (alarm: Alarm): Unit["tests"] =>
    [alarm, ...forAll.filter(({ scope }) => covers(scope, alarm.station))].flatMap(
      (other) => aside(other).isTrue(other.settings.ackTag) ?? [],
    );
  const claims = plant.blocks.flatMap((block) => {
    const relay = block.type === "io-interlock" && binderOf(block).relay(block.settings.output);
    return relay ? { block, relay } : [];
  });
  const byRelay = groupBy(claims, ({ relay }) => relay);
  const horns = new Map<FlowChannel, Alarm[]>();
  for (const [relay, sounding] of groupBy(alarms, (alarm) => aside(alarm).relay(alarm.settings.horn)))
    if (relay) horns.set(relay, sounding);
  for (const { block, relay } of claims)
    if (horns.has(relay) || byRelay.get(relay)?.length !== 1) binderOf(block).faults.push(SHARED_RELAY);
  for (const relay of byRelay.keys()) horns.delete(relay);

  const groupOf = ({ block }: Owner): string => tagKey(block.settings.group);
  const demandOf = ({ block }: Owner): FlowTag | undefined => plant.find(block.settings.demandTag, block.scope)[0];
  const groups = groupBy(claims, groupOf);
  const demands = groupBy(claims, demandOf);
  const owners = claims.map((owner) => {
    const besides = (all: readonly Owner[] = []): Owner[] => all.filter((other) => other !== owner);
    const rivals = groupOf(owner) ? besides(groups.get(groupOf(owner))) : [];
    return {
      ...owner,
      rivals: rivals.filter(({ block }) => meet(block.scope, owner.block.scope)),
      members: demandOf(owner) ? besides(demands.get(demandOf(owner))) : [],
    };
  });

  const tripBefore = (alarm: Alarm): EarlyTrip | undefined => {
    const relay = aside(alarm).isTrue(alarm.settings.source)?.source;
    const owner = isRelay(relay) ? byRelay.get(relay)?.[0] : undefined;
    return owner && earlyTrip(alarm, owner.block, (name, scope) => plant.find(name, scope)[0]);
  };

  const units = new Map<FlowBlock, Unit>();
  for (const owner of owners) units.set(owner.block, interlockUnit(owner, binderOf(owner.block), owner));
  for (const [block, binder] of binders) {
    if (block.type === "io-alarm") units.set(block, alarmUnit(block, binder, buttonsOf(block), tripBefore(block)));
    else if (block.type === "io-logic") units.set(block, logicUnit(block, binder));
    else if (block.type === "io-duty") units.set(block, dutyUnit(block, binder));
    else if (block.type === "io-counter") units.set(block, counterUnit(block, binder));
  }
  const untraced = plant.blocks.filter(
    (block) => !units.has(block) && !["io-interlock", "io-tag"].includes(block.type),
  );
  for (const block of untraced) units.set(block, untracedUnit(block, binderOf(block)));
  const faults = faultsOf(plant, binderOf);
  return {
    units: [
      ...[...units].flatMap(([block, unit]) => (faults.has(block) ? [] : unit)),
      ...[...horns].map(([relay, sounding]) => hornUnit(relay, sounding)),
    ],
    owners: new Map(owners.map((owner) => [owner.relay, owner])),
    horns,
    untraced: new Set(untraced.filter((block) => !faults.has(block))),
    faults,
  };
}
