import type { Clock } from "../base/clock";
import { Wakeup } from "../base/wakeup";
import { tcpEnvelope } from "../modbus/envelope";
import { ReplyFinder, type Answer } from "../modbus/reply-finder";
import { isWrite, readCoils, type Request } from "../modbus/request";
import type { Transport } from "../transport/transport";
import type { BusDevice } from "./bus-device";
import type { Outcome } from "./framer";
import type { Trace } from "./trace";
import type { Step, Transaction } from "./transaction";

/** An "off" that the bus's own connection has not confirmed in this time goes through a second connection too. */
const SECOND_CONNECTION_AFTER_MS = 100;
/** A gateway that takes one request at a time works these off before the bus's next frame. */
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
  readonly device: BusDevice;
  readonly request: Request;
  /** Undefined for the bus's own. */
  readonly connection: Transport | undefined;
  /** The wait during which it was sent. */
  readonly wait: Wait | undefined;
  readonly finder: ReplyFinder;
  readonly lostAt: number;
  /** The bus has lost its connection since. The gateway may still carry the request out, in any order with new ones. */
  isCutOff: boolean;
  answered(answer: Answer): void;
}

/**
 * Takes offs past a Modbus TCP request whose unit does not answer. Some servers take several requests on a connection,
 * and some take several connections, so a copy of the "off" tries one way and then the other. Its job stays in the
 * queue until a copy is confirmed, so where neither way works it goes in its turn.
 *
 * Neither works with mbusd. Through its 0.5.3 in front of simulated modules, polled every 200 ms, a relay was off
 * 2.4 s after its sensor's unit fell silent, and 0.7 s with `-N 0 -W 200 -R 10`. Through emulated servers that answer
 * other units meanwhile, it took 1.5 to 1.7 s.
 */
export class OffLane {
  private wait: Wait | undefined;
  /** The wait before, unless it timed out. A server that says nothing for a silent unit is not waited for longer. */
  private lastWait: Wait | undefined;
  private pending: Pending[] = [];
  /** The second connection. It carries one "off", and is closed when that is answered, or at `closesAt`. */
  private second: { readonly transport: Transport; closesAt: number } | undefined;
  /** Some gateways drop their old client for a new one. */
  private mayOpenSecond = true;
  private closed = Promise.resolve();
  private readonly wakeup: Wakeup;

  constructor(
    private readonly clock: Clock,
    private readonly host: LaneHost,
  ) {
    this.wakeup = new Wakeup(clock, () => this.proceed());
  }

  get hasSecondConnection(): boolean {
    return this.second !== undefined;
  }

  /** The bus has sent `device` a frame, which takes `wireMs` with its reply. */
  beginWait(device: BusDevice, wireMs: number): void {
    const usualMs = wireMs + device.replyTime.briefMs;
    this.wait = { address: device.profile.address, usualMs, overdueAt: this.clock.now() + usualMs, offs: new Map() };
    this.reconsider();
  }

  endWait({ answer, fault }: Outcome): void {
    if (this.wait && answer?.kind === "reply") this.forgetDropped(this.wait.address);
    this.lastWait = answer || fault ? this.wait : undefined;
    this.wait = undefined;
    this.reconsider();
  }

  /** The bus's own connection is gone. If a second one is open, that is taken for the cause. */
  connectionLost(): void {
    for (const sent of this.pending) sent.isCutOff = true;
    if (!this.second) return;
    this.mayOpenSecond = false;
    this.closeSecond();
    // They go before the silent unit is asked again, which would hold the gateway once more.
    for (const transaction of this.wait?.offs.keys() ?? []) transaction.reschedule("urgent", this.clock.now());
  }

  /** There may be something new to do. */
  reconsider(): void {
    this.wakeup.set(Math.min(this.wait?.overdueAt ?? Infinity, this.second?.closesAt ?? Infinity));
  }

  /** A copy may yet reach this unit, and would undo an "on" that went before it. */
  hasOffUnderWay({ profile }: BusDevice): boolean {
    return this.stillPending().some(
      ({ device, request }) => device.profile.address === profile.address && isWrite(request),
    );
  }

  /** How long a gateway may take over the lane's requests before the bus's next frame, if their units are silent too. */
  backlogMs(): number {
    const ahead = this.stillPending().filter(({ wait }) => wait && wait === this.lastWait);
    return ahead.slice(0, MOST_PIPELINED).reduce((ms, { device }) => ms + device.waitMs(), 0);
  }

  /** @param connection left out for the bus's own */
  hear(bytes: Uint8Array, connection?: Transport): void {
    for (const sent of this.stillPending()) {
      const answer = sent.connection === connection ? sent.finder.push(bytes) : undefined;
      if (!answer) continue;
      this.pending = this.pending.filter((other) => other !== sent);
      // The bus's frame has been waiting behind this one.
      if (this.wait && this.wait !== sent.wait) this.wait.overdueAt = this.clock.now() + this.wait.usualMs;
      this.host.trace.add("reply", answer.frame, sent.device.profile.address, sent.request, answer);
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

  /**
   * A unit has replied to the bus's own frame. A server keeps one unit's requests on one connection in order, so it has
   * dropped the copies that went the same way before. An exception shows no such thing: a gateway may give it at once.
   */
  private forgetDropped(address: number): void {
    this.pending = this.pending.filter(
      ({ device, connection, isCutOff }) => device.profile.address !== address || connection !== undefined || isCutOff,
    );
  }

  private proceed(): void {
    const now = this.clock.now();
    const { wait } = this;
    if (this.second && now >= this.second.closesAt) this.closeSecond();
    if (!wait || now < wait.overdueAt) return this.reconsider();
    const offs = this.offsBehind(wait, now);
    for (const off of offs) if (!off.isPipelined) this.pipeline(off);
    const next = this.mayOpenSecond ? offs.find(({ triedSecondConnection }) => !triedSecondConnection) : undefined;
    const nextAt = (next?.since ?? Infinity) + SECOND_CONNECTION_AFTER_MS;
    if (next && !this.second && now >= nextAt) this.openSecond(next, now);
    this.wakeup.set(this.second?.closesAt ?? nextAt);
  }

  private offsBehind(wait: Wait, now: number): Off[] {
    for (const transaction of this.host.queue) {
      const { job, device } = transaction;
      // A unit that has missed its last request may yet carry that out, and it could be an "on".
      const isAnswering = device.profile.address !== wait.address && device.missingSince === Infinity;
      if (!job.harmless && isAnswering) job.heldUp?.();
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
    this.pending.push({ device, request, connection, wait: this.wait, finder, lostAt, isCutOff: false, answered });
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
