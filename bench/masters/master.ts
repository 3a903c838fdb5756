import type { MasterProcess } from "../process";
import type { TimedWire } from "../wire/timed-wire";
import type { FlowNode } from "./node-red";

export const FAMILIES = ["ours", "contrib-modbus", "modbus-serial", "libmodbus"] as const;

export type Family = (typeof FAMILIES)[number];

/** The inputs of the module that is read back to back. A master that reads anything else fails. */
export const LOOP_INPUTS = [true, false, true, true];

export interface Master {
  readonly family: Family;
  readonly name: string;
  /** Starts reading module 1, each time as soon as the last read is answered. */
  loop(wire: TimedWire): Promise<MasterProcess>;
}

/** A package for Node-RED, as the nodes that do each job. */
export interface Palette {
  readonly family: Family;
  readonly name: string;
  folder(): string;
  /** How many messages must go round for it to read at its fastest. */
  readonly messagesInLoop: number;
  bus(id: string, wire: TimedWire): FlowNode;
  /** Reads a module when a message arrives. */
  reader(id: string, bus: string, address: number, to: string): FlowNode;
  /** Reads a module by itself, and sends each result. */
  poller(id: string, bus: string, address: number, pollMs: number, to: string): FlowNode[];
  /** Switches a relay, counted from 0, as `msg.payload` says. */
  writer(id: string, bus: string, address: number, relay: number): FlowNode;
  /** DI1 to DI4, from the payload of a read. */
  inputsIn(payload: unknown): unknown[];
}
