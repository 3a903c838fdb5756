// The cause-and-effect sheet of plain flows.
import { groupBy } from "../base/group-by";
import { deployed, isChannel, type FlowNode } from "../flows";
import { tagUses } from "../flows/tag-uses";
import { causesOf } from "./causes";
import { columnsOf } from "./columns";
import { gapsOf } from "./not-followed";
import { Places, rowWords } from "./row-words";
import type { Column, Effect, Row, Sheet } from "./sheet";
import { networkOf } from "./trace/network";
import { DIRECT, EFFECT_KINDS, isCertain, type Changes } from "./trace/outcome";
import { tracer } from "./trace/trace";
import type { Cause, Source } from "./trace/unit";

export { sheetPage } from "./page/page";
export type { Column, Effect, Part, Row, Sheet } from "./sheet";

const HOLDS_OFF: readonly Effect["kind"][] = ["latch", "stop", "no-start"];

/** Leaves out what another effect in the same cell says already. */
function effectsOf(changes: Changes): Effect[] {
  const all = EFFECT_KINDS.flatMap((kind) => (changes[kind] ? { ...changes[kind], kind } : []));
  const covers = (graver: Effect, effect: Effect): boolean =>
    effect.kind === "permit"
      ? graver.kind === "start" || graver.kind === "reset"
      : [graver, effect].every(({ kind }) => HOLDS_OFF.includes(kind)) &&
        isCertain(graver) &&
        graver.delayMs <= effect.delayMs &&
        (!graver.bypass || effect.bypass);
  const effects = all.filter((effect, index) => !all.slice(0, index).some((graver) => covers(graver, effect)));
  const keptOut = changes["kept-out"];
  return effects.length === 0 && keptOut ? [{ ...keptOut, kind: "no-start" }] : effects;
}

/** No command reaches the relay of a lost device. Only its latch still counts. */
function cellOf(cause: Cause, { tag }: Column, changes: Changes): Effect[] {
  const lost = "lost" in cause && isChannel(tag) && tag.device === cause.lost;
  return effectsOf(lost ? { unreachable: DIRECT, latch: changes.latch } : changes);
}

/** @param plant the same flows, for a caller that has worked them out already */
export function sheetOf(flows: readonly FlowNode[], plant = deployed(flows)): Sheet {
  const network = networkOf(plant);
  const places = new Places(plant.devices);
  const columns = columnsOf(plant, network, places);
  const columnOf = new Map<Source, Column>(columns.map((column) => [column.tag, column]));
  const trace = tracer(network.units);
  const rows = causesOf(plant, network)
    .map((cause): Row => {
      const cells = [...trace(cause)].flatMap(([source, { changes }]) => {
        const column = columnOf.get(source);
        const effects = column ? cellOf(cause, column, changes) : [];
        return column && effects.length > 0 ? [[column, effects] as const] : [];
      });
      return { cause, ...rowWords(cause, places), cells: new Map(cells) };
    })
    .filter(({ cells }) => cells.size > 0);

  // What a block reads that is not followed may well act through it.
  const acting = new Set([
    ...rows.flatMap(({ cause }) => ("source" in cause ? [cause.source, cause.edge?.tag] : [])),
    ...[...network.untraced].flatMap(({ node, scope }) => tagUses(node).flatMap(({ name }) => plant.find(name, scope))),
  ]);
  const idle = plant.devices
    .flatMap(({ channels }) => channels)
    .filter((tag) => tag.channel.kind !== "relay" && !acting.has(tag))
    .flatMap(({ device, settings: { name } }) => (name ? device.stations.map((station) => ({ station, name })) : []));
  const placedRows = rows.flatMap((row) =>
    [...new Set([...row.cells.keys()].map(({ station }) => station))].map((station) => ({ station, row })),
  );
  const byStation = <T extends { station: unknown }>(items: readonly T[]): ((station: unknown) => T[]) => {
    const groups = groupBy(items, ({ station }) => station);
    return (station) => groups.get(station) ?? [];
  };
  const columnsIn = byStation(columns);
  const rowsIn = byStation(placedRows);
  const idleIn = byStation(idle);
  const gapsIn = byStation(gapsOf(flows, plant, network, places));
  const parts = plant.stations.map((station) => ({
    station,
    columns: columnsIn(station),
    rows: rowsIn(station).map(({ row }) => row),
    notFollowed: gapsIn(station).map(({ text }) => text),
    idle: idleIn(station).map(({ name }) => name),
  }));
  return { parts: parts.filter((part) => part.columns.length + part.notFollowed.length + part.idle.length > 0) };
}
