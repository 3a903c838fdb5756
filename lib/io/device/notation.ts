// The ways in which datasheets number registers. Whatever the notation, a stored register counts from 0.
import { choice } from "../../base/fields";
import type { Text } from "../../base/text";
import type { Table } from "../../devices/point";

export const NOTATION = choice({ en: "Numbering", zh: "地址写法" }, ["0-based", "1-based", "40001", "hex"]);

export type Notation = NonNullable<ReturnType<typeof NOTATION.parse>>;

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
