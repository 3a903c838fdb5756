// Replies that are well formed, whatever they answer. They give no values, and only help to say what is wrong.
import type { Text } from "../base/text";
import { hasValidCrc } from "./crc";
import { wordAt } from "./data";
import type { Envelope } from "./envelope";
import { sameBytes, type Request } from "./request";

export const LONGEST_FRAME = 260;

/** How long a reply that starts at the first byte says it is, or 0 if none can start there. */
export function statedLength(bytes: Uint8Array, crc: boolean): number {
  if (!crc) return wordAt(bytes, 1) === 0 && wordAt(bytes, 2) >= 3 ? wordAt(bytes, 2) + 6 : 0;
  const [, fn = 0, byteCount = 0] = bytes;
  if (fn > 0x80) return 5;
  return fn >= 1 && fn <= 4 ? byteCount + 5 : [5, 6, 15, 16].includes(fn) ? 8 : 0;
}

/**
 * @param crc RTU frames, and not Modbus TCP
 * @returns the whole replies in `bytes`, and the bytes after the last
 */
export function soundFrames(bytes: Uint8Array, crc: boolean): { frames: Uint8Array[]; rest: Uint8Array } {
  const frames: Uint8Array[] = [];
  let end = 0;
  for (let at = 0; at + (crc ? 5 : 9) <= bytes.length; at = Math.max(at + 1, end)) {
    const length = statedLength(bytes.subarray(at), crc);
    const frame = bytes.subarray(at, at + length);
    if (length === 0 || frame.length < length || (crc && !hasValidCrc(frame))) continue;
    frames.push(frame);
    end = at + length;
  }
  return { frames, rest: bytes.subarray(end) };
}

export interface WrongField {
  readonly name: Text;
  readonly found: number;
  readonly expected: number;
}

/** The first field in which a sound reply among `bytes` differs from the reply to `request`. */
export function wrongField(envelope: Envelope, request: Request, bytes: Uint8Array): WrongField | undefined {
  const { crc, frame: sent, reply } = envelope;
  const candidates = crc && bytes.length >= 5 && hasValidCrc(bytes) ? [bytes] : soundFrames(bytes, crc).frames;
  const frame = candidates.findLast((candidate) => !sameBytes(candidate, sent));
  if (!frame) return undefined;
  const unitAt = crc ? 0 : 6;
  const field = (en: string, zh: string, read: (of: Uint8Array) => number): WrongField => ({
    name: { en, zh },
    found: read(frame),
    expected: read(reply.prefix),
  });
  const byte = (index: number) => (of: Uint8Array) => of[unitAt + index] ?? 0;
  const word = (index: number) => (of: Uint8Array) => wordAt(of.subarray(unitAt + index), 0);
  const ofWrite = (): WrongField[] => [
    field("register", "寄存器", word(2)),
    request.fn <= 6 ? field("value", "数值", word(4)) : field("count", "数量", word(4)),
  ];
  return [
    ...(crc ? [] : [field("transaction id", "事务标识", (of) => wordAt(of, 0))]),
    crc ? field("address", "地址", byte(0)) : field("unit id", "单元号", byte(0)),
    field("function", "功能码", byte(1)),
    ...(request.fn <= 4 ? [field("byte count", "字节数", byte(2))] : ofWrite()),
    { name: { en: "length", zh: "长度" }, found: frame.length, expected: reply.length },
  ].find(({ found, expected }) => found !== expected);
}
