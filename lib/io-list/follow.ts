// Keeps the names that nodes use pointed at what they meant, and says where that cannot be done.
import { toNumber } from "../base/fields";
import { groupBy } from "../base/group-by";
import { quote } from "../base/text";
import { isChannel, type Deployed, type FlowTag, type Placement } from "../flows";
import type { NameUse } from "../flows/tag-uses";
import { textOf, valueAt } from "../flows/values";
import { findChannel } from "../io/device/settings";
import { tagKey } from "../tags/names";
import type { Draft } from "./draft";
import { onlyOne, type Existing } from "./existing";
import { isByTerminal, keyOf, keyOfTarget, ownName, type Target } from "./targets";
import { lostName, nodeTitle, renamedInMessages } from "./words";

/** The best first: its own name, or if it was meant by its terminal, that. */
function namesOf(tag: FlowTag, byTerminal: boolean): string[] {
  const [names, stations] = isChannel(tag) ? [tag.names, tag.device.stations] : [[tag.name], [tag.station]];
  const all = (byTerminal ? names.toReversed() : names).flatMap((name) => [
    name,
    ...stations.map((station) => `${station.name}/${name}`),
  ]);
  // As a limit, the name "2" would be read as a number.
  return all.filter((name) => toNumber(name) === undefined);
}

function rewrite(
  draft: Draft,
  { user, path, name }: Omit<NameUse, "scope">,
  next: string | undefined,
  row?: number,
): void {
  const { source, station } = user;
  const ours = station.id === station.flow && textOf(valueAt(source, path)).trim() === name;
  if (next === undefined || !ours) return draft.say("caution", row, lostName(user, name));
  if (!draft.isOpen(source.z, row ?? 1)) return;
  draft.set(source.id, path, next);
  const [title, from, to] = [nodeTitle(user), quote(name), quote(next)];
  draft.say("change", row, { en: `${title} will use ${to} for ${from}`, zh: `${title} 将改用 ${to}（原为 ${from}）` });
}

/** A device's own node may pick its channel by name, and its messages carry the names. */
function followInDevices(draft: Draft, targets: readonly Target[], wired: (node: Placement) => boolean): void {
  for (const [device, own] of groupBy(targets, ({ channel }) => channel?.device)) {
    if (!device) continue;
    const renamed = own.filter(({ channel, name }) => channel && ownName(channel) !== name);
    const names = new Set(own.map(({ name }) => tagKey(name)));
    for (const user of renamed.length > 0 ? device.nodes : []) {
      const name = textOf(user.node.channel).trim();
      const channel = findChannel(device.model, device.settings, name);
      const target = renamed.find((one) => one.channel?.channel === channel);
      if (!target || names.has(tagKey(name)) || tagKey(name) === tagKey(target.point.terminal)) continue;
      const stays = target.origin === target.channel;
      rewrite(
        draft,
        { user, path: "channel", name },
        stays ? target.name || target.point.terminal : undefined,
        target.point.row,
      );
    }
    if (!device.nodes.some(wired)) continue;
    for (const { channel, name, point } of renamed)
      if (channel && ownName(channel))
        draft.say("note", point.row, renamedInMessages(ownName(channel), name || point.terminal));
  }
}

/** @param after the flows with all other changes made */
export function follow(draft: Draft, existing: Existing, targets: readonly Target[], after: Deployed): void {
  const tags = new Map(
    [...after.devices.flatMap(({ channels }) => channels), ...after.blocks].map((tag) => [keyOf(tag), tag]),
  );
  const heirs = new Map<FlowTag | undefined, Target>(targets.map((target) => [target.origin, target]));
  const takenOver = new Map<FlowTag | undefined, Target>(targets.map((target) => [target.channel, target]));

  for (const use of existing.uses) {
    const { user, path, name, scope } = use;
    const was = onlyOne(existing.plant.find(name, scope));
    const changed = valueAt(draft.node(user.source.id), path) !== valueAt(user.source, path);
    if (!was || changed || draft.isRemoved(user.source.id) || (!isChannel(was) && draft.node(was.source.id)?.d))
      continue;
    const means = (other: string, key: string): boolean => {
      const now = onlyOne(after.find(other, scope));
      return now !== undefined && keyOf(now) === key;
    };
    const byTerminal = isByTerminal(name, was);
    const [heir, taker] = byTerminal ? [] : [heirs.get(was), takenOver.get(was)];
    // A name that the list gives to no point has no heir, whatever its terminal is called now.
    const key = heir ? keyOfTarget(heir) : taker ? "" : keyOf(was);
    if (means(name, key)) continue;
    const tag = tags.get(key);
    const deleted = !heir && !byTerminal && tag && isChannel(tag) && ownName(tag) === "";
    const next = tag && !deleted ? namesOf(tag, byTerminal).find((other) => means(other, key)) : undefined;
    rewrite(draft, use, next, (heir ?? taker)?.point.row);
  }

  const wiredTo = new Set(draft.before.flatMap(({ wires }) => (Array.isArray(wires) ? wires.flat() : [])));
  followInDevices(
    draft,
    targets,
    ({ source: { id, wires } }) => wiredTo.has(id) || (Array.isArray(wires) && wires.flat().length > 0),
  );
}
