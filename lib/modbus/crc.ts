import { crc16 } from "../base/crc16";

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
