// The flows before and after an import, and what the import makes of each name that a node uses.
import { toNumber } from "../base/fields";
import { groupBy } from "../base/group-by";
import { verbatim } from "../base/text";
import { isChannel, type Deployed, type FlowChannel, type FlowDevice, type FlowTag, type Placement } from "../flows";
import { isInterlock, relayNameIn } from "../flows/guard";
import {
  outcomeOf,
  settingsOfChannel,
  type Candidate,
  type Meaning,
  type Neighbours,
  type Outcome,
} from "../flows/meaning";
import { nameUses, type NameUse } from "../flows/tag-uses";
import { terminalOfChannel } from "../flows/terminals";
import { textOf } from "../flows/values";
import { findChannel } from "../io/device/settings";
import { readReach } from "../tags/names";
import { onlyOne, slotKey } from "./existing";
import { channelTitle, isByTerminal, keyOf, ownName } from "./targets";
import { nodeTitle } from "./words";

/** A name in a node, and the tag that it finds before the import. */
export interface Use extends Omit<NameUse, "scope"> {
  readonly was: FlowTag;
  /** What a name would find there after the import, if that is one thing. */
  find(name: string): FlowTag | undefined;
  /** The names to try there for a tag, the best first. */
  namesOf(tag: FlowTag): string[];
}

/** An interlock, and what the import leaves at the terminal of its relay. */
export interface Guard {
  readonly user: Placement;
  readonly relay: FlowChannel;
  /** The relay's names, that of its terminal first. */
  readonly names: readonly string[];
  /** Whether a name finds the relay inside a mark. */
  findsRelay(name: string): boolean;
  /** Whether its output, as it was, finds nothing now. */
  readonly isLost: boolean;
}

const slotOf = ({ bus, address }: FlowDevice): string => slotKey(bus.id, address);

const placeOf = (tag: FlowTag): string => (isChannel(tag) ? `${slotOf(tag.device)} ${terminalOfChannel(tag)}` : tag.id);

const stationsOf = (tag: FlowTag): string[] =>
  (isChannel(tag) ? tag.device.stations : [tag.station]).map(({ id }) => id);

/** A list can turn an alarm round, as it can an input. */
function meaningOf(tag: FlowTag): Meaning {
  const key = placeOf(tag);
  if (isChannel(tag)) return { key, title: channelTitle(tag), settings: settingsOfChannel(tag.channel, tag.settings) };
  const settings = tag.type === "io-alarm" ? { when: tag.settings.when } : {};
  return { key, title: verbatim(nodeTitle(tag)), settings };
}

/** The channels in a channel's stations. */
function beside(tag: FlowTag, { devices }: Deployed): Meaning[] {
  const own = stationsOf(tag);
  const near = devices.filter(({ stations }) => stations.some(({ id }) => own.includes(id)));
  return near.flatMap(({ channels }) => channels.map(meaningOf));
}

/** The best first: its own name, or if it was meant by its terminal, that. */
function tagNames(tag: FlowTag, byTerminal: boolean): string[] {
  const names = isChannel(tag) ? tag.names : [tag.name];
  const stations = isChannel(tag) ? tag.device.stations : [tag.station];
  const all = (byTerminal ? names.toReversed() : names).flatMap((name) => [
    name,
    ...stations.map((station) => `${station.name}/${name}`),
  ]);
  // As a limit, the name "2" would be read as a number.
  return all.filter((name) => toNumber(name) === undefined);
}

function channelNamed(device: FlowDevice | undefined, name: string): FlowChannel | undefined {
  const found = device && findChannel(device.model, device.settings, name);
  return device?.channels.find(({ channel }) => channel === found);
}

export class Revision {
  private readonly byKey: Map<string, FlowTag>;
  private readonly byPlace: Map<string, FlowTag[]>;
  private readonly bySlot: Map<string, FlowDevice[]>;

  constructor(
    private readonly before: Deployed,
    private readonly after: Deployed,
  ) {
    const tags = [...after.devices.flatMap(({ channels }) => channels), ...after.blocks];
    this.byKey = new Map(tags.map((tag) => [keyOf(tag), tag]));
    this.byPlace = groupBy(tags, placeOf);
    this.bySlot = groupBy(after.devices, slotOf);
  }

  get uses(): Use[] {
    const { placements, devices } = this.before;
    return [
      ...placements.flatMap(nameUses).flatMap((use) => this.tagUse(use)),
      ...devices.flatMap((device) => device.nodes.flatMap((user) => this.channelUse(device, user))),
    ];
  }

  get guards(): Guard[] {
    return this.before.placements.filter(isInterlock).flatMap((user) => {
      const { station, node } = user;
      const { name, reach } = relayNameIn(textOf(node.output).trim(), readReach(node, []));
      const was = onlyOne(this.before.find(name, { station, reach }).filter(isChannel));
      const relay = was && this.atPlaceOf(was);
      if (!relay || !isChannel(relay)) return [];
      const findsRelay = (other: string): boolean =>
        onlyOne(this.after.find(other, { station, reach: "station" }).filter(isChannel)) === relay;
      const isLost = this.after.find(name, { station, reach }).length === 0;
      return { user, relay, names: tagNames(relay, true), findsRelay, isLost };
    });
  }

  /** After the import. */
  tagAt(key: string): FlowTag | undefined {
    return this.byKey.get(key);
  }

  /** A name by which the node finds this tag: the one that it has, if that will do. */
  nameFor(use: Use, tag: FlowTag | undefined): string | undefined {
    return tag && [use.name, ...use.namesOf(tag)].find((name) => use.find(name) === tag);
  }

  /** The tag of that station that has the name after the import, or else what is at the terminal. */
  heirOf({ name, was, find }: Use): FlowTag | undefined {
    const found = find(name);
    if (found && stationsOf(found).some((id) => stationsOf(was).includes(id))) return found;
    return this.atPlaceOf(was);
  }

  /** @param name what the node is to have in its place, where the list says so */
  outcomeOf(use: Use, name = use.name): Outcome {
    const heir = name === use.name ? this.heirOf(use) : undefined;
    return outcomeOf(
      meaningOf(use.was),
      this.candidate(use, use.find(name), name),
      this.candidate(use, heir, this.nameFor(use, heir)),
    );
  }

  private atPlaceOf(was: FlowTag): FlowTag | undefined {
    const there = this.byPlace.get(placeOf(was)) ?? [];
    return there.find((tag) => keyOf(tag) === keyOf(was)) ?? onlyOne(there);
  }

  private candidate({ was }: Use, tag: FlowTag | undefined, name: string | undefined): Candidate | undefined {
    if (!tag || name === undefined) return undefined;
    const neighbours = (): Neighbours => ({ before: beside(was, this.before), after: beside(was, this.after) });
    return { name, meaning: meaningOf(tag), neighbours };
  }

  private tagUse({ scope, ...use }: NameUse): Use | [] {
    const was = onlyOne(this.before.find(use.name, scope));
    if (!was) return [];
    const find = (name: string): FlowTag | undefined => onlyOne(this.after.find(name, scope));
    return { ...use, was, find, namesOf: (tag) => tagNames(tag, isByTerminal(use.name, was)) };
  }

  /** A device's own node may pick its channel by name. */
  private channelUse(device: FlowDevice, user: Placement): Use | [] {
    const name = textOf(user.node.channel).trim();
    const was = channelNamed(device, name);
    if (!was) return [];
    const now = this.bySlot.get(slotOf(device))?.find(({ model }) => model.name === device.model.name);
    const namesOf = (tag: FlowTag): string[] => (isChannel(tag) ? [ownName(tag), tag.channel.id] : []);
    return { user, path: "channel", name, was, find: (other) => channelNamed(now, other), namesOf };
  }
}
