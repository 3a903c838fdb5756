// Reads an I/O list: one row for each point, and a further row for each further alarm on it.
import { quote } from "../base/text";
import type { Table } from "../table";
import { tagKey } from "../tags/names";
import { rowsOf } from "./cells";
import { COLUMNS, NEEDED_COLUMNS, type ColumnKey } from "./columns";
import { DeviceRows } from "./devices";
import { doubts } from "./doubts";
import { findHeadings, noPoints, type Assigned } from "./headings";
import type { List } from "./listed";
import { checkPoints } from "./point-rules";
import { Points, type Gathered } from "./points";

export type { Settings } from "./cells";
export { problemLine, type Assigned, type CellProblem, type Heading } from "./headings";
export type { List, ListedAlarm, ListedPoint } from "./listed";

/** Within a station, a name means one thing. */
function checkNames(points: readonly Gathered[]): void {
  const rows = new Map<string, number>();
  const take = (
    column: ColumnKey,
    { cells, station, settings: { name } }: Gathered | Gathered["alarms"][number],
  ): void => {
    if (typeof name !== "string") return;
    const key = `${tagKey(station)}\n${tagKey(name)}`;
    const row = rows.get(key);
    if (row === undefined) rows.set(key, cells.row);
    else
      cells.refuse(column, {
        en: `The name ${quote(name)} is already used in row ${row}. Choose another.`,
        zh: `名称 ${quote(name)} 已在第 ${row} 行使用。请换一个名称。`,
      });
  };
  for (const point of points) take("name", point);
  for (const { alarms } of points) for (const alarm of alarms) take("alarmName", alarm);
}

/** An alarm's other columns mean nothing without the one that says when it is raised. */
const neededWith = (found: ReadonlySet<string>): readonly ColumnKey[] =>
  COLUMNS.some(({ key, of }) => of === "alarm" && found.has(key)) ? [...NEEDED_COLUMNS, "when"] : NEEDED_COLUMNS;

export function readList(table: Table, assigned: Assigned<ColumnKey> = {}): List {
  const headed = findHeadings(table, COLUMNS, neededWith, assigned);
  const { headings, problems, notes } = headed;
  const devices = new DeviceRows();
  const found = new Points();
  for (const cells of rowsOf(headed, COLUMNS, table.separator)) {
    const where = devices.next(cells);
    if (where) found.add(cells, where);
  }
  if (found.all.length + problems.length === 0) problems.push(noPoints(headed));
  checkNames(found.all);
  for (const [{ model }, points] of found.byDevice) checkPoints(model, [...points.values()]);
  const points = found.all
    .filter(({ cells, alarms }) => !cells.bad && !alarms.some((alarm) => alarm.cells.bad))
    .map(({ cells, device: { model, address, bus }, terminal, station, settings, alarms }) => ({
      row: cells.row,
      model,
      address,
      terminal,
      bus,
      station,
      settings,
      ...(cells.has("when") && { alarms: alarms.map(({ row, station, settings }) => ({ row, station, settings })) }),
    }));
  return { headings, points, problems: problems.sort((a, b) => a.row - b.row), notes: [...notes, ...doubts(found)] };
}
