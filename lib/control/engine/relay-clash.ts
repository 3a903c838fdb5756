import { Fault } from "../../base/fault";
import type { Output } from "../../tags/output";
import type { Block } from "./block";
import type { Claims } from "./kind";

/** Why `block` cannot have these relays to itself, if another block names one as its output. */
export function clashOf(block: Block, outputs: readonly Output[], claims: Claims): Fault | undefined {
  for (const output of outputs) {
    const rival = claims.get(output)?.find((other) => other !== block);
    if (!rival) continue;
    return new Fault("conflict", {
      en: `${output.label.en} is also the relay of the interlock ${rival.label.en}. Give each a relay of its own.`,
      zh: `${output.label.zh} 同时是${rival.label.zh} 联锁的继电器。请各用一个继电器。`,
    });
  }
  return undefined;
}
