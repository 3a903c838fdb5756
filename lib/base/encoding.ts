// Tells UTF-8 from UTF-16, for every file that a user gives.

export const beginsWith = (bytes: Uint8Array, ...mark: number[]): boolean =>
  mark.every((byte, at) => bytes[at] === byte);

/**
 * Without a byte-order mark, UTF-16 shows in the zero byte that each ASCII character has.
 * @returns a name for `TextDecoder`, or undefined if the bytes show no encoding
 */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  if (beginsWith(bytes, 0xef, 0xbb, 0xbf)) return "utf-8";
  if (beginsWith(bytes, 0xff, 0xfe)) return "utf-16le";
  if (beginsWith(bytes, 0xfe, 0xff)) return "utf-16be";
  const start = bytes.subarray(0, 4096);
  const zeros = (side: number): number => start.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const isUtf16 = start.subarray(0, 2).includes(0) || zeros(0) + zeros(1) >= start.length / 10;
  if (!isUtf16) return undefined;
  return zeros(1) > zeros(0) ? "utf-16le" : "utf-16be";
}

/** Reads UTF-16 or UTF-8, as Notepad and PowerShell save them. A byte that is neither becomes U+FFFD. */
export const unicodeText = (bytes: Uint8Array): string => new TextDecoder(markedEncoding(bytes)).decode(bytes);
