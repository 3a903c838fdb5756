import { sleep } from "../../base/clock";
import { asFault } from "../../base/fault";
import { outcomeUnknown } from "../../bus/faults";
import type { Request } from "../../modbus/request";
import type { RelayModule } from "./relay";

/** A device may take a moment to show what was written. */
const TRIES = { count: 5, pauseMs: 50 };

/**
 * Whether a write shows in a read, for a write whose reply does not prove it.
 * @param harmless see `Job.harmless`. The next "off" waits for the read-back of the one before.
 * @param goOn whether to look once more, after so many looks
 * @throws Fault `outcome-unknown` if a read fails
 */
export async function readsBack(
  module: Pick<RelayModule, "clock" | "submit">,
  request: Request,
  matches: (data: Uint8Array) => boolean,
  harmless = false,
  goOn: (looks: number) => boolean = () => true,
): Promise<boolean> {
  for (let count = 0; count < TRIES.count && goOn(count); count++) {
    if (count > 0) await sleep(module.clock, TRIES.pauseMs);
    const { result } = module.submit({ priority: "write", harmless, request: () => request });
    if (matches(await result.catch((error: unknown) => Promise.reject(outcomeUnknown(asFault(error)))))) return true;
  }
  return false;
}
