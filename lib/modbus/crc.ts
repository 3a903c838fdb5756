const TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xa001 : crc >>> 1;
  return crc;
});

export function crc16(bytes: Uint8Array): number {
  let crc = 0xffff;
  for (const byte of bytes) crc = (crc >>> 8) ^ (TABLE[(crc ^ byte) & 0xff] ?? 0);
  return crc;
}

/** An RTU frame: the address, the PDU, and the CRC with its low byte first. */
export function rtuFrame(address: number, pdu: Uint8Array): Uint8Array {
  const frame = new Uint8Array(pdu.length + 3);
  frame[0] = address;
  frame.set(pdu, 1);
  const crc = crc16(frame.subarray(0, -2));
  frame.set([crc & 0xff, crc >>> 8], frame.length - 2);
  return frame;
}

/** The CRC of a whole frame, its own CRC included, is 0. */
export function hasValidCrc(frame: Uint8Array): boolean {
  return frame.length >= 4 && crc16(frame) === 0;
}
