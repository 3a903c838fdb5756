/** What is left of bytes that collided, or that were heard at the wrong baud rate or parity. */
export function garble(bytes: Uint8Array): Uint8Array {
  return bytes.map((byte, index) => byte ^ (0x5b + 2 * index));
}
