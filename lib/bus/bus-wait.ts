// How long a silent module can hold others up, as far as a bus's settings say. An interlock's panel promises this.
import { ANSWER_MS } from "./gateway-timeout";
import { WAITS } from "./reply-time";
import type { BusSettings } from "./settings";

export interface BusWait {
  /** How long one reply is waited for. */
  readonly replyMs: number;
  /** How long an "off" for another module waits meanwhile, unless a Modbus TCP gateway makes it wait for the reply. */
  readonly offMs: number;
}

export function busWaitOf({ transport, timeoutMs }: Pick<BusSettings, "transport" | "timeoutMs">): BusWait {
  if (transport === "modbus-tcp") {
    const replyMs = timeoutMs ?? ANSWER_MS;
    return { replyMs, offMs: Math.min(replyMs, WAITS.gateway.firstMs) };
  }
  const replyMs = timeoutMs ?? (transport === "rtu-over-tcp" ? WAITS.gateway : WAITS.direct).firstMs;
  return { replyMs, offMs: replyMs };
}
