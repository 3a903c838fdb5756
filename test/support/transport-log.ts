import type { Fault } from "../../lib/base/fault";
import type { TransportListener } from "../../lib/transport/transport";
import { until } from "./until";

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

  until(condition: () => unknown) {
    return until(condition, () => `after: ${this.events.join(", ")}`, 20_000);
  }

  reaches(state: string) {
    return this.until(() => this.state === state);
  }
}
