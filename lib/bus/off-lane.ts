import type { Clock } from "../base/clock";
import { Wakeup } from "../base/wakeup";
import { tcpEnvelope } from "../modbus/envelope";
import { ReplyFinder, type Answer } from "../modbus/reply-finder";
import { isWrite, readCoils, type Request } from "../modbus/request";
import type { Transport } from "../transport/transport";
import type { BusDevice } from "./bus-device";
import type { Trace } from "./trace";
import type { Step, Transaction } from "./transaction";

/** An "off" that the bus's own connection has not confirmed in this time goes through a second connection too. */
const SECOND_CONNECTION_AFTER_MS = 100;
/** A gateway that takes one request at a time works these off before the bus's next frame, which must not time out. */
const MOST_PIPELINED = 4;

/** What the lane uses of its bus. */
export interface LaneHost {
  readonly queue: ReadonlySet<Transaction>;
  readonly trace: Trace;
  nextTransactionId(): number;
  write(bytes: Uint8Array): Promise<void>;
  createTransport(): Transport;
}

/** The bus's own frame, whose answer has not come. */
interface Wait {
  readonly address: number;
  readonly usualMs: number;
  overdueAt: number;
  /** The offs that have come up against it. */
  readonly offs: Map<Transaction, Off>;
}

interface Off {
  readonly transaction: Transaction;
  readonly step: Step;
  readonly since: number;
  isPipelined: boolean;
  triedSecondConnection: boolean;
}

/** A request of the lane, whose answer has not come. */
interface Pending {
  readonly address: number;
  readonly request: Request;
  /** Undefined for the bus's own. */
  readonly connection: Transport | undefined;
  /** The wait during which it was sent. */
  readonly wait: Wait | undefined;
  readonly finder: ReplyFinder;
  readonly lostAt: number;
  answered(answer: Answer): void;
}

/**
 * Takes offs past a Modbus TCP request whose unit does not answer. Some servers take several requests on a connection,
 * and some take several connections, so a copy of the "off" tries one way and then the other. Its job stays in the
 * queue until a copy is confirmed, so where neither way works it goes in its turn.
 */
export class OffLane {
  private wait: Wait | undefined;
  private pending: Pending[] = [];
  /** The second connection. It carries one "off", and is closed when that is answered, or at `closesAt`. */
  private second: { readonly transport: Transport; closesAt: number } | undefined;
  private closed = Promise.resolve();
  private readonly wakeup: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly host: LaneHost,
  ) {
    this.wakeup = new Wakeup(clock, () => this.proceed());
  }

  /** The bus has sent `device` a frame, which takes `wireMs` with its reply. */
  beginWait(device: BusDevice, wireMs: number): void {
    const usualMs = wireMs + device.replyTime.briefMs;
    this.wait = { address: device.profile.address, usualMs, overdueAt: this.clock.now() + usualMs, offs: new Map() };
    this.reconsider();
  }

  endWait(): void {
    this.wait = undefined;
    this.reconsider();
  }

  /** There may be something new to do. */
  reconsider(): void {
    this.wakeup.set(Math.min(this.wait?.overdueAt ?? Infinity, this.second?.closesAt ?? Infinity));
  }

  /** A copy may yet reach this unit, and would undo an "on" that went before it. */
  hasOffUnderWay({ profile }: BusDevice): boolean {
    return this.stillPending().some(({ address, request }) => address === profile.address && isWrite(request));
  }

  /** @param connection left out for the bus's own */
  hear(bytes: Uint8Array, connection?: Transport): void {
    for (const sent of this.stillPending()) {
      const answer = sent.connection === connection ? sent.finder.push(bytes) : undefined;
      if (!answer) continue;
      this.pending = this.pending.filter((other) => other !== sent);
      // The bus's frame has been waiting behind this one.
      if (this.wait && this.wait !== sent.wait) this.wait.overdueAt = this.clock.now() + this.wait.usualMs;
      this.host.trace.add("reply", answer.frame, sent.address, sent.request, answer);
      sent.answered(answer);
      this.reconsider();
    }
  }

  close(): Promise<void> {
    this.wait = undefined;
    this.closeSecond();
    return this.closed;
  }

  private stillPending(): Pending[] {
    this.pending = this.pending.filter(({ lostAt }) => this.clock.now() < lostAt);
    return this.pending;
  }

  private proceed(): void {
    const now = this.clock.now();
    const { wait } = this;
    if (this.second && now >= this.second.closesAt) this.closeSecond();
    if (!wait || now < wait.overdueAt) return this.reconsider();
    const offs = this.offsBehind(wait, now);
    for (const off of offs) if (!off.isPipelined) this.pipeline(off);
    const next = offs.find(({ triedSecondConnection }) => !triedSecondConnection);
    const nextAt = (next?.since ?? Infinity) + SECOND_CONNECTION_AFTER_MS;
    if (next && !this.second && now >= nextAt) this.openSecond(next, now);
    this.wakeup.set(this.second?.closesAt ?? nextAt);
  }

  private offsBehind(wait: Wait, now: number): Off[] {
    for (const transaction of this.host.queue) {
      const { job, device } = transaction;
      // A unit that has missed its last request may yet carry that out, and it could be an "on".
      const isAnswering = device.profile.address !== wait.address && device.missingSince === Infinity;
      if (!job.harmless || !isAnswering || wait.offs.has(transaction)) continue;
      const step = transaction.nextStep(now, now, () => false);
      if (step)
        wait.offs.set(transaction, { transaction, step, since: now, isPipelined: false, triedSecondConnection: false });
    }
    return [...wait.offs.values()].filter((off) => this.isWanted(off));
  }

  private isWanted(off: Off): boolean {
    return this.wait?.offs.get(off.transaction) === off && this.host.queue.has(off.transaction);
  }

  private pipeline(off: Off): void {
    if (this.stillPending().filter(({ connection }) => !connection).length >= MOST_PIPELINED) return;
    off.isPipelined = true;
    this.send(off.transaction.device, off.step.request, undefined, (answer) => this.confirm(off, answer));
    off.transaction.copied(off.step);
  }

  /** A test read goes first. A gateway may leave a second connection unread for hours, and then carry out what it holds. */
  private openSecond(off: Off, now: number): void {
    const { device } = off.transaction;
    const { role, request } = off.step;
    off.triedSecondConnection = true;
    // No read may go before a watchdog's first frame.
    if (role !== "own") return;
    const transport = this.host.createTransport();
    const second = { transport, closesAt: now + device.replyTime.generousMs };
    this.second = second;
    const sendOff = (): void => {
      if (!this.isWanted(off)) return this.closeSecond();
      second.closesAt = this.clock.now() + device.waitMs();
      this.send(device, request, transport, (answer) => {
        this.closeSecond();
        this.confirm(off, answer);
      });
      off.transaction.copied(off.step);
    };
    transport.open(device.line, {
      up: () => this.send(device, device.ping ?? readCoils(request.start, request.count), transport, sendOff),
      down: () => this.closeSecond(),
      data: (bytes) => this.hear(bytes, transport),
    });
  }

  private closeSecond(): void {
    if (this.second) this.closed = this.second.transport.close();
    this.second = undefined;
    this.reconsider();
  }

  private send(
    device: BusDevice,
    request: Request,
    connection: Transport | undefined,
    answered: Pending["answered"],
  ): void {
    const { address } = device.profile;
    const envelope = tcpEnvelope(address, request, this.host.nextTransactionId());
    const finder = new ReplyFinder(envelope, false);
    const lostAt = this.clock.now() + device.waitMs();
    this.pending.push({ address, request, connection, wait: this.wait, finder, lostAt, answered });
    device.counters.requests++;
    // A connection that is lost says so to its listener.
    (connection ?? this.host).write(envelope.frame).catch(() => undefined);
    this.host.trace.add("request", envelope.frame, address, request);
  }

  /** An exception is left for the job's own turn to find, and so is a unit that the bus is asking by now. */
  private confirm({ transaction, step, since }: Off, answer: Answer): void {
    const { device } = transaction;
    device.counters[answer.kind === "reply" ? "replies" : "exceptions"]++;
    if (answer.kind !== "reply" || device.profile.address === this.wait?.address) return;
    if (!this.host.queue.has(transaction)) return;
    this.wait?.offs.delete(transaction);
    device.answered(since);
    transaction.answered(step, answer, undefined, this.clock.now());
  }
}
