// A relay, as a block sees it. All times are on the clock's `now()`.
import type { Fault } from "../base/fault";
import type { Text } from "../base/text";

/** What `msg.rs485` says of a message that began as a node's state, and has come back to one of our nodes. */
export interface ReturnedStamp {
  readonly module: string;
  readonly channel: string;
  /** The node that sent the state. */
  readonly node: string;
  readonly id: number;
  /** The payload is still the one that it was sent with. */
  readonly unchanged: boolean;
}

/** One relay. It is the same object under all of its names, for as long as its device lives. */
export interface Output {
  /** Such as "DO1 of S7244 at address 2". */
  readonly label: Text;
  /** Its device has been let go, so it can be neither read nor switched. */
  readonly gone: boolean;
  /** Why its device cannot be reached, if that is known. */
  readonly outage: Fault | undefined;
  /** Why its device could switch it on with no command, as by a stored power-on state. */
  readonly hazard: Fault | undefined;
  /** Its device's timeout, if that switches it off; otherwise `Infinity`. */
  readonly offAfterMs: number;
  /** Whether a message is only this relay's own state, which has come back unchanged. */
  isEcho(stamp: ReturnedStamp): boolean;
  /** From now on only `owner` can switch it on. This does not move it. With two owners, neither can. */
  hold(owner: OutputOwner): HeldOutput;
}

export interface OutputOwner {
  readonly name: string;
  /** Why the relay may not go on now. Asked when the "on" is given, and again as each of its frames goes out. */
  refusal(): Fault | undefined;
  /** What anybody else is told who tries to switch the relay on. */
  claim(relay: string): Fault;
  /** Somebody else has commanded the relay off. */
  switchedOff(by: string): void;
  /** A write has failed. A failure that only repeats the last one is not told. */
  writeFailed(fault: Fault): void;
  /** Something in `HeldOutput`, or the `outage` or `hazard` of its `Output`, has changed. An idle poll changes nothing. */
  changed(): void;
}

/**
 * Why a relay that its owner switched on is not on.
 * - `failed`: the write failed.
 * - `called-off`: the write was refused, cancelled or replaced.
 * - `dropped`: it was on, and now reads back as off.
 */
export type Dropout = "failed" | "called-off" | "dropped";

/** A relay in the hands of its owner. Reading these properties changes nothing. They are up to date before the tags of the same read are told. */
export interface HeldOutput {
  readonly output: Output;
  /** As last read or confirmed; undefined if never. */
  readonly on: boolean | undefined;
  /** It is on, and no "off" is on its way. */
  readonly staysOn: boolean;
  /** When the owner's "on" was confirmed. `Infinity` while that is on the wire; undefined if there was none. */
  readonly onSince: number | undefined;
  /** Since when it reads back as off, with no "on" waiting; `Infinity` while that is not sure. */
  readonly offSince: number;
  /** It may have been on since it last read back as off. */
  readonly mayHaveRun: boolean;
  /** When it first read back as off after it may have been on; `-Infinity` if it has not been. */
  readonly stoppedAt: number;
  /** The end of its rest after a stop or a failed write. */
  readonly restsUntil: number;
  /** Stays set until the owner calls `switchOff`. */
  readonly dropout: Dropout | undefined;
  /** It has a pulse time, or may have. It then drops by itself, and a second "on" would be a second pulse. */
  readonly mayPulse: boolean;
  /** Its pulse time; 0 if it has none, or none is known. */
  readonly pulseMs: number;
  /** Writes one "on", and no other before the next `switchOff`. A relay that is on already is taken over as it is. */
  switchOn(): void;
  /**
   * Keeps it off until the next `switchOn`. An "off" is written whenever it is on or may be, and repeated if need be.
   * @param urgent a trip, which goes before every other frame
   * @param evenUnread also writes to a relay that has never been read
   */
  switchOff(urgent: boolean, evenUnread: boolean): void;
  /** Resolves when the owner's newest write has ended, with its fault if it failed for any reason but being called off. */
  written(): Promise<Fault | undefined>;
  /** Switches it off and leaves it to others. Resolves when it reads back as off, or its device has been let go. */
  release(): Promise<void>;
}
