// Between the M1507's parameter registers and their meaning.
import { wordAt } from "../modbus/data";
import { readHoldingRegisters, writeRegisters, type Request } from "../modbus/request";
import { decode, encode, inWordOrder } from "./codec";
import type { Layout, M1507ChannelParameters } from "./m1507-fields";
import { BLOCK, byteOf, findLayout, known, otherByte, withByte } from "./m1507-layout";
import { valuesOf, type Ask, type Channel, type StoredParameters } from "./model";
import type { Parameters, TimeoutAction } from "./parameters";

const TIMEOUT = 30000;
const MASKS = 30002;
const blockStart = (input: number): number => 30100 + 40 * input;

const INPUT_TYPES = ["1-5V", "0-5V", "0-5V", "4-20mA", "0-20mA", "0-20mA"] as const;
const FILTERS = ["none", "average", "lowpass"] as const;
const FLOATS = ["lowPass", "offset", "scale"] as const;

/** After a timeout a relay is (its last state | or) & and. */
export const TIMEOUT_MASKS: Readonly<Record<TimeoutAction, { or: number; and: number }>> = {
  hold: { or: 0, and: 1 },
  off: { or: 0, and: 0 },
  on: { or: 1, and: 1 },
};

function onTimeoutOf(masks: number, relay: number): TimeoutAction {
  if (!((masks >> (8 + relay)) & 1)) return "off";
  return (masks >> relay) & 1 ? "on" : "hold";
}

function decodeBlock(block: Uint8Array, layout: Layout): M1507ChannelParameters {
  const values: M1507ChannelParameters = {
    input: INPUT_TYPES[byteOf(wordAt(block, BLOCK.input), known(layout, "inputTypeByte"))],
  };
  if (layout.filterTypeByte) {
    values.filter = FILTERS[byteOf(wordAt(block, BLOCK.filter), layout.filterTypeByte)];
    values.averageLength = byteOf(wordAt(block, BLOCK.filter), otherByte(layout.filterTypeByte));
  }
  for (const key of FLOATS) {
    const value = layout.floatOrder && decode(inWordOrder("float32", layout.floatOrder), block, BLOCK[key]);
    if (Number.isFinite(value)) values[key] = value;
  }
  return values;
}

function blockWrites(start: number, block: Uint8Array, wanted: M1507ChannelParameters, layout: Layout): Request[] {
  const stored = decodeBlock(block, layout);
  const writes: Request[] = [];
  if (wanted.input !== undefined && wanted.input !== stored.input) {
    const word = withByte(
      wordAt(block, BLOCK.input),
      known(layout, "inputTypeByte"),
      INPUT_TYPES.indexOf(wanted.input),
    );
    writes.push(writeRegisters(start + BLOCK.input, [word]));
  }
  let filter = wordAt(block, BLOCK.filter);
  if (wanted.filter !== undefined)
    filter = withByte(filter, known(layout, "filterTypeByte"), FILTERS.indexOf(wanted.filter));
  if (wanted.averageLength !== undefined)
    filter = withByte(filter, otherByte(known(layout, "filterTypeByte")), wanted.averageLength);
  if (filter !== wordAt(block, BLOCK.filter)) writes.push(writeRegisters(start + BLOCK.filter, [filter]));
  for (const key of FLOATS) {
    const value = wanted[key];
    if (value === undefined || Math.fround(value) === Math.fround(stored[key] ?? NaN)) continue;
    writes.push(writeRegisters(start + BLOCK[key], encode(inWordOrder("float32", known(layout, "floatOrder")), value)));
  }
  return writes;
}

function maskWrites(stored: number, wanted: readonly (TimeoutAction | undefined)[]): Request[] {
  const masks = wanted.reduce((word, action, relay) => {
    if (action === undefined || action === onTimeoutOf(stored, relay)) return word;
    const { or, and } = TIMEOUT_MASKS[action];
    return (word & ~(0x101 << relay)) | (((and << 8) | or) << relay);
  }, stored);
  return masks === stored ? [] : [writeRegisters(MASKS, [masks])];
}

export function parameterReader(
  analogs: readonly Channel[],
  relays: readonly Channel[],
  quirks: Layout,
): (ask: Ask) => Promise<StoredParameters<M1507ChannelParameters>> {
  let found: Layout = {};
  return async (ask) => {
    const watchdog = await ask(readHoldingRegisters(TIMEOUT, 3));
    const blocks: Uint8Array[] = [];
    // The registers between the blocks are unmapped, so each block is a request of its own.
    for (const input of analogs.keys()) blocks.push(await ask(readHoldingRegisters(blockStart(input), 8)));
    const layout = findLayout(blocks, quirks, found);
    found = layout;
    const masks = wordAt(watchdog, 2);
    const timeoutOrder = wordAt(watchdog, 0) === wordAt(watchdog, 1) ? "high-first" : layout.timeoutOrder;
    const watchdogMs = timeoutOrder && decode(inWordOrder("uint32", timeoutOrder), watchdog, 0);
    const decoded = blocks.map((block) => decodeBlock(block, layout));
    const channels = {
      ...valuesOf(analogs, (input) => decoded[input]),
      ...valuesOf(relays, (relay) => ({ onTimeout: onTimeoutOf(masks, relay) })),
    };

    // The masks go before the timeout, so that a watchdog is never armed with masks that nobody chose.
    const writesFor = (wanted: Parameters<M1507ChannelParameters>): Request[] => [
      ...maskWrites(
        masks,
        relays.map(({ id }) => wanted.channels[id]?.onTimeout),
      ),
      ...(wanted.watchdogMs === undefined || wanted.watchdogMs === watchdogMs
        ? []
        : [writeRegisters(TIMEOUT, encode(inWordOrder("uint32", known(layout, "timeoutOrder")), wanted.watchdogMs))]),
      ...blocks.flatMap((block, input) =>
        blockWrites(blockStart(input), block, wanted.channels[analogs[input]?.id ?? ""] ?? {}, layout),
      ),
    ];
    return { values: { watchdogMs, channels }, writesFor };
  };
}
