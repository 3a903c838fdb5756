import { asFault, type Fault } from "../../base/fault";
import { Wakeup } from "../../base/wakeup";
import type { Bus } from "../../bus/bus";
import { ExceptionFault } from "../../bus/faults";
import type { BusDevice } from "../../bus/bus-device";

/** A module is asked this long after its last answer, or later if all would take more than this share of the wire. */
const CHECKS = { everyMs: 10_000, share: 0.02 };

/**
 * Asks a module that nobody polls whether it is still there. The question is one of the model's pings, so it gives no
 * values for nodes to send, and clears no pulse bit.
 */
export class Presence {
  private wanted = false;
  private asking = false;
  private readonly wakeup: Wakeup;

  constructor(
    private readonly bus: Bus,
    private readonly device: BusDevice,
    private readonly lost: (fault: Fault) => void,
  ) {
    this.wakeup = new Wakeup(bus.clock.routine, () => void this.check());
  }

  watch(wanted: boolean): void {
    this.wanted = wanted;
    if (!this.asking) this.wakeup.set(wanted ? this.dueAt : Infinity);
  }

  private get dueAt(): number {
    const { answeredAt, replyTime } = this.device;
    const roundMs = this.bus.devices.attached.size * (replyTime.averageMs ?? 0);
    return answeredAt + Math.max(CHECKS.everyMs, roundMs / CHECKS.share);
  }

  private async check(): Promise<void> {
    const ping = this.device.ping;
    if (!ping) return;
    if (this.bus.clock.now() >= this.dueAt) {
      this.asking = true;
      const { result } = this.bus.submit(this.device, { priority: "poll", ofModule: true, request: () => ping });
      const fault = await result.then(() => undefined, asFault);
      this.asking = false;
      // A module that refuses the question is there.
      if (fault && !(fault instanceof ExceptionFault) && this.wanted) return this.lost(fault);
    }
    this.watch(this.wanted);
  }
}
