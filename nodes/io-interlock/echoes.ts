import { isRecord } from "../../lib/base/fields";
import type { InterlockState } from "../../lib/control/blocks/interlock/report";
import { returnedStamp, Stamps } from "../../lib/io/inputs/stamps";
import type { ReturnedStamp } from "../../lib/tags/output";
import type { Message } from "../runtime/adapter";
import { isClick } from "../runtime/messages";

/** Set if the message may be state that has come back. Only the plant can tell that of its relay's state. */
export const stampOf = (message: Message): ReturnedStamp | undefined =>
  isClick(message) ? undefined : returnedStamp(message.rs485, message.payload);

/** Tells a demand from the interlock's own state, when a switch that shows it passes it on. */
export class Echoes {
  private readonly stamps: Stamps;

  constructor(
    private readonly id: string,
    firstStamp: number,
  ) {
    this.stamps = new Stamps(`interlock ${id}`, firstStamp);
  }

  stamp(message: Message, { on, demand }: InterlockState): Message {
    return Object.assign(message, { rs485: { ...this.stamps.make(this.id, "", demand), on } });
  }

  /** A false that differs from the stamped demand is always obeyed, since losing a stop is worse than losing a start. */
  isEcho(message: Message): boolean {
    const { rs485: stamp, payload } = message;
    const returned = stampOf(message);
    if (!returned || !isRecord(stamp) || this.stamps.senderOf(returned, "") === undefined) return false;
    return (
      isRecord(payload) ||
      (payload === true && stamp.on === true && stamp.state === "false") ||
      this.stamps.isEcho(returned, "")
    );
  }
}
