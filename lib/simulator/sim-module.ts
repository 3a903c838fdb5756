import type { Clock } from "../base/clock";
import type { Line } from "../base/line";
import { Signal } from "../base/signal";
import type { AnalogInput, AnalogSignal } from "./analog-input";
import type { Answer, Device } from "./device";
import { noSuchTerminal, notASignal, notStored, TERMINAL_KINDS } from "./faults";
import { OneShot } from "./one-shot";
import { EXCEPTION, Refusal, span, type RegisterMap, type Table } from "./pdu";
import { withDefaults, type Readings } from "./readings";
import { DigitalInput, Relay } from "./terminals";

export type SimModel = "S7244" | "M7116" | "M1507";

export interface SimModuleOptions {
  readonly address: number;
  readonly baudRate: number;
  readonly readings?: Partial<Readings>;
  readonly relayDelayMs?: number;
}

export interface RelayMove {
  readonly id: string;
  readonly on: boolean;
}

/** The terminals that a model has, and the number printed on the first of each kind. */
export interface Layout {
  readonly model: SimModel;
  readonly firstNumber: number;
  readonly inputs: number;
  readonly relays: number;
}

const SHUNT_OHMS = 250;

/** What the three models share: terminals, power, and registers that survive its loss. */
export abstract class SimModule implements Device, RegisterMap {
  abstract readonly functions: readonly number[];
  abstract readonly address: number;
  abstract readonly line: Line;
  readonly model: SimModel;
  readonly readings: Readings;
  readonly relayMoved = new Signal<RelayMove>();
  /** A contact has moved, or the power has gone or come back. */
  readonly changed = new Signal();
  silent = false;
  replyDelayMs = 0;
  deafAfterNeighbourMs = 0;
  /** How long a contact, and what the master reads of it, lags a write. The M1507's manual allows 10 ms. */
  relayDelayMs: number;
  /** Requests that wrote to stored registers, whether or not they changed them. */
  eepromWrites = 0;

  protected readonly inputs: readonly DigitalInput[];
  protected readonly relays: readonly Relay[];
  protected readonly analogs: readonly AnalogInput[] = [];
  protected readonly stored = new Map<number, number>();
  private powered = true;
  private readonly powerReturn: OneShot;

  protected constructor(layout: Layout, clock: Clock, options: SimModuleOptions) {
    this.model = layout.model;
    this.readings = withDefaults(options.readings);
    this.relayDelayMs = options.relayDelayMs ?? 0;
    this.powerReturn = new OneShot(clock);
    const changed = (): void => this.changed.emit();
    this.relayMoved.on(changed);
    this.inputs = span(layout.firstNumber, layout.inputs).map(
      (number) => new DigitalInput(`DI${number}`, clock, changed),
    );
    const moved = ({ id, on }: Relay): void => this.relayMoved.emit({ id, on });
    this.relays = span(layout.firstNumber, layout.relays).map((number) => new Relay(`DO${number}`, clock, moved));
  }

  get terminals(): { inputs: string[]; analogs: string[]; relays: string[] } {
    return { inputs: idsOf(this.inputs), analogs: idsOf(this.analogs), relays: idsOf(this.relays) };
  }

  get answers(): boolean {
    return this.powered && !this.silent;
  }

  /** Its communication timeout is counting, and will act unless a frame comes. */
  get watchdogRuns(): boolean {
    return false;
  }

  /** For how long its filters show anything of what an analog input was before. */
  get filterMs(): number {
    return this.analogs.reduce((longest, { memoryMs }) => Math.max(longest, memoryMs), 0);
  }

  input(id: string): boolean {
    return this.find(this.inputs, "input", id).level;
  }

  setInput(id: string, level: boolean): void {
    this.find(this.inputs, "input", id).set(level);
  }

  /** Closes an input, and opens it `ms` later. With `mayRestClosed`, one that is closed does the opposite. */
  press(id: string, ms: number, mayRestClosed = false): void {
    this.find(this.inputs, "input", id).press(ms, mayRestClosed);
  }

  /** 0 and 1 are the ends of the span of the channel's input type. The module sees it at its next sample. */
  setAnalog(id: string, fraction: number): void {
    this.setSignal(id, fraction, { fraction });
  }

  setVolts(id: string, volts: number): void {
    this.setSignal(id, volts, { volts });
  }

  setMilliamps(id: string, milliamps: number): void {
    this.setVolts(id, (milliamps * SHUNT_OHMS) / 1000);
  }

  /** The real contact, whatever the coil reads. */
  relay(id: string): boolean {
    return this.find(this.relays, "relay", id).on;
  }

  /** Switches a relay as another master would, but with no traffic. */
  setRelay(id: string, on: boolean): void {
    const relay = this.find(this.relays, "relay", id);
    if (this.powered) this.command(relay, on);
  }

  powerCycle(offMs = 0): void {
    this.powerOff();
    this.powerReturn.start(offMs, () => {
      this.powered = true;
      this.boot();
      this.changed.emit();
    });
  }

  /** Drops the relays and stops the module's timers, until the next `powerCycle`. Call it to be rid of a module. */
  powerOff(): void {
    this.powered = false;
    this.powerReturn.cancel();
    this.halt?.();
    for (const relay of this.relays) relay.drive(false, 0);
    this.changed.emit();
  }

  /** A holding register, without clearing a pulse bit or feeding the watchdog. */
  peek(register: number): number {
    const value = this.stored.get(register) ?? this.liveRegister(register);
    if (value === undefined) throw new Refusal(EXCEPTION.badRegister);
    return value;
  }

  /**
   * Sets a stored register, a read-only one too, as if it had always held `value`: unchecked, uncounted, and in force
   * at once.
   */
  poke(register: number, value: number): void {
    if (!this.stored.has(register)) throw notStored(this.model, register);
    this.stored.set(register, value & 0xffff);
    if (this.powered) this.applyStored();
  }

  receive(pdu: Uint8Array, broadcast: boolean): Answer | undefined {
    if (!this.powered) return undefined;
    const answer = this.answer(pdu, broadcast);
    return broadcast ? undefined : answer;
  }

  abstract read(table: Table, start: number, count: number): number[];
  abstract write(table: Table, start: number, values: readonly number[]): void;
  protected abstract answer(pdu: Uint8Array, broadcast: boolean): Answer;
  /** A holding register that shows a terminal. */
  protected abstract liveRegister(register: number): number | undefined;
  protected abstract applyStored(): void;
  protected abstract boot(): void;
  /** Stops the model's own timers, if it has any. */
  protected halt?(): void;

  protected command(relay: Relay, on: boolean): void {
    relay.drive(on, this.relayDelayMs);
  }

  protected store(start: number, values: readonly number[]): void {
    values.forEach((value, index) => this.stored.set(start + index, value));
  }

  protected peekAll(start: number, count: number): number[] {
    return span(start, count).map((register) => this.peek(register));
  }

  private setSignal(id: string, value: number, signal: AnalogSignal): void {
    if (!Number.isFinite(value)) throw notASignal(value);
    this.find(this.analogs, "analog", id).set(signal);
  }

  private find<T extends { id: string }>(terminals: readonly T[], kind: keyof typeof TERMINAL_KINDS, id: string): T {
    const terminal = terminals.find((candidate) => candidate.id === id);
    if (!terminal) throw noSuchTerminal(this.model, TERMINAL_KINDS[kind], id, idsOf(terminals));
    return terminal;
  }
}

function idsOf(terminals: readonly { id: string }[]): string[] {
  return terminals.map(({ id }) => id);
}
