// Puts the points of one device to the runtime's rules that span several settings.
import { isVariable, type Problem } from "../base/fields";
import type { Text } from "../base/text";
import { DEVICE } from "../devices/description";
import type { Model } from "../devices/model";
import { MOST_POINTS } from "../io/device/description-settings";
import { modelFor, readModuleSettings } from "../io/device/settings";
import { channelProblems } from "../io/device/settings-rules";
import type { RowCells, Settings } from "./cells";

export interface PointRow {
  readonly cells: RowCells;
  /** A channel's id, or the name of a described point. */
  readonly id: string;
  readonly settings: Settings;
}

const fixed = (settings: Settings): Settings =>
  Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== null && !isVariable(value)));

/** Whether the row gives both ends of the span. If not, the flow may have the other. */
const givesSpan = ({ settings }: PointRow): boolean =>
  [settings.min, settings.max].every((end) => end !== undefined && !isVariable(end));

/** The rules begin with a point's place in its device, and a row's number says that better. */
const unnumbered = ({ en, zh }: Text): Text => ({ en: en.replace(/^#\d+ /, ""), zh: zh.replace(/^#\d+ /, "") });

export function checkPoints(model: Model, all: readonly PointRow[]): void {
  const sound = all.filter(({ cells }) => !cells.bad);
  const rows = sound.slice(0, MOST_POINTS);
  sound[MOST_POINTS]?.cells.refuse("", {
    en: `A device has ${MOST_POINTS} points at most. Remove the rows that you do not need.`,
    zh: `一台设备最多 ${MOST_POINTS} 个点。请删除不需要的行。`,
  });
  for (const { cells } of sound.slice(MOST_POINTS)) cells.bad = true;
  const config =
    model === DEVICE
      ? { points: rows.map(({ settings }) => fixed(settings)) }
      : { channels: Object.fromEntries(rows.map(({ id, settings }) => [id, fixed(settings)])) };
  const problems: Problem[] = [];
  const module = readModuleSettings(model, config, problems);
  for (const { path, text } of [...problems, ...channelProblems(modelFor(model, module), module)]) {
    const [, group, id, key = ""] = /^(points|channels)\.(.*)\.(\w+)$/.exec(path) ?? [];
    const row = group === "points" ? rows[Number(id)] : rows.find((other) => other.id === id);
    if (row && (givesSpan(row) || (key !== "min" && key !== "max"))) row.cells.refuse(key, unnumbered(text));
  }
}
