// Reads settings as flows store them. The runtime and the editor panels both judge a value by these rules.
import { Fault } from "./fault";
import { joinTexts, quote, type Text } from "./text";

export interface Field<T> {
  /** The setting's name in the user's words. */
  readonly label: Text;
  /** Completes "Enter …". */
  readonly expects: Text;
  readonly required?: boolean;
  /** @returns undefined for a value that is not allowed */
  parse(value: unknown): T | undefined;
}

export type Fields = Readonly<Record<string, Field<unknown>>>;
export type ValuesOf<F extends Fields> = { -readonly [K in keyof F]?: F[K] extends Field<infer T> ? T : never };

export interface Problem {
  /** Where the value is stored, such as `address` or `channels.DI1.debounceMs`. */
  readonly path: string;
  readonly text: Text;
  /** The value is a `${VAR}`. Only the runtime can resolve it, so the editor lets it pass. */
  readonly variable?: boolean;
  /** It works, but is probably not meant. Only the editor looks for these, and shows them in yellow. */
  readonly warning?: boolean;
}

/** Settings that passed, or why they did not. */
export type Checked<T> =
  | { readonly settings: T; readonly problems?: undefined }
  | { readonly settings?: undefined; readonly problems: readonly Problem[] };

/** Where a group of settings sits: `path` prefixes a problem's path, and `name` its text. */
export interface Place {
  readonly path: string;
  readonly name: string;
}

export const DAY_MS = 86_400_000;

/** No setting, name or command is longer, so longer text is refused without being read. */
export const LONGEST_TEXT = 4096;

/** @returns undefined for anything but a string of up to `LONGEST_TEXT` characters */
export function trimmed(value: unknown): string | undefined {
  return typeof value === "string" && value.length <= LONGEST_TEXT ? value.trim() : undefined;
}

const TOP: Place = { path: "", name: "" };
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const VARIABLE = /^\$(\{[^}]+\}|\([^)]+\))$/;

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || trimmed(value) === "";
}

export function isVariable(value: unknown): boolean {
  return VARIABLE.test(trimmed(value) ?? "");
}

/**
 * Text as it would have been typed with a Chinese input method switched off: `－１。５` becomes `-1.5`. Unicode's own
 * normalisation does too much here, since it turns `2²` into 22.
 */
export function halfWidth(text: string): string {
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[。｡]/g, ".")
    .replaceAll("\u2212", "-")
    .replaceAll("\u3000", " ");
}

export function toNumber(value: unknown): number | undefined {
  const text = typeof value === "string" && value.length <= 40 ? halfWidth(value).trim() : "";
  const number = DECIMAL.test(text) ? Number(text) : value;
  return typeof number === "number" && Number.isFinite(number) ? number : undefined;
}

export function numberField(label: Text, expects: Text, allows: (value: number) => boolean): Field<number> {
  return {
    label,
    expects,
    parse(value): number | undefined {
      const number = toNumber(value);
      return number !== undefined && allows(number) ? number : undefined;
    },
  };
}

export function wholeNumber(label: Text, min: number, max: number): Field<number> {
  const expects = { en: `a whole number from ${min} to ${max}`, zh: `${min} 到 ${max} 之间的整数` };
  return numberField(label, expects, (value) => Number.isInteger(value) && value >= min && value <= max);
}

export function anyNumber(label: Text): Field<number> {
  return numberField(label, { en: "a number, such as 1.5", zh: "一个数字，例如 1.5" }, () => true);
}

/** A number as a datasheet prints it: in decimal, or in hex as `0x0010`. */
export function orHex(field: Field<number>): Field<number> {
  const hex = (value: unknown): number | undefined => {
    const text = halfWidth(trimmed(value) ?? "");
    return /^0x[\da-f]{1,13}$/i.test(text) ? Number(text) : undefined;
  };
  return { ...field, parse: (value) => field.parse(hex(value) ?? value) };
}

export function choice<const T extends string>(label: Text, options: readonly T[]): Field<T> {
  return {
    label,
    expects: { en: `one of ${options.join(", ")}`, zh: `以下之一：${options.join("、")}` },
    parse: (value) => options.find((option) => option.toLowerCase() === trimmed(value)?.toLowerCase()),
  };
}

export function flag(label: Text): Field<boolean> {
  const words = new Map([
    ["true", true],
    ["false", false],
  ]);
  return {
    label,
    expects: { en: "true or false", zh: "true 或 false" },
    parse: (value) => (typeof value === "boolean" ? value : words.get(trimmed(value)?.toLowerCase() ?? "")),
  };
}

export function words(label: Text, maxLength: number): Field<string> {
  return {
    label,
    expects: { en: `one line of up to ${maxLength} characters`, zh: `不超过 ${maxLength} 个字符的单行文字` },
    parse(value): string | undefined {
      const text = trimmed(value) ?? toNumber(value)?.toString();
      return text !== undefined && text.length <= maxLength && !/\p{Cc}/u.test(text) ? text : undefined;
    },
  };
}

export function required<F extends Field<unknown>>(field: F): F {
  return { ...field, required: true };
}

/** Reads the keys of `fields` from `source`. A blank value counts as left out; a bad one is added to `problems`. */
export function readFields<F extends Fields>(
  fields: F,
  source: unknown,
  problems: Problem[],
  place = TOP,
): ValuesOf<F> {
  const values: Record<string, unknown> = {};
  for (const [key, field] of Object.entries(fields)) {
    const given = isRecord(source) ? source[key] : undefined;
    const variable = isVariable(given);
    const value = isBlank(given) || variable ? undefined : field.parse(given);
    if (value !== undefined) values[key] = value;
    else if (field.required || !isBlank(given)) {
      problems.push({ path: place.path + key, variable, text: complaint(field, given, variable, place.name) });
    }
  }
  return values as ValuesOf<F>;
}

function complaint({ label, expects }: Field<unknown>, given: unknown, variable: boolean, owner: string): Text {
  const en = `${owner} ${label.en}`.trim();
  const zh = `${owner} ${label.zh}`.trim();
  // Chinese sets digits and Latin words off with a space.
  const wanted = /^[\w-]/.test(expects.zh) ? ` ${expects.zh}` : expects.zh;
  if (isBlank(given)) return { en: `${en} is missing. Enter ${expects.en}.`, zh: `缺少${zh}。请输入${wanted}。` };
  const shown = quote(given);
  if (variable)
    return {
      en: `${en}: the variable ${shown} is not set. Set it to ${expects.en}.`,
      zh: `${zh}：变量 ${shown} 未设置。请将其设为${wanted}。`,
    };
  return { en: `${en} cannot be ${shown}. Enter ${expects.en}.`, zh: `${zh}不能是 ${shown}。请输入${wanted}。` };
}

/**
 * The entries of a nested group of settings. A key outside `known` is a problem, since a misspelt setting must not
 * pass for one that is left out.
 */
export function readGroup(
  source: unknown,
  known: readonly string[],
  problems: Problem[],
  place: Place,
): Readonly<Record<string, unknown>> {
  if (isBlank(source)) return {};
  const list = known.join(", ") || "–";
  if (!isRecord(source)) {
    const text = {
      en: `${place.name} cannot be ${quote(source)}. Give an object with any of: ${list}.`,
      zh: `${place.name} 不能是 ${quote(source)}。请给出对象，可用的键：${list}。`,
    };
    problems.push({ path: place.path.slice(0, -1), text });
    return {};
  }
  const stray = Object.keys(source).find((key) => !known.includes(key));
  if (stray !== undefined) {
    const text = {
      en: `${place.name} has no ${quote(stray)}. Remove it, or use one of: ${list}.`,
      zh: `${place.name} 没有 ${quote(stray)}。请删除，或改用：${list}。`,
    };
    problems.push({ path: place.path + stray, text });
  }
  return source;
}

export function settingsFault(problems: readonly Problem[]): Fault {
  return new Fault("bad-setting", joinTexts(problems.slice(0, 3).map((problem) => problem.text)));
}
