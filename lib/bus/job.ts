import type { Fault } from "../base/fault";
import type { Request } from "../modbus/request";

/** Highest first. Each gives way for one frame after `streak` frames in a row, so that nothing below it starves. */
export const PRIORITIES = [
  // A trip, or a watchdog about to run out. There are never many.
  { name: "urgent", streak: Infinity },
  // Somebody waits for a relay.
  { name: "write", streak: 4 },
  // Polls that an interlock rests on keep their rate on an overloaded wire.
  { name: "guarded", streak: 8 },
  // A message waits for the answer.
  { name: "read", streak: 4 },
  { name: "poll", streak: 4 },
  // A scan takes what is left.
  { name: "background", streak: Infinity },
] as const;

export type Priority = (typeof PRIORITIES)[number]["name"];

/** One request that somebody wants answered. */
export interface Job {
  readonly priority: Priority;
  /** It is not sent before this, and within a priority the earliest goes first. Left out, it is now. */
  readonly dueAt?: number;
  /** No frame of it goes out after this. */
  readonly expiresAt?: number;
  /** Doing it late or twice harms nothing (an "off"), so it does not wait for the line to be tested. */
  readonly harmless?: boolean;
  /** It must not be carried out twice, so it is not sent again after a lost reply. */
  readonly once?: boolean;
  /** It waits for as long as the module or the port is away. */
  readonly patient?: boolean;
  /** How much longer than usual the module may take, as when it writes to EEPROM. */
  readonly extraMs?: number;
  /**
   * Asked again just before each frame.
   * @throws Fault to give the job up
   */
  request(): Request;
  /** Its own frame has just gone out. */
  sent?(): void;
}

export interface Ticket {
  /** Settles exactly once: with the data of the module's own reply, or with a `Fault`. */
  readonly result: Promise<Uint8Array>;
  reschedule(priority: Priority, dueAt: number): void;
  /** No further frame goes out. One that is on the wire may still be confirmed. */
  withdraw(fault: Fault): void;
}
