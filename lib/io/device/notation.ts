// The ways in which datasheets number registers. Whatever the notation, a stored register counts from 0.
import { choice, isRecord } from "../../base/fields";
import { quote, type Text } from "../../base/text";
import type { Channel } from "../../devices/model";
import type { Table } from "../../devices/point";

export const NOTATION = choice({ en: "Numbering", zh: "地址写法" }, ["0-based", "1-based", "40001", "hex"]);

export type Notation = NonNullable<ReturnType<typeof NOTATION.parse>>;

/** It only says how registers are written for people, so a bad one counts as none, and is no problem. */
export function notationIn(values: unknown): Notation | undefined {
  const given = isRecord(values) ? values.notation : undefined;
  return NOTATION.parse(typeof given === "number" ? String(given) : given);
}

export const EXPECTS: Readonly<Record<Notation, Text>> = {
  "0-based": { en: "a whole number from 0 to 65535", zh: "0 到 65535 之间的整数" },
  "1-based": { en: "a whole number from 1 to 65536", zh: "1 到 65536 之间的整数" },
  "40001": {
    en: "five or six digits, such as 00001, 10001, 30001 or 40001",
    zh: "5 位或 6 位数字，例如 00001、10001、30001 或 40001",
  },
  hex: { en: "a hex number from 0x0000 to 0xFFFF", zh: "0x0000 到 0xFFFF 之间的十六进制数" },
};

export const FIRST_DIGITS: Readonly<Record<Table, string>> = { coil: "0", discrete: "1", input: "3", holding: "4" };

export function placeOf(text: string, notation: Notation): { register: number; table?: string } | undefined {
  switch (notation) {
    case "0-based":
      return /^(\d+|0x[\da-f]+)$/i.test(text) ? { register: Number(text) } : undefined;
    case "1-based":
      return /^\d+$/.test(text) ? { register: Number(text) - 1 } : undefined;
    case "hex": {
      const digits = /^(?:0x)?([\da-f]+)h?$/i.exec(text)?.[1];
      return digits === undefined ? undefined : { register: parseInt(digits, 16) };
    }
    case "40001": {
      const table = Object.entries(FIRST_DIGITS).find(([, digit]) => text.startsWith(digit))?.[0];
      return table && /^\d{5,6}$/.test(text) ? { table, register: Number(text.slice(1)) - 1 } : undefined;
    }
  }
}

/** A register as it is typed. Without a notation, that is as it is stored. */
export function typedRegister(table: Table | undefined, register: number, notation: Notation = "0-based"): string {
  switch (notation) {
    case "0-based":
      return String(register);
    case "1-based":
      return String(register + 1);
    case "hex":
      return `0x${register.toString(16).toUpperCase().padStart(4, "0")}`;
    case "40001":
      return (table ? FIRST_DIGITS[table] : "x") + String(register + 1).padStart(4, "0");
  }
}

const TABLES_ZH: Readonly<Record<Table, string>> = {
  coil: "线圈",
  discrete: "离散输入",
  input: "输入寄存器",
  holding: "保持寄存器",
};

function placeText({ table, register }: Channel["point"], notation: Notation): Text {
  const typed = typedRegister(table, register, notation);
  if (notation === "40001") return { en: typed, zh: typed };
  const place = { en: `${table} ${typed}`, zh: `${TABLES_ZH[table]} ${typed}` };
  if (notation === "hex") return place;
  const first = typedRegister(table, 0, notation);
  return { en: `${place.en}, counted from ${first}`, zh: `${place.zh}，从 ${first} 起计` };
}

/** A point's name and its register as typed, such as `"flow" (40050)`. */
export function pointTitle({ id, point }: Channel, notation: Notation = "0-based"): Text {
  const { en, zh } = placeText(point, notation);
  return { en: `${quote(id)} (${en})`, zh: `${quote(id)}（${zh}）` };
}
