import { writeSync } from "node:fs";
import type { Clock, Timer } from "../base/clock";
import { readNow } from "./blocking";
import type { PortHandle } from "./port-handle";
import type { ConnectionEvents } from "./reconnector";

const READ_SIZE = 4096;

/** How often a port that has no poller is asked whether it is still there. */
const PRESENCE_CHECK_MS = 500;

/** Moves the bytes of one open handle. It starts reading when it is made. */
export interface Pump {
  /** Rejects when the port did not take every byte. */
  write(bytes: Uint8Array): Promise<void>;
  /** What has come, without waiting and without an event. It throws if the device is gone. */
  readNow?(): Uint8Array | undefined;
  /** Whether the device is still there. Never rejects. */
  isAlive(): Promise<boolean>;
  /** No event follows. Call it before closing the handle. */
  stop(): void;
}

/** On Unix the binding's handle has a non-blocking descriptor and a poller for it. */
interface PolledHandle {
  readonly fd: number;
  readonly poller: { once(event: "readable", listener: (error: Error | null) => void): unknown };
}

function isPolled(handle: PortHandle): handle is PortHandle & PolledHandle {
  return "poller" in handle && "fd" in handle && typeof handle.fd === "number";
}

/**
 * Reads and writes on the main thread, which never waits because the descriptor is non-blocking. The binding's own
 * calls go through the thread pool, where they cost more and queue behind file and DNS work, and its reader spins on an
 * unplugged device.
 */
class DirectPump implements Pump {
  private readonly buffer = Buffer.alloc(READ_SIZE);
  private stopped = false;

  constructor(
    private readonly handle: PolledHandle,
    private readonly events: ConnectionEvents,
  ) {
    this.awaitData();
  }

  /** A port with no room for a frame has stopped sending. Waiting for room would only send the frame late. */
  async write(bytes: Uint8Array): Promise<void> {
    if (writeSync(this.handle.fd, bytes) < bytes.length) throw new Error("The port's buffer is full.");
  }

  /** It reads, since the binding's `getBaudRate` always fails on macOS. */
  async isAlive(): Promise<boolean> {
    return this.read();
  }

  stop(): void {
    this.stopped = true;
  }

  readNow(): Uint8Array | undefined {
    return readNow(this.handle.fd, this.buffer);
  }

  private readonly awaitData = (): void => {
    try {
      if (!this.stopped) this.handle.poller.once("readable", this.onReadable);
    } catch {
      this.events.lost();
    }
  };

  /** Reads in the poller's own turn, so that data which waited out a blocked event loop is seen before any timeout. */
  private readonly onReadable = (error: Error | null): void => {
    if (this.stopped) return;
    if (error || !this.read()) this.events.lost();
    else setImmediate(this.awaitData);
  };

  /** @returns false if the device is gone */
  private read(): boolean {
    try {
      const bytes = this.readNow();
      if (bytes) this.events.data(bytes);
      return true;
    } catch {
      return false;
    }
  }
}

/**
 * Uses the binding's own calls, as Windows must. A pending read may never notice an unplugged device, so the port is
 * also checked at intervals.
 */
class BindingPump implements Pump {
  private stopped = false;
  private nextCheck: Timer | undefined;

  constructor(
    private readonly handle: PortHandle,
    private readonly events: ConnectionEvents,
    private readonly clock: Clock,
  ) {
    this.read().catch(this.fail);
    this.checkLater();
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.handle.write(Buffer.from(bytes));
  }

  isAlive(): Promise<boolean> {
    return this.handle.getBaudRate().then(
      () => true,
      () => false,
    );
  }

  stop(): void {
    this.stopped = true;
    this.nextCheck?.cancel();
  }

  private async read(): Promise<void> {
    const buffer = Buffer.alloc(READ_SIZE);
    while (!this.stopped) {
      const { bytesRead } = await this.handle.read(buffer, 0, READ_SIZE);
      if (bytesRead > 0 && !this.stopped) this.events.data(Buffer.from(buffer.subarray(0, bytesRead)));
    }
  }

  private readonly checkLater = (): void => {
    if (this.stopped) return;
    this.nextCheck = this.clock.at(this.clock.now() + PRESENCE_CHECK_MS, () => {
      this.handle.getBaudRate().then(this.checkLater, this.fail);
    });
  };

  private readonly fail = (): void => {
    if (!this.stopped) this.events.lost();
  };
}

export function startPump(handle: PortHandle, events: ConnectionEvents, clock: Clock): Pump {
  return isPolled(handle) ? new DirectPump(handle, events) : new BindingPump(handle, events, clock);
}
