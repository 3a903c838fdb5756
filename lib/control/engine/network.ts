// What follows from how blocks use each other's tags. Each function visits a block once, however many use it.
import { addToGroup } from "../../base/group-by";
import type { Tag, TagSource, Urgency } from "../../tags/tag";
import { Block } from "./block";
import { tagsOf } from "./inputs";
import type { Stepper } from "./scheduler";

const originsOf = (tag: Tag): Tag[] => (tag instanceof Block ? tagsOf(tag.restsOn) : []);

/**
 * The order of steps. A block comes after those that its value rests on, as far as rings allow. Those that switch
 * relays come last, so that none acts on a block that has yet to see the same read.
 */
export function stepOrder(blocks: readonly Block[]): Block[] {
  const seen = new Set<Tag>();
  const order: Block[] = [];
  // A stack of our own, since a chain of blocks may be longer than the call stack is deep.
  const path: { tag: Tag | undefined; origins: Tag[] }[] = [{ tag: undefined, origins: blocks.toReversed() }];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const next = top.origins.pop();
    if (next && !seen.has(next)) {
      seen.add(next);
      path.push({ tag: next, origins: originsOf(next) });
    } else if (!next) {
      path.pop();
      if (top.tag instanceof Block && top.tag.outputs.length === 0) order.push(top.tag);
    }
  }
  return [...order, ...blocks.filter(({ outputs }) => outputs.length > 0)];
}

/** The channels behind `tags`, through any blocks between. Tags in `seen` are passed over, and the others are added to it. */
export function channelsBehind(tags: readonly Tag[], seen: Set<Tag>): Tag[] {
  const found: Tag[] = [];
  const open = [...tags];
  for (let tag = open.pop(); tag; tag = open.pop()) {
    if (seen.has(tag)) continue;
    seen.add(tag);
    if (tag.device) found.push(tag);
    open.push(...originsOf(tag));
  }
  return found;
}

const devicesBehind = (tags: readonly Tag[], seen: Set<Tag>): TagSource[] =>
  channelsBehind(tags, seen).flatMap(({ device }) => device ?? []);

/** The channels that any of the steppers reads, by their device. */
export function channelsInUse(steppers: readonly Stepper[]): Map<TagSource, Tag[]> {
  const channels = new Map<TagSource, Tag[]>();
  for (const tag of new Set(steppers.flatMap(({ inputs }) => tagsOf(inputs))))
    if (tag.device) addToGroup(channels, tag.device, tag);
  return channels;
}

/** Every device that must be polled, with the most that any block asks of it. */
export function devicesToFollow(steppers: readonly Stepper[], blocks: readonly Block[]): Map<TagSource, Urgency> {
  const devices = new Map<TagSource, Urgency>();
  for (const { inputs } of steppers) for (const { device } of tagsOf(inputs)) if (device) devices.set(device, {});

  const asking = blocks.flatMap(({ urgency, inputs }) => (urgency ? { ...urgency, inputs } : []));
  const seen = new Set<Tag>();
  // The shortest period goes first, so whatever has been seen already has a period that is short enough.
  for (const { inputs, atMostMs } of asking.sort((a, b) => a.atMostMs - b.atMostMs)) {
    for (const device of devicesBehind(tagsOf(inputs), seen)) devices.set(device, { atMostMs, ...devices.get(device) });
  }
  for (const device of devicesBehind(tagsOf(asking.flatMap(({ guarded }) => guarded)), new Set())) {
    devices.set(device, { ...devices.get(device), guarded: true });
  }
  return devices;
}
