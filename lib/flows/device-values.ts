// The settings that belong to a device, as a node or a record stores them: groups of values, not yet checked.
import { isBlank, isRecord } from "../base/fields";
import type { Model } from "../devices/model";
import { DEVICE_FIELDS } from "../io/device/description-settings";
import type { Values } from "./node";
import { sameValue, valueAt } from "./values";

/** What describes another maker's device. */
export const DESCRIPTION_KEYS = ["notation", ...Object.keys(DEVICE_FIELDS), "points"];

/** The properties that belong to the module, as a new node has them. */
export function sharedDefaults(model: Model): Values {
  const keys = [...Object.keys(model.stored), ...(model.describe ? DESCRIPTION_KEYS : [])];
  const stored = Object.fromEntries(keys.map((key) => [key, ""]));
  return { channels: {}, ...stored, ...(Object.keys(model.quirks).length > 0 && { quirks: {} }) };
}

/** A list, such as that of the points, is one value. */
function merge(values: readonly unknown[]): unknown {
  const given = values.filter((value) => !isBlank(value) && !(Array.isArray(value) && value.length === 0));
  if (!isRecord(given[0])) return given[0];
  const groups = given.filter(isRecord);
  const keys = new Set(groups.flatMap(Object.keys));
  return Object.fromEntries(
    [...keys].map((key) => [key, merge(groups.map((group) => group[key]))]).filter(([, value]) => value !== undefined),
  );
}

/** The module's properties, merged key by key as at run time. Where they differ, the first source wins. */
export function sharedValues(model: Model, sources: readonly (Readonly<Values> | undefined)[]): Values {
  return Object.fromEntries(
    Object.entries(sharedDefaults(model)).map(([key, blank]) => [
      key,
      merge(sources.map((source) => source?.[key])) ?? blank,
    ]),
  );
}

/** The values that pass `test`. Blanks and empty groups are left out. */
export function only(settings: Readonly<Values>, test: (value: unknown, path: string) => boolean, group = ""): Values {
  return Object.fromEntries(
    Object.entries(settings).flatMap(([key, value]) => {
      if (!isRecord(value)) return !isBlank(value) && test(value, group + key) ? [[key, value]] : [];
      const inner = only(value, test, `${group}${key}.`);
      return Object.keys(inner).length > 0 ? [[key, inner]] : [];
    }),
  );
}

export const given = (settings: Readonly<Values>): Values => only(settings, () => true);

export const hasAny = (settings: Readonly<Values>): boolean => Object.keys(given(settings)).length > 0;

export const sameSettings = (a: Readonly<Values>, b: Readonly<Values>): boolean => sameValue(given(a), given(b));

/** Whether every value of `part` is also in `whole`. */
export const isPartOf = (part: Readonly<Values>, whole: Readonly<Values>): boolean =>
  !hasAny(only(part, (value, path) => !sameValue(value, valueAt(whole, path))));

/** The paths at which two sets of settings differ. */
export function differences(a: Readonly<Values>, b: Readonly<Values>): string[] {
  const paths = new Set<string>();
  for (const side of [a, b])
    only(side, (_, path) => !sameValue(valueAt(a, path), valueAt(b, path)) && Boolean(paths.add(path)));
  return [...paths];
}
