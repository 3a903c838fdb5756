import type { Fault } from "../../lib/base/fault";
import type { TransportListener } from "../../lib/transport/transport";

/** A transport's listener that remembers what it was told. */
export class TransportLog implements TransportListener {
  /** `up`, or a fault's code. */
  readonly events: string[] = [];
  readonly faults: Fault[] = [];
  received = Buffer.alloc(0);

  get state() {
    return this.events.at(-1);
  }

  up() {
    this.events.push("up");
  }

  down(fault: Fault) {
    this.events.push(fault.code);
    this.faults.push(fault);
  }

  data(bytes: Uint8Array) {
    this.received = Buffer.concat([this.received, bytes]);
  }

  /** Waits, in real time, until `condition` holds. */
  async until(condition: () => unknown) {
    const limit = performance.now() + 20_000;
    while (!condition()) {
      if (performance.now() > limit) throw new Error(`Gave up on ${condition} after: ${this.events.join(", ")}`);
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
  }

  reaches(state: string) {
    return this.until(() => this.state === state);
  }
}
