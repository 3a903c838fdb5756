// Simulated modules on a simulated wire. They share no register table and no encoding of numbers with the drivers in
// lib/devices, so each checks the other. Time comes from a clock that is passed in.
//
// A test makes faults with a module's `replyDelayMs`, `relayDelayMs` and `deafAfterNeighbourMs`, with the wire's
// `onRequest`, `onReply` and `inject`, and with the options of `wire.transport` and its `unplug`. It sees the traffic
// in `wire.frames` and `wire.stats`, and a module's wear in `eepromWrites`. scripts/simulate/serve.ts lets another
// process reach a wire.
//
// Where the manuals are silent, `READING_CHOICES` has the readings that can be chosen. These guesses are fixed:
// - An M1507 starts with its relays off, and a broadcast does not feed its watchdog.
// - A write to a read-only register, or to half of a two-register M1507 parameter, gets exception 2.
// - A request that follows another frame too closely is counted, but still understood.
export { FULL_COUNT } from "./analog-input";
export { SimDescribed, type SimDescription, type SimPoint } from "./described";
export type { Device } from "./device";
export { METER_READINGS, SimMeter } from "./meter";
export { createSimModule, SIM_MODELS } from "./models";
export { isWhole, limitsOf, type SimFormat } from "./point-words";
export { READING_CHOICES, type Readings } from "./readings";
export { SimModule, type RelayMove, type SimModel, type SimModuleOptions } from "./sim-module";
export type { SimTransport, SimTransportOptions } from "./sim-transport";
export type { Tap } from "./tap";
export { Wire, type Frame, type ReplyPiece, type RequestFate } from "./wire";
