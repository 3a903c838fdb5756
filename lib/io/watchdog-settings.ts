import type { WatchdogSettings } from "../bus/watchdog";
import { writeCoils } from "../modbus/request";
import type { Model } from "../models/model";
import type { Parameters } from "../models/parameters";

/** What the bus must do for a module's communication timeout. What the module stores counts, once that is known. */
export function watchdogOf(model: Model, asked: Parameters, stored: Parameters | undefined): WatchdogSettings | undefined {
  const timeoutMs = stored?.watchdogMs ?? asked.watchdogMs;
  const coils = model.channels.flatMap(({ id, coil }) => ((asked.channels[id]?.onTimeout ?? stored?.channels[id]?.onTimeout) === "off" && coil !== undefined ? [coil] : []));
  if (timeoutMs === 0 || (timeoutMs === undefined && coils.length === 0)) return undefined;
  const runLength = (coil: number): number => (coils.includes(coil) ? 1 + runLength(coil + 1) : 0);
  const firstFrames = coils.filter((coil) => !coils.includes(coil - 1)).map((start) => writeCoils(start, Array<boolean>(runLength(start)).fill(false)));
  return { timeoutMs, firstFrames };
}
