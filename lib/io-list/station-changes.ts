// An import moves no node to another station. A row that reads as such a move would leave the old one beside a copy.
import { groupBy } from "../base/group-by";
import { placeOf } from "../flows/tags";
import { sameValue } from "../flows/values";
import { tagKey } from "../tags/names";
import type { Draft } from "./draft";
import type { Existing } from "./existing";
import type { AlarmPlan } from "./plan-alarms";
import { ownName, type Target } from "./targets";
import { alarmStays, alarmTitle, called, deviceTitle, inStation, lookAlike, pointStays } from "./words";

const SAME_ALARM = ["when", "limit"] as const;

/** A station may join another's device only by its spare terminals. */
function checkJoined(draft: Draft, existing: Existing, own: readonly Target[]): void {
  for (const { channel, point, place } of own) {
    if (!channel || (ownName(channel) === "" && existing.alarmsOn(channel).length === 0)) continue;
    const title = called(placeOf(channel), ownName(channel));
    return draft.refuse(point.row, pointStays(title, channel.device.stations[0]?.name ?? "", place.station.name));
  }
}

/** With no bus to go by, a renamed station cannot be told from a second one that is built alike. */
function noteLookAlikes(draft: Draft, existing: Existing, targets: readonly Target[]): void {
  const listed = new Set(targets.map(({ place }) => place.device));
  const unlisted = new Map(
    existing.devices
      .filter((device) => !listed.has(device))
      .flatMap(({ model, address, channels }) =>
        channels.map((one) => [`${model.name} ${address} ${tagKey(ownName(one))}`, one.device] as const),
      ),
  );
  for (const { name, place, point } of targets) {
    const { model, address, device, station, row } = place;
    const other = name && !device && !point.bus && unlisted.get(`${model.name} ${address} ${tagKey(name)}`);
    const [home] = other ? other.stations : [];
    if (home && home.id !== station.id)
      draft.say("note", row, lookAlike(inStation(deviceTitle(model, address), home.name)));
  }
}

export function checkStations(
  draft: Draft,
  existing: Existing,
  targets: readonly Target[],
  alarms: readonly AlarmPlan[],
): void {
  for (const [{ newNode }, own] of groupBy(targets, ({ place }) => place))
    if (newNode) checkJoined(draft, existing, own);
  const found = new Set(alarms.map(({ was }) => was));
  for (const { listed, target, station, was } of alarms) {
    if (was || target.place.newNode) continue;
    const twin = existing
      .alarmsOn(target.origin)
      .filter((alarm) => !found.has(alarm) && alarm.station.id !== station.id && !draft.node(alarm.source.id)?.d)
      .find(({ settings }) =>
        SAME_ALARM.every((key) => sameValue(settings[key], listed.settings[key] ?? settings[key])),
      );
    if (twin) draft.refuse(listed.row, alarmStays(alarmTitle(twin.name), twin.station.name, station.name));
  }
  noteLookAlikes(draft, existing, targets);
}
