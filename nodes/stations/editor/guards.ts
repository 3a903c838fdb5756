// Keeps each interlock whose output is marked on the relay that it had before an edit.
import { groupBy } from "../../../lib/base/group-by";
import { verbatim, type Language } from "../../../lib/base/text";
import { guardingOutput, isInterlock, unguarded } from "../../../lib/flows/guard";
import { textOf } from "../../../lib/flows/values";
import { markedName, readMark } from "../../../lib/tags/changed";
import { isByTerminal, scopeOf, type Placement, type Tag, type TagIndex } from "../../editor/tag-index";
import { consequences, isReaddressed, relayBefore, relayFound, type Consequence, type Meanings } from "./renames";

/** What is at a relay's terminal after the edit. */
function relayAfter(before: Meanings, index: TagIndex, was: Tag): Tag | undefined {
  return index.giversOf(was.target)[0] ?? index.given.find((tag) => isReaddressed(before.index, index, was, tag));
}

function namesOf(index: TagIndex, relay: Tag, { station }: Placement): string[] {
  return index
    .namesOf(relay.target, station)
    .toSorted((a, b) => Number(isByTerminal(b)) - Number(isByTerminal(a)))
    .flatMap((tag) => [tag.name, `${tag.station.name}/${tag.name}`]);
}

/**
 * @param instances of one interlock. In a subflow, one name has to suit them all.
 * @param called what the edit calls for in its output so far
 */
function guard(
  before: Meanings,
  index: TagIndex,
  instances: readonly Placement[],
  called: Consequence | undefined,
  language: Language,
): Consequence | undefined {
  const stored = textOf(instances[0]?.source.output).trim();
  const mark = readMark(called?.value ?? stored);
  if (!mark && !called?.doubt) return called;
  const owners = instances.flatMap((user) => {
    const was = relayBefore(before, user);
    const relay = was && relayAfter(before, index, was);
    return relay ? { user, relay } : [];
  });
  const [first] = owners;
  if (!first) return called;
  const warning = unguarded(first.user, verbatim(first.relay.place));
  if (!mark) {
    const isLost = index.find(first.user.node.output, scopeOf(first.user)).length === 0;
    return called && isLost ? { ...called, unguarded: warning } : called;
  }
  const findsRelay = (name: string): boolean =>
    owners.every(({ user, relay }) => relayFound(index, user, { name, reach: "station" })?.target === relay.target);
  const output = guardingOutput(mark, namesOf(index, first.relay, first.user), findsRelay, language);
  const own = { ...called, user: first.user, path: "output", mustChange: true };
  if (output !== undefined) return output === stored ? called : { ...own, value: output };
  const value = markedName({ name: mark.name }, language);
  return { ...own, value, unguarded: warning };
}

/** All that an edit calls for. */
export function guardedConsequences(before: Meanings, index: TagIndex, language: Language): Consequence[] {
  const called = consequences(before, index, language);
  const isOutput = ({ user, path }: Consequence): boolean => isInterlock(user) && path === "output";
  const outputs = new Map(called.filter(isOutput).map((one) => [one.user.source.id, one]));
  const interlocks = groupBy(index.placements.filter(isInterlock), ({ source }) => source.id);
  return [
    ...called.filter((one) => !isOutput(one)),
    ...[...interlocks].flatMap(([id, instances]) => guard(before, index, instances, outputs.get(id), language) ?? []),
  ];
}
