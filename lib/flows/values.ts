// A node's properties, reached by paths such as `channels.DI1.name` or `conditions.0.tag`.
import { isBlank, isRecord, isVariable } from "../base/fields";
import type { Values } from "./node";

const isContainer = (value: unknown): value is Values => typeof value === "object" && value !== null;

export function valueAt(values: unknown, path: string): unknown {
  return path
    .split(".")
    .reduce((value, key) => (isContainer(value) && Object.hasOwn(value, key) ? value[key] : undefined), values);
}

function withKeys(container: unknown, [key, ...rest]: readonly string[], value: unknown): unknown {
  if (key === undefined) return value;
  const child = withKeys(valueAt(container, key), rest, value);
  if (Array.isArray(container) && /^\d+$/.test(key)) return container.with(Number(key), child);
  const entries = Object.entries({ ...(isRecord(container) && container), [key]: child });
  return Object.fromEntries(isEmpty(child) ? entries.filter(([other]) => other !== key) : entries);
}

/** A copy with one value replaced. Inside a group, a blank value is left out, and so is a group that it leaves empty. */
export function withValue(values: Readonly<Values>, path: string, value: unknown): Values {
  const [key = "", ...rest] = path.split(".");
  return { ...values, [key]: withKeys(values[key], rest, value) };
}

function isEmpty(value: unknown): boolean {
  return isBlank(value) || (isRecord(value) && Object.keys(value).length === 0);
}

/** Whether two stored values mean the same: `5` and `"5"` do, and so do a blank, an empty group and a value left out. */
export function sameValue(a: unknown, b: unknown): boolean {
  if (isEmpty(a) || isEmpty(b)) return isEmpty(a) && isEmpty(b);
  if (!isContainer(a) || !isContainer(b)) return !isContainer(a) && !isContainer(b) && String(a) === String(b);
  return (
    Array.isArray(a) === Array.isArray(b) &&
    Object.keys({ ...a, ...b }).every((key) => key in a === key in b && sameValue(a[key], b[key]))
  );
}

/** The variables in a value, at any depth. */
export function variablesIn(value: unknown): unknown[] {
  if (isContainer(value)) return Object.values(value).flatMap(variablesIn);
  return isVariable(value) ? [value] : [];
}

/** A stored value as a text box shows it. */
export function textOf(value: unknown): string {
  return isContainer(value) ? JSON.stringify(value) : String(value ?? "");
}
