import type { Clock } from "../base/clock";
import { asFault, type Fault } from "../base/fault";
import { characterMs, silenceMs, type Line } from "../base/line";
import { joinBytes } from "../modbus/data";
import { mirrorsReply, rtuEnvelope, tcpEnvelope, type Envelope } from "../modbus/envelope";
import { ReplyFinder, type Answer } from "../modbus/reply-finder";
import { sameBytes, type Request } from "../modbus/request";
import { wrongField, type WrongField } from "../modbus/sound-frames";
import { Echo, SHORTEST_FRAME } from "./echo";
import { Exchange, type TimedAnswer } from "./exchange";
import type { BusDevice } from "./bus-device";
import type { Trace } from "./trace";

const REMEMBERED_ANSWERS = 4;
/** How long a missed reply is still listened for, to learn that its module is slow. */
const LATE_WATCH_MS = 1000;

export interface Outcome {
  readonly sentAt: number;
  readonly answer?: Answer;
  /** When it came. The exchange goes on for a while after one that came very soon. */
  readonly answeredAt?: number;
  /** The answer came faster than the wire allows and equals an earlier one, so it is probably a duplicate. */
  readonly repeated?: boolean;
  readonly garbled?: boolean;
  /** What was taken for garbled bytes is a sound reply, which does not fit the request. */
  readonly wrong?: WrongField;
  /** Without an answer: how long the wire was held for one. A stall of the event loop is not counted. */
  readonly spentMs?: number;
  /** The connection failed, perhaps after the frame had left. */
  readonly fault?: Fault;
  /** With a fault: the frame or its reply may be on the wire until then, though nobody hears it. */
  readonly takenUntil?: number;
}

interface Sent {
  readonly device: BusDevice;
  readonly request: Request;
  readonly exchange: Exchange;
  readonly done: (outcome: Outcome) => void;
  /** The first of the bytes that came. */
  readonly chunks: Uint8Array[];
}

/** Puts one request at a time into a frame, and picks its answer out of whatever comes back. */
export class Framer {
  /** When the last byte came. */
  heardAt = -Infinity;
  private current: Sent | undefined;
  /** The last request, if its answer was taken for a duplicate. */
  private repeatedFor: Request | undefined;
  /** The last request that timed out, whose reply may still come. */
  private missed: Sent | undefined;
  private echo = new Echo();
  private readonly answers: Uint8Array[] = [];
  private transactionId = 0;

  constructor(
    private readonly clock: Clock,
    private readonly modbusTcp: boolean,
    private readonly write: (bytes: Uint8Array) => Promise<void>,
    private readonly trace: Trace,
  ) {}

  /** How long a request and its reply take on the wire. */
  wireMs(request: Request, line: Line): number {
    return (
      (request.pdu.length + request.replyHead.length + request.dataLength + 6) * characterMs(line) + silenceMs(line)
    );
  }

  /**
   * Whether the adapter's echo of `request` could be taken for its reply, because it is not yet known if the adapter
   * echoes.
   */
  mayMistakeEcho(address: number, request: Request): boolean {
    return (
      this.echo.isPresent === undefined &&
      address !== 0 &&
      !this.modbusTcp &&
      mirrorsReply(rtuEnvelope(address, request))
    );
  }

  nextTransactionId(): number {
    this.transactionId = (this.transactionId + 1) & 0xffff;
    return this.transactionId;
  }

  /**
   * Writes the frame before it returns, and not before `startAt`. See `Clock.holdUntil`.
   * @throws if the frame before has not ended, and sends nothing
   */
  send(
    device: BusDevice,
    request: Request,
    { startAt, waitMs }: { readonly startAt: number; readonly waitMs: number },
    done: (outcome: Outcome) => void,
  ): void {
    if (this.current) throw new Error("A frame was started while another was on the wire.");
    const { address } = device.profile;
    const envelope = this.envelope(address, request, this.nextTransactionId());
    const wireMs = this.wireMs(request, device.line);
    const soonest = (ms: number): number => (this.modbusTcp ? 0 : device.replyTime.soonestMs(ms));
    const exceptionWireMs = wireMs - (envelope.reply.length - envelope.exception.length) * characterMs(device.line);
    const timing = { wireMs, waitMs, soonestMs: { reply: soonest(wireMs), exception: soonest(exceptionWireMs) } };
    const finder = new ReplyFinder(envelope, this.echo.isPresent ?? true);
    const exchange = new Exchange(this.clock, startAt, finder, timing, (heard) => this.conclude(sent, heard));
    const sent: Sent = { device, request, exchange, done, chunks: [] };
    this.current = sent;
    this.clock.holdUntil(startAt);
    this.write(envelope.frame).then(
      () => exchange.written(),
      (error: unknown) => this.current === sent && this.abort(asFault(error)),
    );
    this.trace.add("request", envelope.frame, address, request);
  }

  hear(bytes: Uint8Array): void {
    this.heardAt = this.clock.now();
    const { current } = this;
    if (current && current.chunks.length < 64) current.chunks.push(bytes);
    current?.exchange.hear(bytes);
    if (current && !this.current) return;
    if (!this.hearLate(bytes) && !current) this.trace.addStray(bytes);
  }

  /**
   * Ends the exchange because the connection is gone. What was learned about echoes is dropped, since the next adapter
   * may differ.
   */
  abort(fault: Fault): void {
    const { current } = this;
    this.current = undefined;
    this.missed = undefined;
    this.echo = new Echo();
    if (!current) return;
    const { sentAt, timing } = current.exchange;
    current.exchange.abandon();
    // A Modbus TCP gateway itself keeps the next frame off the wire until then.
    current.done({ sentAt, fault, takenUntil: this.modbusTcp ? undefined : sentAt + timing.wireMs + timing.waitMs });
  }

  private envelope(address: number, request: Request, transactionId: number): Envelope {
    return this.modbusTcp ? tcpEnvelope(address, request, transactionId) : rtuEnvelope(address, request);
  }

  private conclude(sent: Sent, heard: TimedAnswer | undefined): void {
    const {
      device,
      request,
      exchange: { finder, sentAt, timing },
      done,
    } = sent;
    this.current = undefined;
    this.echo.note(finder, () => joinBytes(sent.chunks));
    if (!heard) {
      const garbled = finder.strayBytes + finder.heldBytes >= SHORTEST_FRAME;
      if (garbled) for (const chunk of sent.chunks) this.trace.addStray(chunk);
      if (!device.isBroadcast(request)) this.trace.add("timeout", undefined, device.profile.address, request);
      this.missed = sent;
      const wrong = garbled ? wrongField(finder.envelope, request, joinBytes(sent.chunks)) : undefined;
      const spentMs = finder.sawMisfit ? this.clock.now() - sentAt : timing.wireMs + timing.waitMs;
      return done({ sentAt, garbled, wrong, spentMs });
    }
    const { answer, tookMs } = heard;
    // A duplicate that arrives just when the true reply is due cannot be told from it. Nor can one that waits unread
    // through a stall until then, since a port does not say when its bytes came. The next read puts the value right.
    // No duplicate comes twice in a row in place of the true reply, so the line is just faster than was thought.
    const again = request === this.repeatedFor;
    const repeated =
      !again &&
      tookMs < Math.min(timing.soonestMs[answer.kind], timing.wireMs) &&
      this.answers.some((frame) => sameBytes(frame, answer.frame));
    this.repeatedFor = repeated ? request : undefined;
    this.answers.push(answer.frame);
    if (this.answers.length > REMEMBERED_ANSWERS) this.answers.shift();
    if (answer.kind === "reply" && !repeated)
      device.replyTime.learn(
        tookMs,
        timing.wireMs,
        again || !device.unanswered.couldMistake(request, false, this.heardAt),
      );
    if (this.missed?.device === device) this.missed = undefined;
    this.trace.add("reply", answer.frame, device.profile.address, request, answer);
    done({ sentAt, answer, answeredAt: sentAt + tookMs, repeated });
  }

  /** @returns whether `bytes` completed the reply to a request that has already timed out */
  private hearLate(bytes: Uint8Array): boolean {
    if (!this.missed) return false;
    const {
      device,
      request,
      exchange: { finder, sentAt, timing },
    } = this.missed;
    const tookMs = this.heardAt - sentAt;
    const watching = tookMs < timing.wireMs + timing.waitMs + LATE_WATCH_MS;
    const answer = watching ? finder.push(bytes) : undefined;
    if (answer || !watching) this.missed = undefined;
    if (answer?.kind !== "reply") return false;
    device.counters.lateReplies++;
    device.replyTime.learn(tookMs, timing.wireMs, false);
    this.trace.add("late-reply", answer.frame, device.profile.address, request, answer);
    return true;
  }
}
