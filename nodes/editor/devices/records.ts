// The records in a bus's `devices`, where release 0.2.0 kept the settings. The editor reads them, and adds none.
import { isRecord } from "../../../lib/base/fields";
import type { Model } from "../../../lib/devices/model";
import { only, sharedValues } from "../../../lib/flows/device-values";
import { sameValue, valueAt } from "../../../lib/flows/values";
import { addressField } from "../../../lib/io/device/settings";
import type { Values } from "../red";

/** By address. */
export const recordsOf = (bus: Readonly<Values> | undefined): Readonly<Values> =>
  isRecord(bus?.devices) ? bus.devices : {};

/** A record counts only for nodes of its own model. */
export function recordIn(bus: Readonly<Values> | undefined, model: Model, address: unknown): Values | undefined {
  const record = recordsOf(bus)[String(addressField(model).parse(address))];
  return isRecord(record) && record.model === model.name ? record : undefined;
}

/** What all of these records say alike, as those of a subflow's instances do. Undefined if one is missing. */
export function commonTo(model: Model, records: readonly (Values | undefined)[]): Values | undefined {
  const [first, ...others] = records;
  if (!first || others.includes(undefined)) return undefined;
  const isCommon = (value: unknown, path: string): boolean =>
    others.every((other) => sameValue(value, valueAt(other, path)));
  return only(sharedValues(model, [first]), isCommon);
}
