import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Socket } from "node:net";
import { now } from "../time";

export const SLOW_LINK = { bitsPerSecond: 384_000, eachWayMs: 50 };

const PACKET_BYTES = 1400;

/** One direction of the link, which all its connections share. It drops nothing, however much waits. */
class Direction {
  private freeAt = 0;
  private readonly waiting: { readonly at: number; readonly arrive: () => void }[] = [];

  constructor() {
    setInterval(() => {
      while ((this.waiting[0]?.at ?? Infinity) <= now()) this.waiting.shift()?.arrive();
    }, 2).unref();
  }

  carry(from: Socket, to: Socket): void {
    from.on("data", (bytes: Buffer) => {
      for (let start = 0; start < bytes.length; start += PACKET_BYTES) {
        const packet = bytes.subarray(start, start + PACKET_BYTES);
        this.add(packet.length, () => to.write(packet));
      }
    });
    from.on("close", () => this.add(0, () => to.end()));
    from.on("error", () => undefined);
  }

  private add(bytes: number, arrive: () => void): void {
    this.freeAt = Math.max(this.freeAt, now()) + (8000 * bytes) / SLOW_LINK.bitsPerSecond;
    this.waiting.push({ at: this.freeAt + SLOW_LINK.eachWayMs, arrive });
  }
}

/** A slow way to a port on this machine. @returns the port at which it begins */
export async function slowLinkTo(port: number): Promise<number> {
  const up = new Direction();
  const down = new Direction();
  const server = createServer({ noDelay: true }, (browser) => {
    const nodeRed = connect({ port, host: "127.0.0.1", noDelay: true });
    up.carry(browser, nodeRed);
    down.carry(nodeRed, browser);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return (server.address() as AddressInfo).port;
}
