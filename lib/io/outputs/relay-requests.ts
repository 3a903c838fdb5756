// The requests that switch relays. A relay is a coil, a holding register, or one bit of a holding register. The
// modules' relays are written with function 15, whose reply differs from its request, so an adapter's echo cannot pass
// for it.
import type { Channel } from "../../devices/model";
import { decoderOf, type Point } from "../../devices/point";
import { writeCoil, writeCoils, writeRegister, writeRegisters, type Request } from "../../modbus/request";

/** A relay, and whether it is to be on. */
export interface Switching {
  readonly channel: Channel;
  readonly on: boolean;
}

/** Whether both are bits of one word. */
export const inOneWord = ({ point: a }: Channel, { point: b }: Channel): boolean =>
  "bit" in a && "bit" in b && a.register === b.register;

/** Of relays in the order of their places: the first, and those that one request can switch with it. */
export function firstTogether<T extends { readonly channel: Channel }>(relays: readonly T[]): T[] {
  const [first] = relays;
  if (!first) return [];
  const { point, singleWrites } = first.channel;
  if ("bit" in point) return relays.filter(({ channel }) => inOneWord(channel, first.channel));
  if ("on" in point || singleWrites) return [first];
  const follows = ({ channel: { point: next } }: T, index: number): boolean =>
    next.table === "coil" && next.register === point.register + index;
  return relays.filter(follows);
}

/** Coils come before registers. */
export function byPlace({ point: a }: Channel, { point: b }: Channel): number {
  return a.table.localeCompare(b.table) || a.register - b.register;
}

export function withBits(word: number, bits: readonly Switching[]): number {
  return bits.reduce((result, { channel: { point }, on }) => {
    const mask = "bit" in point ? 1 << point.bit : 0;
    return on ? result | mask : result & ~mask;
  }, word);
}

export function wordsRequest({ point, singleWrites }: Channel, words: readonly number[]): Request {
  return singleWrites ? writeRegister(point.register, words[0] ?? 0) : writeRegisters(point.register, words);
}

/**
 * @param relays as `firstTogether` gives them
 * @param word for bits: what the rest of their word is to be
 */
export function switchRequest(relays: readonly [Switching, ...Switching[]], word = 0): Request {
  const [{ channel, on }] = relays;
  const { point } = channel;
  if ("bit" in point) return wordsRequest(channel, [withBits(word, relays)]);
  if ("on" in point) return wordsRequest(channel, [on ? point.on : point.off]);
  if (channel.singleWrites) return writeCoil(point.register, on);
  return writeCoils(
    point.register,
    relays.map((relay) => relay.on),
  );
}

/** What a relay's value in a read says. A word that is neither of its two may mean anything, so it counts as on. */
export function positionOf(point: Point, value: boolean | number | undefined): { on: boolean; isStray: boolean } {
  if (!("on" in point)) return { on: value === true, isStray: false };
  return { on: value !== point.off, isStray: value !== point.off && value !== point.on };
}

/** Whether the data of a read that began at `start` show every relay as it is to be. */
export function showsAll(relays: readonly Switching[], data: Uint8Array, start: number): boolean {
  return relays.every(({ channel: { point }, on }) => {
    const position = positionOf(point, decoderOf(point, start)(data));
    return position.on === on && !position.isStray;
  });
}
