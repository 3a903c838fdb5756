// The data of a reply, as bits, words and 32-bit numbers.

/** Which half of a 32-bit value sits in the lower register. */
export type WordOrder = "high-first" | "low-first";
export const WORD_ORDERS: readonly WordOrder[] = ["high-first", "low-first"];

export function bitAt(data: Uint8Array, index: number): boolean {
  return (((data[index >> 3] ?? 0) >> (index & 7)) & 1) === 1;
}

export function wordAt(data: Uint8Array, index: number): number {
  return ((data[index * 2] ?? 0) << 8) | (data[index * 2 + 1] ?? 0);
}

/** The unsigned value of the registers at `index` and `index + 1`. */
export function uint32At(data: Uint8Array, index: number, order: WordOrder): number {
  const [first, second] = [wordAt(data, index), wordAt(data, index + 1)];
  return order === "high-first" ? first * 0x10000 + second : second * 0x10000 + first;
}

export function uint32Words(value: number, order: WordOrder): number[] {
  const words = [value >>> 16, value & 0xffff];
  return order === "high-first" ? words : words.reverse();
}

const scratch = new DataView(new ArrayBuffer(4));

/** The shortest decimal that is stored as these very bits, so that 0.2 does not come back as 0.20000000298. */
export function float32At(data: Uint8Array, index: number, order: WordOrder): number {
  scratch.setUint32(0, uint32At(data, index, order));
  const exact = scratch.getFloat32(0);
  for (let digits = 1; digits <= 9; digits++) {
    const short = Number(exact.toPrecision(digits));
    if (Math.fround(short) === exact) return short;
  }
  return exact;
}

export function float32Words(value: number, order: WordOrder): number[] {
  scratch.setFloat32(0, value);
  return uint32Words(scratch.getUint32(0), order);
}
