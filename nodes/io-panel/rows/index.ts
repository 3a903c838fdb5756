// A station as rows. This is the one place that says what a page shows, and so which commands it may give.
import { groupBy } from "../../../lib/base/group-by";
import type { AlarmTypes } from "../../../lib/control/blocks/alarm/alarm";
import type { DutyTypes } from "../../../lib/control/blocks/duty/duty";
import type { InterlockTypes } from "../../../lib/control/blocks/interlock/interlock";
import type { InterlockReport } from "../../../lib/control/blocks/interlock/report";
import type { ValueReport } from "../../../lib/control/engine/value-report";
import type { PlantApi, Reach, TagState } from "../../../lib/plant/api";
import type { Station } from "../../../lib/tags/names";
import { SECTIONS } from "../protocol";
import type { PanelSettings } from "../settings";
import { alarmRow } from "./alarm";
import { deviceRow } from "./device";
import { headlineOf } from "./headline";
import { interlockRow } from "./interlock";
import type { LiveRow } from "./row";
import { tagRow } from "./tag";

/** The counter of each interlock's running time, by the interlock's id. One that two of them could claim is neither's. */
function hoursOf(interlocks: readonly InterlockReport[], tags: readonly TagState[]): Map<string, TagState> {
  const owners = new Map<string, string | undefined>();
  for (const { id, relayKey, feedbackKeys } of interlocks)
    for (const key of new Set([id, relayKey ?? id, ...feedbackKeys])) owners.set(key, owners.has(key) ? undefined : id);
  const hours = new Map<string, TagState>();
  for (const tag of tags) {
    const id = owners.get(tag.hoursOf ?? "");
    if (id !== undefined && !hours.has(id)) hours.set(id, tag);
  }
  return hours;
}

/** The keys of the duties that want more members than have a demand. */
function shortDuties({ blocks }: PlantApi): Set<string | undefined> {
  const demanded = blocks.list<InterlockTypes>("interlock").filter(({ state }) => state.demand);
  const members = groupBy(demanded, ({ dutyKey }) => dutyKey);
  const isShort = ({ id, value }: ValueReport): boolean => Number(value) > (members.get(id)?.length ?? 0);
  return new Set(
    blocks
      .list<DutyTypes>("duty")
      .filter(isShort)
      .map(({ id }) => id),
  );
}

export function rowsOf(plant: PlantApi, within: Reach, { tags: listed, readOnly }: PanelSettings): LiveRow[] {
  const { blocks } = plant;
  const isNear = ({ station }: { station: Station }): boolean =>
    within.reach === "plant" || station.id === within.stationId;
  const keys = plant.tags.keysOf(
    listed.map(({ tag }) => tag),
    within,
  );
  const hidden = new Set(keys.filter((key, index) => key !== undefined && listed[index]?.hide));
  const places = new Map(keys.map((key, index) => [key, index]));
  const tags = plant.tags.list(within).filter(({ key }) => !hidden.has(key));

  const alarms = blocks.list<AlarmTypes>("alarm").filter(isNear);
  const interlocks = blocks.list<InterlockTypes>("interlock").filter(isNear);
  const hours = hoursOf(interlocks, tags);
  const short = shortDuties(plant);
  const relays = new Map(plant.modules.offeredRelays(within).map((relay) => [relay.key, relay]));
  const shownElsewhere = new Set([
    ...alarms.map(({ id }) => id),
    ...interlocks.flatMap(({ id, relayKey }) => [id, relayKey]),
    ...[...hours.values()].map(({ key }) => key),
  ]);
  // A normal alarm is no news. A spare channel shows only where the user has asked for that very one.
  const isShown = ({ key, kind, unnamed, value }: TagState): boolean =>
    !shownElsewhere.has(key) &&
    (kind !== "alarm" || value === null) &&
    (!unnamed || places.has(key) || relays.get(key)?.alone === true);
  // An interlock may go by its relay's name.
  const keysOf = new Map(interlocks.map(({ id, relayKey = id }) => [id, [id, relayKey]]));
  const placeOf = ({ key, section }: LiveRow): number =>
    section === "alarms" ? 0 : Math.min(...(keysOf.get(key) ?? [key]).map((its) => places.get(its) ?? keys.length));

  const rows = [
    ...alarms.map((alarm) => alarmRow(alarm, blocks)),
    ...plant.tags.devices(within).flatMap((device) => (device.fault ? deviceRow(device, device.fault) : [])),
    ...interlocks.map((interlock) =>
      interlockRow(interlock, short.has(interlock.dutyKey), hours.get(interlock.id), blocks),
    ),
    ...tags.filter(isShown).map((tag) => tagRow(tag, relays.get(tag.key), plant)),
  ].sort((a, b) => SECTIONS.indexOf(a.section) - SECTIONS.indexOf(b.section) || placeOf(a) - placeOf(b));
  // A hidden interlock still counts for the headline, which must not say that all is well while it is latched.
  const shown = rows.filter(({ key }) => !keysOf.get(key)?.some((its) => hidden.has(its)));
  return [headlineOf(rows), ...(readOnly ? shown.map((row) => ({ ...row, offers: [] })) : shown)];
}
