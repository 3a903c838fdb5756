// What an edit did to the names that nodes use, and how to keep their meaning.
import { groupBy } from "../../../lib/base/group-by";
import { idAfter } from "../../../lib/flows/terminals";
import { withValue } from "../../../lib/flows/values";
import { tagKey } from "../../../lib/tags/names";
import type { EditorNode, Values } from "../../editor/red";
import {
  isByTerminal,
  scopeOf,
  type EditorScope,
  type Tag,
  type TagIndex,
  type Placement,
} from "../../editor/tag-index";

/** The tag that each name meant, for each node in each station. */
export type Meanings = ReadonlyMap<string, Tag>;

/** A name that no longer means what it did. */
export interface Shift {
  readonly user: Placement;
  readonly path: string;
  readonly name: string;
  readonly was: Tag;
  /** None if it is now missing, several if it is ambiguous. */
  readonly now: readonly Tag[];
}

/** A node keeps its key when it moves to another tab, and a name when it moves to another of the node's values. */
const keyOf = ({ source, station }: Placement, name: string): string =>
  [source.id, station.id === station.flow ? "" : station.id, tagKey(name)].join("\n");

export function meaningsIn(index: TagIndex): Meanings {
  const meanings = new Map<string, Tag>();
  for (const user of index.placements) {
    for (const { name } of index.namesUsed(user.node)) {
      const [tag, rival] = index.find(name, scopeOf(user));
      if (tag && !rival) meanings.set(keyOf(user, name), tag);
    }
  }
  return meanings;
}

export function shiftsSince(before: Meanings, index: TagIndex): Shift[] {
  return index.placements.flatMap((user) =>
    index.namesUsed(user.node).flatMap(({ path, name }) => {
      const was = before.get(keyOf(user, name));
      const now = index.find(name, scopeOf(user));
      return !was || (now.length === 1 && now[0]?.target === was.target) ? [] : { user, path, name, was, now };
    }),
  );
}

/** Whether a tag at the same place is still the same channel. */
const isSurely = ({ channel = "", terminals }: Tag, now: Tag): boolean =>
  !terminals || !now.terminals || idAfter(channel, terminals, now.terminals) === now.channel;

/**
 * The changes that make names follow a renamed channel, block or station, and that keep a name from turning ambiguous
 * when another station gets a tag like it. A name that the user gave to another channel of its station stays.
 */
export function following(before: Meanings, index: TagIndex): Map<EditorNode, Values> {
  const shifts = shiftsSince(before, index);
  const changes = new Map<EditorNode, Values>();
  if (shifts.length === 0) return changes;
  const byTarget = groupBy(index.tags(), ({ target }) => target);

  const newNames = ({ name, was, now }: Shift, scope: EditorScope): string[] => {
    const all = (scope.station.runs ? byTarget.get(was.target) : index.tags(scope.station)) ?? [];
    const names = all
      .filter(({ target, station }) => target === was.target && station.id === was.station.id)
      .filter((tag) => isSurely(was, tag));
    const kept = names.find((tag) => tagKey(tag.name) === tagKey(was.name));
    if (now.some(({ station, target }) => station.id === was.station.id && target !== was.target)) return [];
    const plain = tagKey(name) === tagKey(was.name);
    // A plain name that still exists was cut off by a move or a change of reach, or now has a tag of its own station.
    if (kept && plain && (now.length < 2 || now.some(({ station }) => station.id === scope.station.id))) return [];
    const alike = names.toSorted(
      (a, b) => Number(isByTerminal(a) !== isByTerminal(was)) - Number(isByTerminal(b) !== isByTerminal(was)),
    );
    return (kept ? [kept] : alike).flatMap((tag) =>
      (plain ? [tag.name] : []).concat(`${tag.station.name}/${tag.name}`),
    );
  };

  for (const [first] of groupBy(shifts, ({ user, path }) => `${user.source.id} ${path}`).values()) {
    if (!first) continue;
    const { user, path, name } = first;
    const { source } = user;
    // A variable is not ours to change.
    const namesTag = (node: EditorNode): boolean => index.namesUsed(node).some((use) => use.path === path);
    if (!namesTag(source)) continue;
    // As a limit, the name "2" would be read as a number.
    const candidates = newNames(first, scopeOf(user)).filter((candidate) =>
      namesTag({ ...source, ...withValue(source, path, candidate) }),
    );
    // In a subflow, one name has to suit every instance.
    const next = candidates.find((candidate) =>
      index.placementsOf(source.id).every((at) => {
        const was = before.get(keyOf(at, name));
        const [tag, rival] = index.find(candidate, scopeOf(at));
        return !was || (!rival && tag?.target === was.target);
      }),
    );
    const [key = ""] = path.split(".");
    if (next !== undefined) changes.set(source, withValue({ [key]: source[key], ...changes.get(source) }, path, next));
  }
  return changes;
}
