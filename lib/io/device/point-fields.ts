// Which settings a row of points has. That rests on its table, its format or bit, and whether it is written.
import { isBlank, isRecord, type Fields } from "../../base/fields";
import { kindOf } from "../../devices/description";
import type { ChannelKind } from "../../devices/model";
import type { Point } from "../../devices/point";
import { fieldsOf } from "./channel-fields";
import { BIT_FIELDS, NUMBER_FIELDS, POINT_FIELDS } from "./description-settings";

const valueAt = (row: unknown, key: string): unknown => (isRecord(row) ? row[key] : undefined);

/** A point of the row's kind, even while the row is incomplete. */
function likeRow(row: unknown): Point {
  const table = POINT_FIELDS.table.parse(valueAt(row, "table")) ?? "holding";
  if (table === "coil" || table === "discrete") return { table, register: 0 };
  return isBlank(valueAt(row, "bit")) ? { table, register: 0, format: "uint16" } : { table, register: 0, bit: 0 };
}

export const kindOfRow = (row: unknown): ChannelKind =>
  kindOf({ ...likeRow(row), write: POINT_FIELDS.write.parse(valueAt(row, "write")) });

/** In the order in which the panel shows them. */
export function fieldsOfRow(row: unknown): Fields {
  const point = likeRow(row);
  const kind = kindOfRow(row);
  const { write, pollMs, ...place } = POINT_FIELDS;
  const { unit, validMin, validMax, deadband, ...rest } = fieldsOf({ id: "", kind, point, stored: {} });
  const writable = point.table === "coil" || (point.table === "holding" && "format" in point);
  return {
    ...place,
    ...("bit" in point && BIT_FIELDS),
    ...(unit && { unit }),
    ...("format" in point && NUMBER_FIELDS),
    ...(writable && { write }),
    ...(validMin && validMax && deadband && { validMin, validMax, deadband }),
    ...(kind !== "relay" && { pollMs }),
    ...rest,
  };
}
