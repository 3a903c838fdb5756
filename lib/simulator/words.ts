export type WordOrder = "high-first" | "low-first";

const scratch = new DataView(new ArrayBuffer(4));

function takeWords(order: WordOrder): number[] {
  const words = [scratch.getUint16(0), scratch.getUint16(2)];
  return order === "high-first" ? words : words.reverse();
}

function putWords(words: readonly number[], order: WordOrder): DataView {
  const high = order === "high-first" ? 0 : 1;
  scratch.setUint16(0, words[high] ?? 0);
  scratch.setUint16(2, words[1 - high] ?? 0);
  return scratch;
}

export function floatToWords(value: number, order: WordOrder): number[] {
  scratch.setFloat32(0, value);
  return takeWords(order);
}

/** A negative value comes out in two's complement. */
export function integerToWords(value: number, order: WordOrder): number[] {
  scratch.setUint32(0, value);
  return takeWords(order);
}

export function wordsToFloat(words: readonly number[], order: WordOrder): number {
  return putWords(words, order).getFloat32(0);
}

export function wordsToUnsigned(words: readonly number[], order: WordOrder): number {
  return putWords(words, order).getUint32(0);
}
