// The rows of the sheet: everything that can happen to what the blocks read.
import { groupBy } from "../base/group-by";
import { isChannel, type Deployed } from "../flows";
import { kindOf } from "../flows/tags";
import type { Network } from "./trace/network";
import { limitTags } from "./trace/trace";
import { compareEdges, placeOf, sameEdge, type Cause, type Edge, type Source, type Test } from "./trace/unit";

export const isTag = (source: Source): source is Exclude<Source, { schedule: unknown } | { messagesTo: unknown }> =>
  !("schedule" in source || "messagesTo" in source);

/** Whether it can be unknown while its device answers. */
function canBeUnknown(source: Source): boolean {
  if (!isTag(source)) return "messagesTo" in source;
  if (!isChannel(source))
    return source.type === "io-tag" && (!source.settings.stored || source.settings.initial === undefined);
  const { settings, channel } = source;
  return (settings.validMin ?? settings.validMax ?? channel.scale?.invalid) !== undefined;
}

function edgesOf(tests: readonly Test[]): Edge[] {
  const all = tests.flatMap(({ edges }) => (edges ? [edges.on, edges.off] : []));

  return all
    .filter((edge, index) => all.findIndex((other) => sameEdge(edge, other)) === index)
    .sort((a, b) => (placeOf(a) || 0) - (placeOf(b) || 0) || compareEdges(a, b) || 0);
}

/** @param sends its messages may act on something, so a number that has no limit gets rows too */
function causesAt(source: Source, tests: readonly Test[], sends: boolean): Cause[] {
  const edges = edgesOf(tests);
  const isNumber = isTag(source) ? kindOf(source).type === "number" : edges.length > 0;
  const moves: Cause[] =
    isNumber && (edges.length > 0 || !sends)
      ? [
          ...edges.map((edge) => ({ source, move: "true" as const, edge })),
          ...edges.toReversed().map((edge) => ({ source, move: "false" as const, edge })),
        ]
      : [
          { source, move: "true" },
          { source, move: "false" },
        ];
  return canBeUnknown(source) ? [...moves, { source, move: "unknown" }] : moves;
}

/**
 * Device by device in the order of their terminals, and then what comes from messages, counters and the clock.
 * @param senders the tags whose messages may act on something
 */
export function causesOf(
  { devices }: Deployed,
  { units, owners, horns, untraced }: Network,
  senders: ReadonlySet<Source>,
): Cause[] {
  const tests = units.flatMap((unit) => unit.tests);
  const bySource = groupBy(tests, ({ source }) => source);
  const read = new Set([...bySource.keys(), ...tests.flatMap(limitTags), ...senders]);
  const at = (source: Source): Cause[] =>
    read.has(source) ? causesAt(source, bySource.get(source) ?? [], senders.has(source)) : [];
  const hasRows = (source: Source): boolean =>
    !isTag(source) ||
    (!isChannel(source) && (source.type === "io-tag" || source.type === "io-counter" || untraced.has(source)));
  return [
    ...devices
      .toSorted((a, b) => a.bus.id.localeCompare(b.bus.id) || a.address - b.address)
      .flatMap((device) => [
        ...device.channels.filter((channel) => !owners.has(channel) && !horns.has(channel)).flatMap(at),
        { lost: device },
      ]),
    ...[...read].filter(hasRows).flatMap(at),
  ];
}
