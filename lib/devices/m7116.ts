import { asFault } from "../base/fault";
import { choice, type ValuesOf } from "../base/fields";
import { readHoldingRegisters, type Request } from "../modbus/request";
import {
  channelRow,
  FULL_ROUND,
  type Ask,
  type Channel,
  type Driver,
  type Memory,
  type Model,
  type Sample,
} from "./model";
import { decoderOf, type Point } from "./point";
import { ReadPlan } from "./read-plan";

const LEVELS = 400;
const PULSE_BITS = 416;
const IDENTITY = readHoldingRegisters(0, 6);
/** Between two polls that are further apart than this, the module may have been replaced without an outage. */
const REPLACEABLE_MS = 10_000;
/** The coils are tried only on levels that have stood for so many reads, and so never in the midst of fast pulses. */
const STEADY_READS = 3;

export const COIL_QUIRKS = {
  coilOrder: choice({ en: "Coil byte order", zh: "线圈字节顺序" }, ["standard", "swapped", "reversed", "registers"]),
};

type CoilQuirks = ValuesOf<typeof COIL_QUIRKS>;

/** The module shows its inputs twice: as registers, and as coils, which take under a third of the time on the wire. */
const inputs = channelRow("DI", 1, 16, {
  kind: "input",
  point: { table: "holding", register: LEVELS, format: "uint16" },
  pulse: { table: "holding", register: PULSE_BITS, format: "uint16" },
});
const inputsAsCoils = channelRow("DI", 1, 16, {
  kind: "input",
  point: { table: "coil", register: LEVELS },
  pulse: { table: "coil", register: PULSE_BITS },
});

/** For each byte in Modbus's order, where the module may have put it. The manual's text and its example disagree. */
type ByteOrder = readonly number[];
const BYTE_ORDERS = { standard: [0, 1, 2, 3], swapped: [1, 0, 3, 2], reversed: [3, 2, 1, 0] };
const EVERY_ORDER: readonly ByteOrder[] = Object.values(BYTE_ORDERS);

/** Bit n stands for DI(n+1). */
interface Masks {
  readonly levels: number;
  readonly pulses: number;
}

/** The one request that reads `channels` with their pulse bits, and how its reply gives the masks. */
function maskPollOf(channels: readonly Channel[]): { request: Request; masksIn(data: Uint8Array): Masks } {
  const levels = channels.map(({ point }) => point);
  const pulses = channels.flatMap(({ pulse }) => pulse ?? []);
  const [request, ...more] = new ReadPlan([...levels, ...pulses]).requests;
  if (!request || more.length > 0) throw new Error("The M7116's inputs must be read in one request.");
  const maskDecoder = (points: readonly Point[]): ((data: Uint8Array) => number) => {
    const decoders = points.map((point) => decoderOf(point, request.start));
    return (data) => decoders.reduce((mask, isSetIn, bit) => (isSetIn(data) ? mask | (1 << bit) : mask), 0);
  };
  const levelsIn = maskDecoder(levels);
  const pulsesIn = maskDecoder(pulses);
  return { request, masksIn: (data) => ({ levels: levelsIn(data), pulses: pulsesIn(data) }) };
}

const REGISTER_POLL = maskPollOf(inputs);
const COIL_POLL = maskPollOf(inputsAsCoils);

function fromCoils(data: Uint8Array, order: ByteOrder): Masks {
  const inModbusOrder = new Uint8Array(order.length);
  order.forEach((place, byte) => (inModbusOrder[byte] = data[place] ?? 0));
  return COIL_POLL.masksIn(inModbusOrder);
}

function sampleOf(masks: Masks): Sample {
  const values: Record<string, boolean> = {};
  const pulses: string[] = [];
  inputs.forEach(({ id }, bit) => {
    values[id] = ((masks.levels >> bit) & 1) === 1;
    if ((masks.pulses >> bit) & 1) pulses.push(id);
  });
  return { values, pulses };
}

/** What a coil reply means, if it means the same under each of `orders`. */
function agreedMeaning(data: Uint8Array, orders: readonly ByteOrder[]): Masks | undefined {
  const [first, ...others] = orders.map((order) => fromCoils(data, order));
  return first && others.every(({ levels, pulses }) => levels === first.levels && pulses === first.pulses)
    ? first
    : undefined;
}

/** The orders that `facts` name. None, unless all of them are known. */
function ordersIn(facts: ReturnType<Memory["recall"]>): readonly ByteOrder[] {
  const names: unknown[] = Array.isArray(facts?.orders) ? facts.orders : [];
  const orders = Object.entries(BYTE_ORDERS).flatMap(([name, order]) => (names.includes(name) ? [order] : []));
  return orders.length === names.length ? orders : [];
}

const namesOf = (orders: readonly ByteOrder[]): string[] =>
  Object.entries(BYTE_ORDERS).flatMap(([name, order]) => (orders.includes(order) ? name : []));

/** The model number, serial number and firmware version as one text. Undefined if the module refuses to give them. */
async function readIdentity(ask: Ask): Promise<string | undefined> {
  try {
    return Array.from(await ask(IDENTITY), (byte) => byte.toString(16).padStart(2, "0")).join("");
  } catch (error) {
    if (asFault(error).code === "exception") return undefined;
    throw error;
  }
}

/**
 * Polls the registers, which are unambiguous, until the module has shown the order of its coil bytes.
 * It does not try the coils on an idle module: a read clears latched pulse bits, and one found in an unknown
 * order could not be given to its input. The order is remembered with the module's identity, and is used again only
 * for a module that gives the same.
 */
class M7116Driver implements Driver {
  /** The byte orders that fit all that the module has shown so far. */
  private orders: readonly ByteOrder[];
  private proven: boolean;
  /** The proof has yet to be remembered. */
  private isNews = false;
  private readonly memory: Memory | undefined;
  private readAt = -Infinity;
  /** The levels in the registers, and how many reads in a row have found them. */
  private steady = { levels: 0, reads: 0 };
  /** The last read of the registers, and the orders under which the coils just after it agreed with it. */
  private trial: { readonly before: Masks; readonly fitting: readonly ByteOrder[] } | undefined;

  constructor({ coilOrder }: CoilQuirks, memory?: Memory) {
    this.orders = coilOrder === undefined ? EVERY_ORDER : coilOrder === "registers" ? [] : [BYTE_ORDERS[coilOrder]];
    this.proven = this.orders.length === 1;
    this.memory = coilOrder === undefined ? memory : undefined;
  }

  async read(ask: Ask, round = FULL_ROUND): Promise<Sample> {
    if (round.now() - this.readAt > REPLACEABLE_MS) await this.recall(ask);
    this.readAt = round.now();
    const fast = this.proven ? agreedMeaning(await ask(COIL_POLL.request), this.orders) : undefined;
    // A poll of the coils leaves time for this.
    if (fast && this.isNews) await this.remember(ask);
    return sampleOf(fast ?? (await this.readRegisters(ask)));
  }

  private async recall(ask: Ask): Promise<void> {
    const facts = this.memory?.recall();
    const orders = ordersIn(facts);
    if (orders.length === 0) return;
    const identity = await readIdentity(ask);
    this.proven = identity !== undefined && identity === facts?.identity;
    this.orders = this.proven ? orders : EVERY_ORDER;
    if (!this.proven) this.memory?.remember(undefined);
  }

  private async remember(ask: Ask): Promise<void> {
    const identity = this.memory && (await readIdentity(ask));
    if (identity) this.memory?.remember({ identity, orders: namesOf(this.orders) });
    this.isNews = false;
  }

  /**
   * The proof is a read of the coils between two reads of the registers that all agree. The second of those is the next
   * poll's, so that no poll is held up for long.
   */
  private async readRegisters(ask: Ask): Promise<Masks> {
    const masks = REGISTER_POLL.masksIn(await ask(REGISTER_POLL.request));
    const { levels, pulses } = masks;
    this.steady = { levels, reads: levels === this.steady.levels ? this.steady.reads + 1 : 1 };
    if (this.trial) this.endTrial(masks);
    const bytesDiffer = levels >> 8 !== (levels & 0xff);
    if (this.proven || this.orders.length < 2 || !bytesDiffer || this.steady.reads < STEADY_READS) return masks;
    const coils = await ask(COIL_POLL.request);
    const fitting = this.orders.filter((order) => fromCoils(coils, order).levels === levels);
    this.trial = { before: masks, fitting };
    return { levels, pulses: pulses | (agreedMeaning(coils, fitting)?.pulses ?? 0) };
  }

  private endTrial(after: Masks): void {
    const { before, fitting = [] } = this.trial ?? {};
    this.trial = undefined;
    if (after.levels !== before?.levels || fitting.length === 0) return;
    this.orders = fitting;
    // Two orders stay for good on a module whose pulse bits follow its levels, and they always agree.
    this.proven = fitting.length === 1 || (before.pulses === before.levels && after.pulses === after.levels);
    this.isNews = this.proven;
  }
}

export const M7116: Model<CoilQuirks> = {
  name: "M7116",
  nodeType: "m7116-di",
  parity: "none",
  maxAddress: 255,
  channels: inputs,
  stored: {},
  quirks: COIL_QUIRKS,
  pings: [1, 2, 3, 4].map((count) => readHoldingRegisters(LEVELS, count)),
  createDriver: (quirks, memory) => new M7116Driver(quirks, memory),
};
