export type Table = "coils" | "discreteInputs" | "holdingRegisters" | "inputRegisters";

export const EXCEPTION = { badFunction: 1, badRegister: 2, badValue: 3, noAnswerBehindGateway: 0x0b } as const;

/** Thrown by a register map to answer with a Modbus exception. */
export class Refusal extends Error {
  constructor(readonly exception: number) {
    super(`Modbus exception ${exception}`);
  }
}

/** What a device holds. A bit is 0 or 1. A refused read or write changes nothing. */
export interface RegisterMap {
  readonly functions: readonly number[];
  read(table: Table, start: number, count: number): number[];
  write(table: Table, start: number, values: readonly number[]): void;
  /** For a device that does not send the bytes of a bit read in the standard order. */
  arrangeBitBytes?(bytes: number[]): number[];
}

/** The most that the Modbus standard lets one request carry. */
const MOST = { readBits: 2000, readWords: 125, writtenBits: 1968, writtenWords: 123 };

/** The function code and two words: all of a read or a single write, and the head of a multiple write. */
const HEAD_BYTES = 5;

export function span(start: number, count: number): number[] {
  const numbers = [];
  for (let index = 0; index < count; index++) numbers.push(start + index);
  return numbers;
}

export function exceptionPdu(request: Uint8Array, exception: number): Uint8Array {
  return Uint8Array.of((request[0] ?? 0) | 0x80, exception);
}

export function wordAt(bytes: Uint8Array, offset: number): number {
  return ((bytes[offset] ?? 0) << 8) | (bytes[offset + 1] ?? 0);
}

/** The reply to a request, which may be an exception. */
export function execute(map: RegisterMap, request: Uint8Array): Uint8Array {
  try {
    return dispatch(map, request);
  } catch (error) {
    if (error instanceof Refusal) return exceptionPdu(request, error.exception);
    throw error;
  }
}

function dispatch(map: RegisterMap, request: Uint8Array): Uint8Array {
  switch (map.functions.find((code) => code === request[0])) {
    case 1:
      return readBits(map, "coils", request);
    case 2:
      return readBits(map, "discreteInputs", request);
    case 3:
      return readWords(map, "holdingRegisters", request);
    case 4:
      return readWords(map, "inputRegisters", request);
    case 5:
      return write(map, "coils", request, singleBit(request));
    case 6:
      return write(map, "holdingRegisters", request, [secondWord(request, HEAD_BYTES)]);
    case 15:
      return write(map, "coils", request, writtenBits(request));
    case 16:
      return write(map, "holdingRegisters", request, writtenWords(request));
    default:
      throw new Refusal(EXCEPTION.badFunction);
  }
}

function demand(wellFormed: boolean): void {
  if (!wellFormed) throw new Refusal(EXCEPTION.badValue);
}

/** The count or the value that follows the first register's number. */
function secondWord(request: Uint8Array, length: number): number {
  demand(request.length === length);
  return wordAt(request, 3);
}

function read(map: RegisterMap, table: Table, request: Uint8Array, most: number): number[] {
  const count = secondWord(request, HEAD_BYTES);
  demand(count >= 1 && count <= most);
  return map.read(table, wordAt(request, 1), count);
}

function dataPdu(request: Uint8Array, data: readonly number[]): Uint8Array {
  const pdu = new Uint8Array(data.length + 2);
  pdu[0] = request[0] ?? 0;
  pdu[1] = data.length;
  pdu.set(data, 2);
  return pdu;
}

function readBits(map: RegisterMap, table: Table, request: Uint8Array): Uint8Array {
  const bytes: number[] = [];
  read(map, table, request, MOST.readBits).forEach((bit, index) => {
    bytes[index >> 3] = (bytes[index >> 3] ?? 0) | (bit << (index & 7));
  });
  return dataPdu(request, map.arrangeBitBytes?.(bytes) ?? bytes);
}

function readWords(map: RegisterMap, table: Table, request: Uint8Array): Uint8Array {
  const bytes: number[] = [];
  for (const word of read(map, table, request, MOST.readWords)) bytes.push(word >> 8, word & 0xff);
  return dataPdu(request, bytes);
}

function write(map: RegisterMap, table: Table, request: Uint8Array, values: readonly number[]): Uint8Array {
  map.write(table, wordAt(request, 1), values);
  return request.slice(0, HEAD_BYTES);
}

function singleBit(request: Uint8Array): number[] {
  const value = secondWord(request, HEAD_BYTES);
  demand(value === 0 || value === 0xff00);
  return [value ? 1 : 0];
}

function writtenData(request: Uint8Array, most: number, bitsEach: number): { count: number; data: Uint8Array } {
  const byteCount = request[HEAD_BYTES] ?? 0;
  const count = secondWord(request, HEAD_BYTES + 1 + byteCount);
  demand(count >= 1 && count <= most && byteCount === Math.ceil((count * bitsEach) / 8));
  return { count, data: request.subarray(HEAD_BYTES + 1) };
}

function writtenBits(request: Uint8Array): number[] {
  const { count, data } = writtenData(request, MOST.writtenBits, 1);
  return span(0, count).map((index) => ((data[index >> 3] ?? 0) >> (index & 7)) & 1);
}

function writtenWords(request: Uint8Array): number[] {
  const { count, data } = writtenData(request, MOST.writtenWords, 16);
  return span(0, count).map((index) => wordAt(data, 2 * index));
}
