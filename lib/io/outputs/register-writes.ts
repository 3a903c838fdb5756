// Writes numbers to a device's holding registers. Nothing is known of what a write does there, so none is sent twice,
// and one counts as done only when it reads back.
import { deferred, type Deferred } from "../../base/deferred";
import { asFault, Fault } from "../../base/fault";
import { joinTexts, type Text } from "../../base/text";
import type { Bus } from "../../bus/bus";
import { cancelled } from "../../bus/faults";
import type { Ticket } from "../../bus/job";
import { encode } from "../../devices/codec";
import type { Channel } from "../../devices/model";
import { numberOfValue } from "../../devices/scale";
import { wordAt } from "../../modbus/data";
import { readHoldingRegisters, writeRegister, writeRegisters } from "../../modbus/request";
import { superseded } from "../device/faults";
import { pointTitle, type Notation } from "../device/notation";
import { readsBack } from "./read-back";
import type { RelayModule } from "./relay";
import { COMMAND_LIFE_MS } from "./relay-machine";
import type { CommandOptions } from "./relays";

interface Write extends CommandOptions {
  readonly channel: Channel;
  readonly value: number;
  readonly words: readonly number[];
  readonly expiresAt: number;
  readonly result: Deferred<void>;
  /** The writes of one message share this. None follows one that has failed. */
  readonly command: object;
  ticket?: Ticket;
}

/** The registers that hold `value`; undefined if the channel cannot hold it. */
export function wordsOf({ point, scale = {} }: Channel, value: number): number[] | undefined {
  const number = "format" in point ? numberOfValue(value, point.format, scale) : undefined;
  return "format" in point && number !== undefined ? encode(point, number) : undefined;
}

function refused({ en, zh }: Text, { code, text }: Fault): Fault {
  return new Fault(code, joinTexts([{ en: `${en} cannot be written.`, zh: `无法写入 ${zh}。` }, text]));
}

function readsBackOther({ en, zh }: Text, value: number): Fault {
  return new Fault("outcome-unknown", {
    en: `${en} does not read back as ${value}. Check the range that the device allows, and whether it is locked.`,
    zh: `${zh}的回读值不是 ${value}。请检查设备允许的范围，以及设备是否已锁定。`,
  });
}

/** One write is under way at a time, so none can overtake another. */
export class RegisterWrites {
  private queue: Write[] = [];

  /** @param channels the device's present ones, which a deploy may replace */
  constructor(
    private readonly module: RelayModule & { readonly bus: Pick<Bus, "slowMs">; readonly notation?: Notation },
    private readonly channels: () => readonly Channel[],
  ) {}

  /** Resolves when every value has read back. A value that still waits is replaced by a newer one. */
  async command(values: ReadonlyMap<string, number>, options: CommandOptions): Promise<void> {
    const command = {};
    const expiresAt = this.module.clock.now() + COMMAND_LIFE_MS + this.module.bus.slowMs;
    const writes = [...values].map(([id, value]): Write => {
      const channel = this.channels().find((candidate) => candidate.id === id);
      const words = channel && wordsOf(channel, value);
      if (!words) throw cancelled();
      return { ...options, channel, value, words, expiresAt, command, result: deferred() };
    });
    for (const write of writes) {
      this.end(({ channel, ticket }) => channel === write.channel && !ticket, superseded(write.channel.id));
      this.queue.push(write);
      if (this.queue.length === 1) void this.work();
    }
    const outcomes = await Promise.allSettled(writes.map(({ result }) => result.promise));
    for (const outcome of outcomes) if (outcome.status === "rejected") throw asFault(outcome.reason);
  }

  /** Ends the writes that were commanded with this `by`, or all. */
  cancel(by?: object): void {
    this.end((write) => by === undefined || write.by === by, cancelled());
  }

  private end(chosen: (write: Write) => boolean, fault: Fault): void {
    const ended = this.queue.filter(chosen);
    this.queue = this.queue.filter((write) => write.ticket || !ended.includes(write));
    for (const { ticket, result } of ended) {
      if (ticket) ticket.withdraw(fault);
      else result.reject(fault);
    }
  }

  private async work(): Promise<void> {
    for (let write = this.queue[0]; write; write = this.queue[0]) {
      const { result, command } = write;
      const fault = await this.carryOut(write).then(() => undefined, asFault);
      this.queue.shift();
      if (fault) this.end((other) => other.command === command, fault);
      if (fault) result.reject(fault);
      else result.resolve();
      this.module.poller.poke();
    }
  }

  private async carryOut(write: Write): Promise<void> {
    const { module } = this;
    const { channel, words, value, expiresAt, actor = "" } = write;
    const { register } = channel.point;
    const request = channel.singleWrites ? writeRegister(register, words[0] ?? 0) : writeRegisters(register, words);
    write.ticket = module.submit({
      priority: "write",
      once: true,
      expiresAt,
      request: () => {
        const refusal = module.conflict ?? (this.channels().includes(channel) ? undefined : cancelled());
        if (refusal) throw refusal;
        return request;
      },
    });
    const fault = await write.ticket.result.then(() => undefined, asFault);
    const title = pointTitle(channel, module.notation);
    if (fault?.code === "exception") throw refused(title, fault);
    if (fault && fault.code !== "outcome-unknown") throw fault;
    const matches = (data: Uint8Array): boolean => words.every((word, index) => wordAt(data, index) === word);
    if (!(await readsBack(module, readHoldingRegisters(register, words.length), matches)))
      throw fault ?? readsBackOther(title, value);
    const set = { en: `${channel.id} was set to ${value}.`, zh: `${channel.id} 已设为 ${value}。` };
    const text = joinTexts([module.name, set], ": ");
    module.emit({ kind: "setting", name: channel.id, text, to: value, by: actor });
  }
}
