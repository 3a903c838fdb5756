import { hasValidCrc, rtuFrame } from "./crc";
import type { Request } from "./request";

/** A frame that may come back: its first bytes, and its whole length. */
export interface Pattern {
  readonly prefix: Uint8Array;
  readonly length: number;
}

/** A request as it goes out, and the two frames that can answer it. */
export interface Envelope {
  readonly frame: Uint8Array;
  readonly reply: Pattern;
  readonly exception: Pattern;
  /** Frames end in a CRC. Modbus TCP's do not. */
  readonly crc: boolean;
}

/** By request and address. A poll is sent again and again, and the wire is idle while its frame is made. */
const rtuEnvelopes = new WeakMap<Request, Map<number, Envelope>>();

export function rtuEnvelope(address: number, request: Request): Envelope {
  const known = rtuEnvelopes.get(request)?.get(address);
  if (known) return known;
  const envelope = newRtuEnvelope(address, request);
  rtuEnvelopes.set(request, (rtuEnvelopes.get(request) ?? new Map<number, Envelope>()).set(address, envelope));
  return envelope;
}

function newRtuEnvelope(address: number, request: Request): Envelope {
  return {
    frame: rtuFrame(address, request.pdu),
    reply: {
      prefix: Uint8Array.of(address, ...request.replyHead),
      length: request.replyHead.length + request.dataLength + 3,
    },
    exception: { prefix: Uint8Array.of(address, request.fn | 0x80), length: 5 },
    crc: true,
  };
}

export function tcpEnvelope(unit: number, request: Request, transactionId: number): Envelope {
  const header = (pduLength: number): number[] => [transactionId >>> 8, transactionId, 0, 0, 0, pduLength + 1, unit];
  const replyLength = request.replyHead.length + request.dataLength;
  return {
    frame: Uint8Array.of(...header(request.pdu.length), ...request.pdu),
    reply: { prefix: Uint8Array.of(...header(replyLength), ...request.replyHead), length: replyLength + 7 },
    exception: { prefix: Uint8Array.of(...header(2), request.fn | 0x80), length: 9 },
    crc: false,
  };
}

/**
 * Whether an adapter's echo of this request would pass for its reply. Always so for functions 5 and 6,
 * and by coincidence for a few other requests.
 */
export function mirrorsReply({ frame, reply, crc }: Envelope): boolean {
  return (
    crc &&
    frame.length >= reply.length &&
    reply.prefix.every((byte, index) => byte === frame[index]) &&
    hasValidCrc(frame.subarray(0, reply.length))
  );
}
