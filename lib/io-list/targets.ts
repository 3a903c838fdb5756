// Which of the flows' channels each listed point is at, and which it takes over from.
import type { Text } from "../base/text";
import { isChannel, type FlowChannel, type FlowDevice, type FlowTag } from "../flows";
import { terminalOfChannel } from "../flows/terminals";
import { placeOf } from "../flows/tags";
import { textOf } from "../flows/values";
import { tagKey } from "../tags/names";
import type { Draft } from "./draft";
import { onlyOne, slotKey, type Existing } from "./existing";
import type { ListedPoint } from "./listed";
import type { Place } from "./places";
import { deviceTitle, listedTwice, moved } from "./words";

export interface Target {
  readonly point: ListedPoint;
  readonly place: Place;
  /** Its name in the list. A module's channel may have none. */
  readonly name: string;
  readonly title: Text;
  /** The channel whose settings it changes. */
  channel?: FlowChannel;
  /** The channel whose alarms and users become its own: the one that had its name, or else its `channel`. */
  origin?: FlowChannel;
}

/** The name that it has been given; not that of its terminal. */
export const ownName = ({ device, channel, settings }: FlowChannel): string =>
  settings.name ?? (device.model.describe ? channel.id : "");

/** A name such as `Doors/DI1` means a module's terminal, whatever the terminal is called. */
export const isByTerminal = (name: string, tag: FlowTag): boolean =>
  isChannel(tag) &&
  !tag.device.model.describe &&
  tagKey(name) !== tagKey(ownName(tag)) &&
  tagKey(name).endsWith(`/${tagKey(tag.channel.id)}`);

const channelKey = (slot: string, id: string): string => `${slot} ${tagKey(id)}`;

/** The same for a channel or a block before and after the import. A described point is known by its name. */
export const keyOf = (tag: FlowTag): string =>
  isChannel(tag) ? channelKey(slotKey(tag.device.bus.id, tag.device.address), tag.channel.id) : tag.id;

export const keyOfTarget = ({ place, point, name }: Target): string =>
  channelKey(slotKey(place.bus, place.address), place.model.describe ? name : point.terminal);

function indexOf(devices: readonly FlowDevice[]): Map<string, FlowChannel> {
  return new Map(devices.flatMap(({ channels }) => channels.map((channel) => [keyOf(channel), channel] as const)));
}

export function targetsOf(draft: Draft, existing: Existing, places: readonly Place[]): Target[] {
  const channels = indexOf(existing.devices);
  const rows = new Map<string, number>();
  const targets = places.flatMap((place) =>
    place.points.map((point): Target => {
      const title = deviceTitle(place.model, place.address, point.terminal);
      const target = { point, place, name: textOf(point.settings.name), title };
      const key = keyOfTarget(target);
      const twin = rows.get(key);
      if (twin !== undefined) draft.refuse(point.row, listedTwice(title, twin));
      rows.set(key, point.row);
      return { ...target, channel: channels.get(key) };
    }),
  );

  // A described point that has a new name is known by its register.
  const claimed = new Set(targets.map(({ channel }) => channel));
  for (const target of targets.filter(({ channel, place }) => !channel && place.model.describe)) {
    target.channel = target.place.device?.channels.find(
      (other) => !claimed.has(other) && terminalOfChannel(other) === target.point.terminal,
    );
    claimed.add(target.channel);
  }

  const hadName = (one: FlowTag | undefined, name: string): one is FlowChannel =>
    one !== undefined && name !== "" && isChannel(one) && tagKey(ownName(one)) === tagKey(name);
  for (const target of targets) if (hadName(target.channel, target.name)) target.origin = target.channel;
  const taken = new Set(targets.map(({ origin }) => origin));
  for (const target of targets) {
    const { name, place, point, title, channel } = target;
    const meant = onlyOne(existing.plant.find(name, { station: place.station, reach: "station" }));
    if (!target.origin && hadName(meant, name) && !taken.has(meant)) taken.add((target.origin = meant));
    const { origin } = target;
    if (origin && (origin !== channel || terminalOfChannel(origin) !== point.terminal))
      draft.say("caution", point.row, moved(name, placeOf(origin), title));
  }
  for (const target of targets) if (!target.origin && !taken.has(target.channel)) target.origin = target.channel;
  return targets;
}
