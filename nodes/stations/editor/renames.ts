// What an edit did to the names that nodes use, how to keep their meaning, and which blocks to break where that is in doubt.
import { groupBy } from "../../../lib/base/group-by";
import { quote, verbatim, type Language, type Text } from "../../../lib/base/text";
import { isInterlock, relayNameIn } from "../../../lib/flows/guard";
import { outcomeOf, type Candidate, type Meaning, type Outcome } from "../../../lib/flows/meaning";
import { idAfter } from "../../../lib/flows/terminals";
import { textOf, valueAt, withValue } from "../../../lib/flows/values";
import { markedName } from "../../../lib/tags/changed";
import { tagKey, type Scope } from "../../../lib/tags/names";
import type { EditorNode, Values } from "../../editor/red";
import { isByTerminal, scopeOf, type Tag, type TagIndex, type Placement } from "../../editor/tag-index";

/** What the names meant at one moment. */
export interface Meanings {
  readonly index: TagIndex;
  /** For each name of each node in each station. `scope` is the station and the reach that it had. */
  readonly uses: ReadonlyMap<string, { readonly tag: Tag; readonly scope: string }>;
  /** For each interlock in each station, also where its output is marked. */
  readonly relays: ReadonlyMap<string, Tag>;
}

/** A name that meant one tag before an edit. */
export interface Shift {
  readonly user: Placement;
  readonly path: string;
  readonly name: string;
  readonly was: Tag;
  /** None if it is now missing, several if it is ambiguous. */
  readonly now: readonly Tag[];
  /** The node itself has gone to another station, or has another reach. */
  readonly hasMoved: boolean;
}

/** A node keeps its key when it moves to another tab, and a name when it moves to another of the node's values. */
const keyOf = ({ source, station }: Placement, name: string): string =>
  [source.id, station.id === station.flow ? "" : station.id, tagKey(name)].join("\n");

const scopeKey = (user: Placement): string => `${user.station.id} ${scopeOf(user).reach}`;

const outputOf = ({ node }: Placement): string => textOf(node.output).trim();

/** The one channel that a name finds for an interlock, which may have the same name itself. */
export function relayFound(
  index: TagIndex,
  { station }: Placement,
  { name, reach }: { name: string; reach: Scope["reach"] },
): Tag | undefined {
  const [relay, rival] = index.find(name, { station, reach }).filter(({ channel }) => channel !== undefined);
  return rival ? undefined : relay;
}

/** Undefined if the edit has given the interlock another output. */
export const relayBefore = ({ relays }: Meanings, user: Placement): Tag | undefined =>
  relays.get(keyOf(user, outputOf(user)));

export function meaningsIn(index: TagIndex): Meanings {
  const uses = new Map<string, { tag: Tag; scope: string }>();
  for (const user of index.placements) {
    for (const { name } of index.namesUsed(user.node)) {
      const [tag, rival] = index.find(name, scopeOf(user));
      if (tag && !rival) uses.set(keyOf(user, name), { tag, scope: scopeKey(user) });
    }
  }
  const relays = new Map<string, Tag>();
  for (const user of index.placements.filter(isInterlock)) {
    const relay = relayFound(index, user, relayNameIn(outputOf(user), scopeOf(user).reach));
    if (relay) relays.set(keyOf(user, outputOf(user)), relay);
  }
  return { index, uses, relays };
}

function usesSince(before: Meanings, index: TagIndex): Shift[] {
  return index.placements.flatMap((user) =>
    index.namesUsed(user.node).flatMap(({ path, name }) => {
      const use = before.uses.get(keyOf(user, name));
      if (!use) return [];
      const now = index.find(name, scopeOf(user));
      return { user, path, name, was: use.tag, now, hasMoved: use.scope !== scopeKey(user) };
    }),
  );
}

const hasShifted = ({ was, now }: Shift): boolean => now.length !== 1 || now[0]?.target !== was.target;

/** The names that no longer find what they did. */
export const shiftsSince = (before: Meanings, index: TagIndex): Shift[] => usesSince(before, index).filter(hasShifted);

/** Whether a tag at the same place is still the same channel. */
const isSurely = ({ channel = "", terminals }: Tag, now: Tag): boolean =>
  !terminals || !now.terminals || idAfter(channel, terminals, now.terminals) === now.channel;

/**
 * The names that would find a renamed channel, block or station again, or that keep a name from turning ambiguous when
 * another station gets a tag like it. There are none for a name that the user gave to another channel of its station.
 */
function newNames(index: TagIndex, { user, name, was, now }: Shift): string[] {
  const { station: own } = user;
  const names = index
    .namesOf(was.target, own)
    .filter(({ station }) => station.id === was.station.id)
    .filter((tag) => isSurely(was, tag));
  const kept = names.find((tag) => tagKey(tag.name) === tagKey(was.name));
  if (now.some(({ station, target }) => station.id === was.station.id && target !== was.target)) return [];
  const plain = tagKey(name) === tagKey(was.name);
  // A plain name that still exists was cut off by a move or a change of reach, or now has a tag of its own station.
  if (kept && plain && (now.length < 2 || now.some(({ station }) => station.id === own.id))) return [];
  const alike = names.toSorted(
    (a, b) => Number(isByTerminal(a) !== isByTerminal(was)) - Number(isByTerminal(b) !== isByTerminal(was)),
  );
  return (kept ? [kept] : alike).flatMap((tag) => (plain ? [tag.name] : []).concat(`${tag.station.name}/${tag.name}`));
}

/** @param uses of one value of one node. In a subflow, one name has to suit every instance. */
function newName(index: TagIndex, uses: readonly Shift[]): string | undefined {
  const first = uses.find(hasShifted);
  if (!first) return undefined;
  const { source } = first.user;
  const namesTag = (node: EditorNode): boolean => index.namesUsed(node).some(({ path }) => path === first.path);
  // A variable is not ours to change.
  if (!namesTag(source)) return undefined;
  const suits = (name: string, { user, was }: Shift): boolean => {
    const [tag, rival] = index.find(name, scopeOf(user));
    return !rival && tag?.target === was.target;
  };
  // As a limit, the name "2" would be read as a number.
  return newNames(index, first)
    .filter((name) => namesTag({ ...source, ...withValue(source, first.path, name) }))
    .find((name) => uses.every((use) => suits(name, use)));
}

/** Each node of a device may hold some of a channel's settings. */
function meaningOf(index: TagIndex, { target, device, terminal, place, name, channel }: Tag): Meaning {
  const settings: Values = {};
  for (const given of index.giversOf(target)) Object.assign(settings, given.settings);
  const key = terminal === undefined ? target : device + terminal;
  return { key, title: verbatim(channel === undefined ? quote(name) : place), settings };
}

/** A node that is given another bus or address takes its terminals along. */
export function isReaddressed(before: TagIndex, index: TagIndex, was: Tag, now: Tag): boolean {
  if (was.terminal !== now.terminal) return false;
  const giverOf = ({ node, station }: Tag): string => `${station.id} ${node.id}`;
  const earlier = before.giversOf(was.target).map(giverOf);
  return index.giversOf(now.target).some((tag) => earlier.includes(giverOf(tag)));
}

/** The channels of a tag's station. */
function beside({ station }: Tag, index: TagIndex): Meaning[] {
  const channels = index.given.filter((tag) => tag.channel !== undefined && tag.station.id === station.id);
  return [...new Map(channels.map((tag) => [tag.target, tag])).values()].map((tag) => meaningOf(index, tag));
}

/** What an edit calls for in one value of one node. */
export interface Consequence extends Outcome {
  readonly user: Placement;
  readonly path: string;
  /** The value that it is to have at once. */
  readonly value: string;
  /** With the value that it has, it would rest on another tag, or let go of its relay. */
  readonly mustChange: boolean;
  /** Says that an interlock can no longer hold its relay off. */
  readonly unguarded?: Text;
}

/** The flows before and after one edit. */
class Edit {
  private readonly devices: ReadonlySet<string | undefined>;

  constructor(
    private readonly before: TagIndex,
    private readonly index: TagIndex,
  ) {
    this.devices = new Set(index.given.map(({ device }) => device));
  }

  /** @param uses of one value of one node */
  consequenceFor(uses: readonly Shift[], language: Language): Consequence | undefined {
    const [first] = uses;
    if (!first) return undefined;
    const { user, path } = first;
    const next = newName(this.index, uses);
    const stored = textOf(valueAt(user.source, path)).trim();
    // A page or a simulated input serves a terminal, whatever it means.
    const judged = this.index.isBlock(user.node) ? uses.filter(({ hasMoved }) => !hasMoved) : [];
    const mustChange = judged.some((use) => this.misleads(use));
    const doubted = judged.map((use) => this.outcomeOf(use, next)).find(({ doubt }) => doubt);
    if (!doubted) return next === undefined ? undefined : { user, path, value: next, mustChange };
    const marks = mustChange || judged.every((use) => this.isRepurposed(use));
    const value = marks ? markedName({ name: stored }, language) : stored;
    return { ...doubted, user, path, value, mustChange, name: doubted.name && (next ?? stored) };
  }

  /** Left as it is, the name would find a tag, and not the one that was meant. */
  private misleads(use: Shift): boolean {
    const findsTag = use.now.length === 1 || this.index.mayKnowMore(scopeOf(use.user), use.name);
    return findsTag && this.outcomeOf(use).doubt !== undefined;
  }

  /**
   * Whether its terminal has another meaning, or is gone from its device. The name is then marked even if it finds
   * nothing, since a later edit could give it to another channel. But a node that is cut or disabled may come back.
   */
  private isRepurposed({ was, name }: Shift): boolean {
    const [tag] = this.index.giversOf(was.target);
    if (!tag) return was.device !== undefined && this.devices.has(was.device);
    return outcomeOf(meaningOf(this.before, was), this.candidate(was, tag, name), undefined).doubt !== undefined;
  }

  /** @param next the name that it could follow to */
  private outcomeOf({ user, was, name: own }: Shift, next?: string): Outcome {
    const found = (name: string): Candidate | undefined => {
      const [tag, rival] = this.index.find(name, scopeOf(user));
      return tag && !rival ? this.candidate(was, tag, name) : undefined;
    };
    return outcomeOf(meaningOf(this.before, was), found(own), next === undefined ? undefined : found(next));
  }

  private candidate(was: Tag, tag: Tag, name: string): Candidate {
    const { before, index } = this;
    const now = meaningOf(index, tag);
    const key = isReaddressed(before, index, was, tag) ? meaningOf(before, was).key : now.key;
    const others = (): Meaning[] => beside(was, index).filter((other) => other.key !== now.key);
    return { name, meaning: { ...now, key }, neighbours: () => ({ before: beside(was, before), after: others() }) };
  }
}

export function consequences(before: Meanings, index: TagIndex, language: Language): Consequence[] {
  const edit = new Edit(before.index, index);
  const byValue = groupBy(usesSince(before, index), ({ user, path }) => `${user.source.id} ${path}`);
  return [...byValue.values()].flatMap((uses) => edit.consequenceFor(uses, language) ?? []);
}

/** The properties that each node gets. */
export function changesOf(values: readonly Pick<Consequence, "user" | "path" | "value">[]): Map<EditorNode, Values> {
  const changes = new Map<EditorNode, Values>();
  for (const { user, path, value } of values) {
    const { source } = user;
    const [key = ""] = path.split(".");
    if (value === textOf(valueAt(source, path)).trim()) continue;
    changes.set(source, withValue({ [key]: source[key], ...changes.get(source) }, path, value));
  }
  return changes;
}
