import type { Clock } from "../base/clock";
import type { Readings } from "./readings";

/** The converter takes 50 samples a second over four channels. */
export const SAMPLE_MS = 80;

export const FULL_COUNT = 4095;
const FULL_VOLTS = 5;
const LONGEST_AVERAGE = 12;
/** 1-5 V, and 4-20 mA through the module's 250 ohms. */
const TYPES_FROM_ONE_VOLT = [0, 3];
const LAST_TYPE = 5;
const FILTER = { none: 0, average: 1, lowPass: 2 };

export interface AnalogParameters {
  readonly inputType: number;
  readonly filterType: number;
  readonly averageLength: number;
  readonly lowPass: number;
  readonly offset: number;
  readonly scale: number;
}

export const FACTORY_PARAMETERS: AnalogParameters = {
  inputType: 0,
  filterType: 0,
  averageLength: 12,
  lowPass: 1,
  offset: 0,
  scale: 1,
};

/** A fraction stays the same fraction when the input type changes. */
export type AnalogSignal = { readonly fraction: number } | { readonly volts: number };

export function areValid({ inputType, filterType, averageLength, lowPass, offset, scale }: AnalogParameters): boolean {
  const filterIsValid =
    filterType <= FILTER.lowPass &&
    averageLength >= 1 &&
    averageLength <= LONGEST_AVERAGE &&
    lowPass > 0 &&
    lowPass <= 1;
  return inputType <= LAST_TYPE && filterIsValid && Number.isFinite(offset) && Number.isFinite(scale);
}

const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

/** One channel of an M1507. It runs no timer: the samples that fell due are taken when something looks or changes. */
export class AnalogInput {
  private signal: AnalogSignal = { fraction: 0 };
  private parameters = FACTORY_PARAMETERS;
  private nextSampleAt: number;
  /** The latest samples, oldest first. */
  private samples: number[] = [];
  private smoothed = 0;

  constructor(
    readonly id: string,
    private readonly clock: Clock,
    private readonly readings: Readings,
  ) {
    this.nextSampleAt = clock.now();
  }

  /** After so long, not half a count is left of what the signal was before. */
  get memoryMs(): number {
    const { filterType, averageLength, lowPass } = this.parameters;
    if (filterType === FILTER.none || !areValid(this.parameters)) return SAMPLE_MS;
    const samples = filterType === FILTER.average ? averageLength : Math.log(0.5 / FULL_COUNT) / Math.log(1 - lowPass);
    return (Math.ceil(samples) + 1) * SAMPLE_MS;
  }

  set(signal: AnalogSignal): void {
    this.catchUp();
    this.signal = signal;
  }

  configure(parameters: AnalogParameters): void {
    this.catchUp();
    this.parameters = parameters;
  }

  restart(): void {
    this.samples = [];
    this.nextSampleAt = this.clock.now();
  }

  register(): number {
    this.catchUp();
    const value = Math.round((this.filtered() - this.parameters.offset) * this.parameters.scale);
    return (this.readings.scaledValue === "signed" ? clamp(value, -0x8000, 0x7fff) : clamp(value, 0, 0xffff)) & 0xffff;
  }

  private convert(): number {
    const lowest = TYPES_FROM_ONE_VOLT.includes(this.parameters.inputType) ? 1 : 0;
    const volts = "volts" in this.signal ? this.signal.volts : lowest + this.signal.fraction * (FULL_VOLTS - lowest);
    const zero = this.readings.countsOver === "span" ? lowest : 0;
    return Math.round(clamp((volts - zero) / (FULL_VOLTS - zero), 0, 1) * FULL_COUNT);
  }

  /** The signal has been steady since the last call, so any number of samples takes one step. */
  private catchUp(): void {
    const due = Math.ceil((this.clock.now() - this.nextSampleAt) / SAMPLE_MS);
    if (due <= 0) return;
    this.nextSampleAt += due * SAMPLE_MS;
    const sample = this.convert();
    const { filterType, lowPass } = this.parameters;
    const smoothing = filterType === FILTER.lowPass && this.samples.length > 0 && areValid(this.parameters);
    this.smoothed = smoothing ? sample + (this.smoothed - sample) * (1 - lowPass) ** due : sample;
    this.samples = this.samples
      .concat(Array<number>(Math.min(due, LONGEST_AVERAGE)).fill(sample))
      .slice(-LONGEST_AVERAGE);
  }

  private filtered(): number {
    if (this.samples.length === 0) return this.convert();
    if (this.parameters.filterType !== FILTER.average || !areValid(this.parameters)) return this.smoothed;
    const window = this.samples.slice(-this.parameters.averageLength);
    return window.reduce((sum, sample) => sum + sample) / window.length;
  }
}
