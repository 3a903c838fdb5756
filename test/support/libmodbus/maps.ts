// The three register maps, from the manuals' tables. They share nothing with the drivers or the simulator.

/** A table's number is the function that reads it. */
export const COILS = 1;
export const DISCRETE_INPUTS = 2;
export const HOLDING_REGISTERS = 3;
export const INPUT_REGISTERS = 4;

type Range = readonly [start: number, count: number];

export interface RegisterMap {
  /** The functions that reach each range. */
  readonly ranges: readonly (readonly [functions: readonly number[], ...Range])[];
  /** Coils that are holding registers too. */
  readonly mirrored?: Range;
  /** Holding registers that do not start at 0, by the first of each run. */
  factory(address: number): Readonly<Record<number, readonly number[]>>;
}

/** Registers 8 to 17: the baud rate, the address, the name, and where the I/O registers are. */
function identity(name: string, address: number, io: Range) {
  const text = Buffer.from(name.padEnd(10, "\0"));
  return { 8: [0, 9600, address, ...[0, 2, 4, 6, 8].map((at) => text.readUInt16BE(at)), ...io] };
}

const COMMON = [
  [[3], 0, 19],
  [[6, 16], 8, 3],
] as const;
const ANALOG_PARAMETERS = [30100, 30140, 30180, 30220];

export const MAPS = {
  S7244: {
    ranges: [...COMMON, [[1], 100, 16], [[5, 15], 108, 8], [[3], 100, 20], [[6, 16], 108, 12]],
    mirrored: [100, 16],
    factory: (address) => identity("S7244", address, [100, 20]),
  },
  M7116: {
    ranges: [...COMMON, [[1, 3], 400, 32]],
    mirrored: [400, 32],
    factory: (address) => identity("M7116", address, [400, 32]),
  },
  M1507: {
    ranges: [
      [[1, 2, 3, 4, 5, 15], 0, 4],
      [[3, 16], 30000, 3],
      ...ANALOG_PARAMETERS.map((start) => [[3, 16], start, 8] as const),
    ],
    // 1-5 V; no filter and a length of 12; then the floats 1, 0 and 1, high word first.
    factory: () => Object.fromEntries(ANALOG_PARAMETERS.map((start) => [start, [0, 12, 0x3f80, 0, 0, 0, 0x3f80, 0]])),
  },
} as const satisfies Record<string, RegisterMap>;
