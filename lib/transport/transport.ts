import type { Fault } from "../base/fault";
import type { Line } from "../base/line";

/** A transport never calls its listener from inside one of its own methods, nor after `close`. */
export interface TransportListener {
  /** The port is open with the line last asked for, or the socket is connected. */
  up(): void;
  /** It could not be opened, or was lost. Called again while down only when the cause changes. */
  down(fault: Fault): void;
  data(bytes: Uint8Array): void;
}

/** An open port or socket, for when the process is ending and nothing can be awaited. Its methods may throw. */
export interface BlockingPort {
  /** @returns false if the line cannot be changed any more */
  setLine(line: Line): boolean;
  write(bytes: Uint8Array): void;
  /** What has come since the last call, if anything. Nothing can be read this way on Windows. */
  read?(): Uint8Array | undefined;
  sleep(ms: number): void;
}

/** Moves bytes and notices their loss. It knows nothing of Modbus. */
export interface Transport {
  /** Starts connecting, and reconnects by itself until `close`. Called once. */
  open(line: Line, listener: TransportListener): void;
  /**
   * Hands bytes to the system now or never: nothing is kept for a later connection.
   * Settles within a bounded time, and rejects with a `Fault`.
   */
  write(bytes: Uint8Array): Promise<void>;
  /**
   * Changes the line between transactions. Settles within a bounded time, and rejects with a `Fault`.
   * A gateway, whose line is set in the gateway itself, lacks this method.
   */
  setLine?(line: Line): Promise<void>;
  /** Drops a connection that looks open but carries nothing, and makes a new one. Only a gateway has this method. */
  reconnect?(): void;
  /** Takes the connection over for good, if there is one. */
  seize?(): BlockingPort | undefined;
  /** Resolves once the port or socket is released. Never rejects. */
  close(): Promise<void>;
}
