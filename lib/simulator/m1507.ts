import type { Clock } from "../base/clock";
import type { Line } from "../base/line";
import { AnalogInput, areValid, FACTORY_PARAMETERS, type AnalogParameters } from "./analog-input";
import type { Answer } from "./device";
import { OneShot } from "./one-shot";
import { EXCEPTION, execute, Refusal, span, type Table } from "./pdu";
import { SimModule, type Layout, type SimModuleOptions } from "./sim-module";
import type { Relay } from "./terminals";
import { floatToWords, wordsToFloat, wordsToUnsigned } from "./words";

const LAYOUT: Layout = { model: "M1507", firstNumber: 0, inputs: 4, relays: 4 };
const CHANNELS = span(0, 4);
const TIMEOUT = 30000;
const MASKS = 30002;
/** The manual gives no factory masks. These hold every relay. */
const FACTORY_MASKS = 0x0f00;

/** Input type; filter; then three floats: low-pass coefficient, offset and scale. */
const parametersOf = (channel: number): number => 30100 + 40 * channel;
const FLOAT = { lowPass: 2, offset: 4, scale: 6 };
const SECOND_WORDS = new Set([
  TIMEOUT + 1,
  ...CHANNELS.flatMap((n) => Object.values(FLOAT).map((at) => parametersOf(n) + at + 1)),
]);

const SHIFT = { low: 0, high: 8 };

function slice<T>(terminals: readonly T[], start: number, count: number): T[] {
  if (start + count > terminals.length) throw new Refusal(EXCEPTION.badRegister);
  return terminals.slice(start, start + count);
}

/** A parameter of two registers is read and written whole. */
function demandWhole(start: number, count: number): void {
  if (SECOND_WORDS.has(start) || SECOND_WORDS.has(start + count)) throw new Refusal(EXCEPTION.badRegister);
}

export class SimM1507 extends SimModule {
  readonly functions = [1, 2, 3, 4, 5, 15, 16];
  readonly address: number;
  readonly line: Line;
  /** LED N blinks red. */
  timedOut = false;
  protected override readonly analogs: readonly AnalogInput[];
  /** The relays that the master last set on: the manual's X. */
  private readonly commanded = new Set<Relay>();
  /** The relays that a timeout's masks still hold. */
  private readonly masked = new Set<Relay>();
  private inForce = { timeoutMs: 0, masks: FACTORY_MASKS };
  private readonly watchdog: OneShot;

  constructor(clock: Clock, options: SimModuleOptions) {
    super(LAYOUT, clock, options);
    this.address = options.address;
    this.line = { baudRate: options.baudRate, parity: "even" };
    this.watchdog = new OneShot(clock.routine);
    this.analogs = CHANNELS.map((channel) => new AnalogInput(`AI${channel}`, clock, this.readings));
    this.store(TIMEOUT, [0, 0, FACTORY_MASKS]);
    for (const channel of CHANNELS) this.store(parametersOf(channel), this.encode(FACTORY_PARAMETERS));
  }

  /** LED M blinks red. The manual has this light, so the module is taken to store what it is sent. */
  get hasBadParameters(): boolean {
    return !CHANNELS.every((channel) => areValid(this.decode(channel)));
  }

  override get watchdogRuns(): boolean {
    return this.inForce.timeoutMs > 0 && !this.timedOut;
  }

  read(table: Table, start: number, count: number): number[] {
    switch (table) {
      case "coils":
        return slice(this.relays, start, count).map((relay) => Number(this.coil(relay)));
      case "discreteInputs":
        return slice(this.inputs, start, count).map((input) => Number(input.level));
      case "inputRegisters":
        return slice(this.analogs, start, count).map((analog) => analog.register());
      case "holdingRegisters":
        demandWhole(start, count);
        return this.peekAll(start, count);
    }
  }

  write(table: Table, start: number, values: readonly number[]): void {
    if (table === "coils") {
      slice(this.relays, start, values.length).forEach((relay, index) => this.command(relay, values[index] === 1));
      return;
    }
    demandWhole(start, values.length);
    if (!span(start, values.length).every((register) => this.stored.has(register)))
      throw new Refusal(EXCEPTION.badRegister);
    this.store(start, values);
    this.eepromWrites++;
    if (this.readings.parametersApply === "at-once") this.applyStored();
  }

  /** Only a frame with the module's own address feeds the watchdog, and one that it refuses does too. */
  protected answer(request: Uint8Array, broadcast: boolean): Answer {
    const pdu = execute(this, request);
    if (!broadcast) this.feedWatchdog();
    return { address: this.address, line: this.line, pdu };
  }

  protected override command(relay: Relay, on: boolean): void {
    if (on) this.commanded.add(relay);
    else this.commanded.delete(relay);
    this.masked.delete(relay);
    super.command(relay, on);
  }

  protected liveRegister(register: number): number | undefined {
    return this.analogs[register]?.register();
  }

  protected applyStored(): void {
    const { timeoutOrder, floatOrder } = this.readings;
    const timeoutMs = wordsToUnsigned(
      this.peekAll(TIMEOUT, 2),
      timeoutOrder === "as-floats" ? floatOrder : timeoutOrder,
    );
    this.inForce = { timeoutMs, masks: this.peek(MASKS) };
    this.analogs.forEach((analog, channel) => analog.configure(this.decode(channel)));
    this.armWatchdog();
  }

  protected boot(): void {
    this.applyStored();
    for (const analog of this.analogs) analog.restart();
  }

  protected override halt(): void {
    this.watchdog.cancel();
    this.timedOut = false;
    this.commanded.clear();
    this.masked.clear();
  }

  private coil(relay: Relay): boolean {
    return this.masked.has(relay) && this.readings.coilsRead === "commanded" ? this.commanded.has(relay) : relay.on;
  }

  private feedWatchdog(): void {
    this.timedOut = false;
    if (this.readings.afterTimeout === "return")
      for (const relay of this.masked) this.command(relay, this.commanded.has(relay));
    this.armWatchdog();
  }

  private armWatchdog(): void {
    if (this.inForce.timeoutMs > 0) this.watchdog.start(this.inForce.timeoutMs, () => this.applyMasks());
    else this.watchdog.cancel();
  }

  private applyMasks(): void {
    this.timedOut = true;
    const bit = (position: number): boolean => ((this.inForce.masks >> position) & 1) === 1;
    this.relays.forEach((relay, index) => {
      this.masked.add(relay);
      relay.drive((this.commanded.has(relay) || bit(index)) && bit(8 + index), this.relayDelayMs);
    });
  }

  private encode({ inputType, filterType, averageLength, lowPass, offset, scale }: AnalogParameters): number[] {
    const { inputTypeByte, filterTypeByte, floatOrder } = this.readings;
    const filter = (filterType << SHIFT[filterTypeByte]) | (averageLength << (8 - SHIFT[filterTypeByte]));
    return [
      inputType << SHIFT[inputTypeByte],
      filter,
      ...[lowPass, offset, scale].flatMap((value) => floatToWords(value, floatOrder)),
    ];
  }

  private decode(channel: number): AnalogParameters {
    const { inputTypeByte, filterTypeByte, floatOrder } = this.readings;
    const byte = (at: number, shift: number): number => (this.peek(parametersOf(channel) + at) >> shift) & 0xff;
    const float = (at: number): number => wordsToFloat(this.peekAll(parametersOf(channel) + at, 2), floatOrder);
    return {
      inputType: byte(0, SHIFT[inputTypeByte]),
      filterType: byte(1, SHIFT[filterTypeByte]),
      averageLength: byte(1, 8 - SHIFT[filterTypeByte]),
      lowPass: float(FLOAT.lowPass),
      offset: float(FLOAT.offset),
      scale: float(FLOAT.scale),
    };
  }
}
