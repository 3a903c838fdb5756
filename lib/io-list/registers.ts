// Reads a datasheet's register table as the points of an `rs485-device`.
import { halfWidth, wholeNumber, type Field } from "../base/fields";
import { quote, type Text } from "../base/text";
import { registerCount } from "../devices/codec";
import { DEVICE } from "../devices/description";
import type { Table as RegisterTable } from "../devices/point";
import type { PointPlace } from "../flows/terminals";
import { BIT_FIELDS, NUMBER_FIELDS, POINT_FIELDS } from "../io/device/description-settings";
import { EXPECTS, placeOf, type Notation } from "../io/device/notation";
import { fieldsOfRow } from "../io/device/point-fields";
import type { Table } from "../table";
import { given, rowsOf, type RowCells, type Settings } from "./cells";
import { findHeadings, noPoints, type Assigned } from "./headings";
import type { ReadTable } from "./listed";
import { checkPoints, type PointRow } from "./point-rules";
import { formatIn, isBitFormat, REGISTER_COLUMNS, tableIn, type RegisterColumnKey } from "./register-columns";
import { flagIn } from "./vocabulary";

export interface RegisterOptions {
  readonly notation: Notation;
  /** For the rows that name none, since datasheets often print one list for each table. */
  readonly table?: RegisterTable;
  readonly assigned?: Assigned<RegisterColumnKey>;
}

/** Its points are rows for an `rs485-device`. */
export type Registers = ReadTable<Settings, RegisterColumnKey>;

const TABLE_FIELD: Field<string> = {
  label: POINT_FIELDS.table.label,
  expects: {
    en: "coil, discrete, holding or input, or the function that reads it: 01, 02, 03 or 04",
    zh: "线圈、离散输入、保持寄存器、输入寄存器，或读取它的功能码 01、02、03、04",
  },
  parse: (value) => tableIn(String(value)),
};

const FORMAT_FIELD = { ...NUMBER_FIELDS.format, parse: (value: unknown) => formatIn(String(value)) };
const LENGTH_FIELD = wholeNumber({ en: "Length", zh: "长度" }, 1, 125);

const registerField = (notation: Notation): Field<{ register: number; table?: string }> => ({
  ...POINT_FIELDS.register,
  expects: EXPECTS[notation],
  parse(value) {
    const place = placeOf(halfWidth(String(value)), notation);
    return POINT_FIELDS.register.parse(place?.register) === undefined ? undefined : place;
  },
});

function placeIn(cells: RowCells, options: RegisterOptions): PointPlace | undefined {
  const place = cells.value("register", registerField(options.notation));
  const named = cells.value("table", TABLE_FIELD);
  const bit = cells.value("bit", BIT_FIELDS.bit);
  if (!place || cells.bad) return undefined;
  const table = place.table ?? named ?? options.table;
  if (table === undefined)
    return cells.refuse("table", {
      en: "Nothing says which table this register is in. Choose a table, or the numbering 40001.",
      zh: "无法确定该寄存器属于哪个数据区。请选择数据区，或改用 40001 地址写法。",
    });
  if (named && named !== table)
    return cells.refuse("table", {
      en: `${cells.text("register")} is in the table "${table}", and not in "${named}". Check the numbering.`,
      zh: `${cells.text("register")} 属于数据区 ${table}，而不是 ${named}。请检查地址写法。`,
    });
  return { table, register: place.register, ...(bit !== undefined && { bit }) };
}

/** A length that the format does not have would give half a value. */
function encodingIn(cells: RowCells): Settings {
  const encoding = cells.value("format", FORMAT_FIELD);
  const length = cells.value("length", LENGTH_FIELD);
  const format = NUMBER_FIELDS.format.parse(encoding?.format) ?? "uint16";
  if (!cells.bad && length !== undefined && length !== registerCount(format))
    cells.refuse("length", {
      en: `The length is ${length}, and a ${format} takes ${registerCount(format)}. Correct the format, or the length in registers.`,
      zh: `长度为 ${length}，而 ${format} 占 ${registerCount(format)} 个寄存器。请更正数据格式或长度（以寄存器计）。`,
    });
  return { ...encoding, format };
}

function pointIn(cells: RowCells, options: RegisterOptions): PointRow[] {
  const place = placeIn(cells, options);
  if (!place) return [];
  const fields = fieldsOfRow({ ...place, write: flagIn(cells.text("write")) });
  const settings = given(cells.settings("point", fields, { en: "this point", zh: "该点" }));
  const isBit = !("format" in fields);
  const encoding = isBit ? {} : encodingIn(cells);
  const format = cells.text("format");
  if (isBit && place.bit === undefined && format !== "" && !isBitFormat(format))
    cells.refuse("format", {
      en: `A coil or a discrete input is one bit, and not ${quote(format)}. Check the table.`,
      zh: `线圈和离散输入只有一位，不能是 ${quote(format)}。请检查数据区。`,
    });
  if (encoding.order && settings.order && encoding.order !== settings.order)
    cells.refuse("order", {
      en: `${quote(format)} has the byte order ${encoding.order}. Clear one of the two.`,
      zh: `${quote(format)} 的字节顺序是 ${encoding.order}。请只保留其中一处。`,
    });
  if (cells.text("formula") !== "")
    cells.refuse("formula", {
      en: "A formula cannot be applied. Give a scale and an offset in its place.",
      zh: "无法套用公式。请改用倍率和偏移量。",
    });
  const point = { name: settings.name ?? null, ...place, ...encoding, ...settings };
  return [{ cells, id: String(point.name), settings: point }];
}

/** Some makers do have a register 40001, so this cannot be refused. */
function numberingNote(points: readonly Settings[], { notation }: RegisterOptions): Text[] {
  const alike = points.length > 0 && points.every(({ register }) => /^[34]\d{4}$/.test(String(register)));
  const text = {
    en: "Every register has five digits and begins with 3 or 4. If that digit names the table, choose the numbering 40001.",
    zh: "所有寄存器都是以 3 或 4 开头的 5 位数。如果首位表示数据区，请选择 40001 地址写法。",
  };
  return alike && (notation === "0-based" || notation === "1-based") ? [text] : [];
}

export function readRegisters(table: Table, options: RegisterOptions): Registers {
  const headed = findHeadings(table, REGISTER_COLUMNS, () => ["name", "register"], options.assigned ?? {});
  const rows = rowsOf(headed, REGISTER_COLUMNS, table.separator).flatMap((cells) => pointIn(cells, options));
  checkPoints(DEVICE, rows);
  const { headings, problems, notes } = headed;
  if (rows.length + problems.length === 0) problems.push(noPoints(headed));
  const points = rows.filter(({ cells }) => !cells.bad).map(({ settings }) => settings);
  return {
    headings,
    points,
    problems: problems.sort((a, b) => a.row - b.row),
    notes: [...notes, ...numberingNote(points, options)],
  };
}
