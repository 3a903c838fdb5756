import { readSync } from "node:fs";
import type { Socket } from "node:net";
import { codeOf } from "./faults";

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

/** Holds the whole thread. It is only for a process that is ending. */
export function sleepBlocking(ms: number): void {
  Atomics.wait(neverNotified, 0, 0, ms);
}

/** Node does not document a socket's descriptor. It is -1 on Windows, and for a socket that is closed. */
export function descriptorOf(socket: Socket): number {
  return (socket as { _handle?: { fd?: number } | null })._handle?.fd ?? -1;
}

/**
 * What has come on a non-blocking descriptor, without the event loop.
 * @throws if the device or the peer is gone, which reads as an error or as the end of a file
 */
export function readNow(fd: number, buffer: Buffer): Uint8Array | undefined {
  try {
    const length = readSync(fd, buffer, 0, buffer.length, null);
    if (length === 0) throw new Error("The port has hung up.");
    return Buffer.from(buffer.subarray(0, length));
  } catch (error) {
    if (codeOf(error) === "EAGAIN" || codeOf(error) === "EINTR") return undefined;
    throw error;
  }
}
