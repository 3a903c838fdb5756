import { asFault } from "../../base/fault";
import type { Ask, Channel, Sample } from "../../devices/model";
import { bitAt } from "../../modbus/data";
import { readCoils } from "../../modbus/request";

/** Adds to a poll the relays that a deploy has removed from the points, and that have yet to read back as off. */
export async function withLeftOver(sample: Sample, relays: readonly Channel[], ask: Ask): Promise<Sample> {
  const values = { ...sample.values };
  const faults = new Map(sample.faults);
  for (const { id, coil = 0 } of relays) {
    await ask(readCoils(coil, 1), { tentative: true }).then(
      (data) => (values[id] = bitAt(data, 0)),
      (error: unknown) => faults.set(id, asFault(error)),
    );
  }
  return { ...sample, values, faults };
}
