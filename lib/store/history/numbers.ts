// A run of numbers as bytes. They are stored as decimals, so that 2.53 takes three bytes and comes back as 2.53.
//
// A number is a code and, for a code of 2 or more, its digits. Each is a whole number, in groups of 7 bits with the
// lowest first, and with the top bit set in every byte but the last.
//   code 0: the same as the number before. Before the first stands "unknown", and the run's end repeats the last.
//   code 1: unknown.
//   others: the digits are multiplied by 10 to the power of (code - 24). They are doubled, plus 1 if negative.

const SAME = 0;
const UNKNOWN = 1;

/** Up to this power of ten a division gives the very number that was written. */
const MOST_DECIMALS = 22;
const UNITS = MOST_DECIMALS + 2;

/** A number keeps 7 digits, and more where it needs them for 3 decimals, as a total does. */
const DIGITS = { least: 7, most: 15, leastDecimals: 3 };

const POWERS = Array.from({ length: 309 }, (_, power) => Number(`1e${power}`));

function shifted(value: number, places: number): number {
  const factor = POWERS[Math.abs(places)] ?? NaN;
  return places < 0 ? value / factor : value * factor;
}

/** How many decimals give this number so many digits. It is below 0 for tens and hundreds. */
const decimalsFor = (value: number, digits: number): number =>
  Math.min(digits - 1 - Math.floor(Math.log10(Math.abs(value))), MOST_DECIMALS);

function decimalsKept(value: number): number {
  const wanted = Math.max(decimalsFor(value, DIGITS.least), DIGITS.leastDecimals);
  return Math.min(wanted, decimalsFor(value, DIGITS.most));
}

/** Rounds to the third digit of `scale`. */
export function roundedFor(value: number, scale: number): number {
  if (!(scale > 0 && scale < Infinity)) return value;
  const decimals = decimalsFor(scale, 3);
  return shifted(Math.round(shifted(value, decimals)), -decimals);
}

function pushWhole(bytes: number[], whole: number): void {
  let rest = whole;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push((rest % 128) + 128);
  bytes.push(rest);
}

function pushDecimal(bytes: number[], value: number): void {
  let decimals = decimalsKept(value);
  let digits = Math.round(shifted(Math.abs(value), decimals));
  for (; digits > 0 && digits % 10 === 0; digits /= 10) decimals--;
  pushWhole(bytes, UNITS - decimals);
  pushWhole(bytes, 2 * digits + Number(value < 0));
}

/** @param values finite, or NaN for unknown */
export function encodeNumbers(values: readonly number[]): number[] {
  const bytes: number[] = [];
  let previous = NaN;
  let needed = 0;
  for (const value of values) {
    if (Object.is(value, previous)) {
      bytes.push(SAME);
      continue;
    }
    if (Number.isNaN(value)) bytes.push(UNKNOWN);
    else pushDecimal(bytes, value);
    previous = value;
    needed = bytes.length;
  }
  return bytes.slice(0, needed);
}

/** Fills `values`, and returns them. */
export function decodeNumbers(bytes: Uint8Array, values: Float64Array): Float64Array {
  let position = 0;
  const nextWhole = (): number => {
    let whole = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = bytes[position++] ?? SAME;
      whole += (byte & 127) * weight;
      if (byte < 128) return whole;
    }
  };
  let value = NaN;
  for (let index = 0; index < values.length; index++) {
    const code = nextWhole();
    if (code === UNKNOWN) value = NaN;
    if (code > UNKNOWN) {
      const doubled = nextWhole();
      value = shifted(doubled % 2 === 0 ? doubled / 2 : (1 - doubled) / 2, code - UNITS);
    }
    values[index] = value;
  }
  return values;
}
