import { SimMeter } from "../../lib/simulator";

const TABLES = { 1: "coil", 2: "discrete", 3: "holding", 4: "input" };

/** Another maker's device, with registers that it refuses or ignores a read of. */
export class HoledDevice extends SimMeter {
  /** As "holding 7". */
  holes = new Set<string>();
  onHole: "refuse" | "ignore" = "refuse";
  /** Writes are answered, and change nothing. */
  locked = false;
  /** Every request that it has heard, as `[function, start, count or value]`. */
  readonly requests: number[][] = [];

  constructor(address = 5, functions?: number[]) {
    super({ address, baudRate: 9600 });
    if (functions) this.functions.splice(0, Infinity, ...functions);
  }

  get writes() {
    return this.requests.filter(([fn]) => fn > 4);
  }

  receive(pdu: Uint8Array, broadcast: boolean) {
    const fn = pdu[0];
    const start = (pdu[1] << 8) | pdu[2];
    const count = (pdu[3] << 8) | pdu[4];
    this.requests.push([fn, start, count]);
    const hit = fn <= 4 && Array.from({ length: count }).some((_, i) => this.holes.has(`${TABLES[fn]} ${start + i}`));
    if (!hit) return super.receive(pdu, broadcast);
    if (this.onHole === "ignore") return undefined;
    return { address: this.address, line: this.line, pdu: Uint8Array.of(fn | 0x80, 2) };
  }

  write(table, start, values) {
    if (!this.locked) super.write(table, start, values);
  }
}
