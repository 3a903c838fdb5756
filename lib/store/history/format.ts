// A day's file of the history, version 1. Whole numbers have their low byte first.
//
//   the header line, as in the journal
//   uint32: the size of the keys with their check, and then the keys of the tags, as a JSON array in UTF-8, checked
//   blocks, each of which holds some minutes in a row:
//     its head, checked: uint32, the block's size; int32, its first minute since 1970; uint8, how many minutes
//     for each key, uint32: where its part begins in the block. It ends where the next begins.
//     for each key its part, checked:
//       uint8: 1 if it was known for only a part of some minute, or else 0
//       after a 1, a uint8 for each minute: the percent of it that was known, which is 0 for less than half a percent
//       the least, the mean and the most of each minute, as numbers.ts stores them
//
// Only its numbers tell that a minute was unknown throughout. Its percent then says nothing.
// "Checked" means followed by its Modbus CRC-16, inverted. So one tag is read without the others, and damage is a gap.
import { crc16 } from "../../base/crc16";
import { MINUTE_MS } from "../../base/time-zone";
import { between, STATS, type Summary } from "../../history/summary";
import type { KeyPlace } from "../../history/spans";
import type { OpenFile } from "../archive/disk";
import type { FileFormat } from "../archive/header";
import { decodeNumbers, encodeNumbers, roundedFor } from "./numbers";

export const HISTORY: FileFormat = { format: "rs485-io-history", version: 1, extension: "bin" };

export const MOST_MINUTES_IN_BLOCK = 255;

/** Of a minute's `STATS`, all but the last. */
const NUMBERS = STATS - 1;

const CRC_BYTES = 2;
const UINT32 = 4;
const HEAD = { size: 0, first: 4, count: 8, bytes: 9 + CRC_BYTES };

/** The header line ends within so many. */
const HEADER_BYTES = 200;

/** Without the inversion, a checked part and any zeros after it would pass as one. */
const checkOf = (bytes: Uint8Array): number => crc16(bytes) ^ 0xffff;

function checked(bytes: Uint8Array): Buffer {
  const whole = Buffer.allocUnsafe(bytes.length + CRC_BYTES);
  whole.set(bytes);
  whole.writeUInt16LE(checkOf(bytes), bytes.length);
  return whole;
}

/** @returns undefined if it is torn or damaged */
function unchecked(whole: Buffer): Buffer | undefined {
  if (whole.length < CRC_BYTES) return undefined;
  const bytes = whole.subarray(0, -CRC_BYTES);
  return whole.readUInt16LE(bytes.length) === checkOf(bytes) ? bytes : undefined;
}

export function encodeKeys(keys: readonly string[]): Buffer {
  const text = checked(Buffer.from(JSON.stringify(keys)));
  const size = Buffer.alloc(UINT32);
  size.writeUInt32LE(text.length);
  return Buffer.concat([size, text]);
}

function encodePart(minutes: readonly Summary[], place: number): Buffer {
  const numbers: number[] = [];
  const percents: number[] = [];
  for (const { values } of minutes) {
    const min = values[place * STATS] ?? NaN;
    const mean = values[place * STATS + 1] ?? NaN;
    const max = values[place * STATS + 2] ?? NaN;
    // A mean has any number of digits, and few of them say anything.
    numbers.push(min, between(min, roundedFor(mean, max - min), max), max);
    percents.push(Math.round(100 * (values[place * STATS + 3] ?? NaN)));
  }
  const shares = percents.some((percent) => percent < 100) ? [1, ...percents] : [0];
  return checked(Uint8Array.from([...shares, ...encodeNumbers(numbers)]));
}

/** Fills `values` with the `STATS` numbers of each minute. @param numbers is room to work in */
function decodePart(part: Buffer, numbers: Float64Array, values: Float64Array): Float64Array {
  const count = values.length / STATS;
  const hasShares = part[0] === 1;
  decodeNumbers(part.subarray(hasShares ? 1 + count : 1), numbers);
  for (let minute = 0; minute < count; minute++) {
    for (let stat = 0; stat < NUMBERS; stat++) values[minute * STATS + stat] = numbers[minute * NUMBERS + stat] ?? NaN;
    values[minute * STATS + NUMBERS] = hasShares ? (part[1 + minute] ?? 0) / 100 : 1;
  }
  return values;
}

/** @param minutes follow each other, and have the same keys */
export function encodeBlock(minutes: readonly [Summary, ...Summary[]]): Buffer {
  const [{ time, keys }] = minutes;
  const parts = keys.map((_, place) => encodePart(minutes, place));
  const starts = Buffer.alloc(parts.length * UINT32);
  let size = HEAD.bytes + starts.length;
  for (const [place, part] of parts.entries()) {
    starts.writeUInt32LE(size, place * UINT32);
    size += part.length;
  }
  const head = Buffer.alloc(HEAD.bytes - CRC_BYTES);
  head.writeUInt32LE(size, HEAD.size);
  head.writeInt32LE(time / MINUTE_MS, HEAD.first);
  head.writeUInt8(minutes.length, HEAD.count);
  return Buffer.concat([checked(head), starts, ...parts]);
}

export interface Block {
  /** When its first minute begins. */
  readonly time: number;
  readonly count: number;
  /** Gives `take` the `STATS` numbers of each minute of each of these, unless they are damaged. It must not keep them. */
  read(wanted: readonly KeyPlace[], take: (index: number, values: Float64Array) => void): void;
}

/** Reads a file as far as it is whole. What a crash has torn off its end is passed over. */
export class BlockReader {
  readonly keys: readonly string[];
  /** Something has failed its check, other than a torn last block. */
  isDamaged: boolean;
  private readonly start: number;
  private readonly numbers = new Float64Array(MOST_MINUTES_IN_BLOCK * NUMBERS);
  private readonly values = new Float64Array(MOST_MINUTES_IN_BLOCK * STATS);

  constructor(private readonly file: OpenFile) {
    const sizeAt = file.part(0, HEADER_BYTES).indexOf("\n") + 1;
    const size = file.part(sizeAt, UINT32);
    const keyBytes = size.length === UINT32 ? size.readUInt32LE() : 0;
    const text = unchecked(file.part(sizeAt + UINT32, keyBytes));
    this.keys = text ? (JSON.parse(text.toString("utf8")) as string[]) : [];
    this.start = sizeAt + UINT32 + keyBytes;
    this.isDamaged = sizeAt > 0 && !text;
  }

  *blocks(): Generator<Block> {
    const { file, keys } = this;
    const topBytes = HEAD.bytes + keys.length * UINT32;
    let position = this.start;
    while (position + topBytes <= file.bytes) {
      const top = file.part(position, topBytes);
      const size = unchecked(top.subarray(0, HEAD.bytes))?.readUInt32LE(HEAD.size) ?? 0;
      if (size < topBytes) this.isDamaged = true;
      if (size < topBytes || position + size > file.bytes) return;
      yield this.blockAt(position, size, top);
      position += size;
    }
  }

  /** @param top its head, and where its parts begin */
  private blockAt(position: number, size: number, top: Buffer): Block {
    const count = top.readUInt8(HEAD.count);
    const startOf = (place: number): number =>
      place < this.keys.length ? Math.min(top.readUInt32LE(HEAD.bytes + place * UINT32), size) : size;
    const read: Block["read"] = (wanted, take) => {
      // One read from the first part to the last is quicker than one for each.
      const from = Math.min(size, ...wanted.map(({ place }) => startOf(place)));
      const to = Math.max(from, ...wanted.map(({ place }) => startOf(place + 1)));
      const bytes = this.file.part(position + from, to - from);
      const numbers = this.numbers.subarray(0, count * NUMBERS);
      const values = this.values.subarray(0, count * STATS);
      for (const { index, place } of wanted) {
        const part = unchecked(bytes.subarray(startOf(place) - from, Math.max(startOf(place + 1) - from, 0)));
        if (part) take(index, decodePart(part, numbers, values));
        else this.isDamaged = true;
      }
    };
    return { time: top.readInt32LE(HEAD.first) * MINUTE_MS, count, read };
  }
}
