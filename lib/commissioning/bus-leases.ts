import { randomUUID } from "node:crypto";
import { Fault } from "../base/fault";
import type { BusSettings } from "../bus/settings";
import type { BusLender } from "./leased-bus";
import { BusLease } from "./bus-lease";

export const MOST_LEASES = 32;

/** The buses that open panels have borrowed from one plant. */
export class BusLeases {
  private readonly byId = new Map<string, BusLease>();

  constructor(private readonly plant: BusLender) {
    // This comes before the plant lets its modules go, so that a relay under test still gets its "off".
    plant.applying.on((cause) => {
      if (cause === "shutdown") this.endAll();
    });
  }

  /** Opens the port, unless the bus is running. @throws Fault `queue-full` */
  open(settings: BusSettings, busNodeId: string): { readonly id: string; readonly lease: BusLease } {
    if (this.byId.size >= MOST_LEASES) {
      throw new Fault("queue-full", {
        en: `${MOST_LEASES} panels are using buses already. Close some of them.`,
        zh: `已有 ${MOST_LEASES} 个面板正在使用总线。请关闭其中一些。`,
      });
    }
    const id = randomUUID();
    const { runtime, release } = this.plant.borrow(settings, busNodeId);
    const lease = new BusLease(runtime, this.plant.unsentOffs, () => this.byId.delete(id), release);
    this.byId.set(id, lease);
    return { id, lease };
  }

  endAll(): void {
    for (const lease of this.byId.values()) lease.end();
  }

  /** Asking for a lease renews it. @returns undefined for one that has ended */
  find(id: string): BusLease | undefined {
    const lease = this.byId.get(id);
    lease?.renew();
    return lease;
  }
}
