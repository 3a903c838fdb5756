import type { Wire } from "../../lib/simulator";

/** The master's requests on a simulated wire, as lines such as `1 read 100+12` and `1 coils 108=10`. */
export class Transcript {
  requests: { at: number; address: number; fn: number; line: string }[] = [];

  constructor(wire: Wire) {
    wire.frames.on(({ from, at, bytes }) => {
      if (from === "master")
        this.requests.push({ at, address: bytes[0], fn: bytes[1], line: describe(Buffer.from(bytes)) });
    });
  }

  get lines() {
    return this.requests.map(({ line }) => line);
  }

  get writes() {
    return this.requests.filter(({ fn }) => fn > 4).map(({ line }) => line);
  }

  to(address: number) {
    return this.requests.filter((request) => request.address === address);
  }

  clear() {
    this.requests = [];
  }
}

function describe(frame: Buffer) {
  const address = frame[0];
  const fn = frame[1];
  const start = frame.readUInt16BE(2);
  const count = frame.readUInt16BE(4);
  if (fn <= 4) return `${address} read ${start}+${count}`;
  if (fn === 5) return `${address} coil ${start}=${Number(count !== 0)}`;
  if (fn === 6) return `${address} register ${start}=${count}`;
  const items = Array.from({ length: count }, (_, index) =>
    fn === 15 ? (frame[7 + (index >> 3)] >> (index & 7)) & 1 : frame.readUInt16BE(7 + 2 * index),
  );
  return fn === 15 ? `${address} coils ${start}=${items.join("")}` : `${address} registers ${start}=${items.join(",")}`;
}
