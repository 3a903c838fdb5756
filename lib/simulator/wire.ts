import type { Clock } from "../base/clock";
import { characterMs, silenceMs, type Line } from "../base/line";
import { Signal } from "../base/signal";
import { hasValidCrc, rtuFrame } from "../modbus/crc";
import type { Answer, Device } from "./device";
import { deviceReads, garble } from "./garble";
import { exceptionPdu } from "./pdu";
import { SimTransport, type SimTransportOptions } from "./sim-transport";
import type { MasterSide, Tap } from "./tap";

export interface Frame {
  /** When its first bit went out. */
  readonly at: number;
  readonly endsAt: number;
  readonly from: "master" | "module";
  readonly bytes: Uint8Array;
  readonly line: Line;
}

/**
 * A fault to inject into a request. With `carriedOut`, the module does the work and still answers with the exception.
 */
export type RequestFate = "lose" | "garble" | { readonly exception: number; readonly carriedOut?: boolean };

export interface ReplyPiece {
  /** The pause before it: after the piece before, or after the moment when the reply was due to start. */
  readonly delayMs: number;
  readonly bytes: Uint8Array;
  /** It was held up in the adapter or the network, so it cannot collide. */
  readonly offWire?: boolean;
}

interface Transmission extends Frame {
  collided: boolean;
}

/** Sums of fractions of a millisecond are not exact. */
const ROUNDING_MS = 1e-6;

/** A function that no device has: it shows the device a valid frame, and does nothing. */
const NO_OPERATION = Uint8Array.of(0);

/**
 * An RS-485 pair. Every time on it follows from the moment of a request, so a timer that fires late delays nothing
 * after it.
 */
export class Wire implements MasterSide {
  /** A request is reported when it is handed over, and a reply when it has arrived, as it arrived. */
  readonly frames = new Signal<Frame>();
  readonly stats = { requests: 0, replies: 0, collisions: 0, shortSilences: 0, busyMs: 0, lineSwitches: 0 };
  /** Sees each request before the modules do. Returning nothing lets it pass. */
  onRequest?: (request: Uint8Array) => RequestFate | undefined;
  /**
   * Turns each reply into the pieces that the master gets. An empty list loses the reply, and undefined leaves it as it
   * is.
   */
  onReply?: (reply: Uint8Array, request: Uint8Array) => readonly ReplyPiece[] | undefined;

  private attached: readonly Device[] = [];
  private readonly taps = new Set<Tap>();
  /** Frames that another frame could still collide with. */
  private readonly underWay = new Set<Transmission>();
  private quietSince = -Infinity;
  private lastReply?: { readonly device: Device; readonly endsAt: number };

  constructor(readonly clock: Clock) {}

  get devices(): readonly Device[] {
    return this.attached;
  }

  add<T extends Device>(device: T): T {
    if (!this.attached.includes(device)) this.attached = [...this.attached, device];
    return device;
  }

  remove(device: Device): void {
    this.attached = this.attached.filter((other) => other !== device);
  }

  transport(options: SimTransportOptions = {}): SimTransport {
    return new SimTransport(this, options);
  }

  connect(tap: Tap): () => void {
    this.taps.add(tap);
    return () => {
      this.taps.delete(tap);
    };
  }

  /** Noise that reaches the masters now, exactly as given. It takes no time and harms no frame. */
  inject(bytes: Uint8Array): void {
    this.clock.at(this.clock.now(), () => this.deliver(bytes));
  }

  send(sender: Tap, bytes: Uint8Array, line: Line, at: number): number {
    this.stats.requests++;
    if (this.silenceBefore(at) < silenceMs(line) - ROUNDING_MS) this.stats.shortSilences++;
    const request = this.occupy(transmission("master", Uint8Array.from(bytes), line, at));
    if (sender.echo || this.taps.size > 1) {
      this.clock.exactlyAt(request.endsAt, () =>
        this.deliver(asHeard(request), line, sender.echo ? undefined : sender),
      );
    }
    this.clock.exactlyAt(request.endsAt + silenceMs(line), () => this.offer(request));
    this.report(request);
    return request.endsAt;
  }

  private silenceBefore(at: number): number {
    let since = this.quietSince;
    for (const { endsAt } of this.underWay) if (endsAt <= at + ROUNDING_MS) since = Math.max(since, endsAt);
    return at - since;
  }

  private occupy(frame: Transmission): Transmission {
    for (const other of this.underWay) {
      if (Math.min(frame.endsAt, other.endsAt) - Math.max(frame.at, other.at) <= ROUNDING_MS) continue;
      frame.collided = true;
      other.collided = true;
      this.stats.collisions++;
    }
    this.underWay.add(frame);
    this.stats.busyMs += frame.endsAt - frame.at;
    return frame;
  }

  private release(frame: Transmission): void {
    const wasUnderWay = this.underWay.delete(frame);
    if (wasUnderWay) this.quietSince = Math.max(this.quietSince, frame.endsAt);
  }

  /** The silence after a request has ended, and the devices know that it is whole. */
  private offer(request: Transmission): void {
    this.release(request);
    const fate = this.onRequest?.(request.bytes);
    if (fate === "lose" || fate === "garble" || request.collided || !hasValidCrc(request.bytes)) return;
    const pdu = request.bytes.subarray(1, -2);
    for (const device of this.attached.filter((candidate) => this.hears(candidate, request))) {
      const answer = device.receive(fate && !fate.carriedOut ? NO_OPERATION : pdu, request.bytes[0] === 0);
      if (answer) this.reply(device, request, fate ? { ...answer, pdu: exceptionPdu(pdu, fate.exception) } : answer);
    }
  }

  private hears(device: Device, { bytes, line, at }: Frame): boolean {
    if ((bytes[0] !== 0 && bytes[0] !== device.address) || device.silent || !deviceReads(device.line, line))
      return false;
    const last = this.lastReply;
    if (!last || last.device === device || at < last.endsAt - ROUNDING_MS) return true;
    return at - last.endsAt >= device.deafAfterNeighbourMs - ROUNDING_MS;
  }

  private reply(device: Device, request: Frame, { address, line, pdu }: Answer): void {
    this.stats.replies++;
    const whole = rtuFrame(address, pdu);
    let at = request.endsAt + silenceMs(request.line) + device.replyDelayMs;
    for (const { delayMs, bytes, offWire } of this.onReply?.(whole, request.bytes) ?? [{ delayMs: 0, bytes: whole }]) {
      const piece = transmission("module", bytes, line, at + delayMs);
      if (!offWire) this.occupy(piece);
      at = piece.endsAt;
      this.clock.exactlyAt(at, () => {
        this.release(piece);
        if (!offWire) this.lastReply = { device, endsAt: piece.endsAt };
        const heard = asHeard(piece);
        this.report({ ...piece, bytes: heard });
        this.deliver(heard, line);
      });
    }
  }

  private report({ at, endsAt, from, bytes, line }: Frame): void {
    this.frames.emit({ at, endsAt, from, bytes, line });
  }

  private deliver(bytes: Uint8Array, line?: Line, except?: Tap): void {
    for (const tap of this.taps) if (tap !== except && bytes.length > 0) tap.hear(bytes, line);
  }
}

function transmission(from: Frame["from"], bytes: Uint8Array, line: Line, at: number): Transmission {
  return { at, endsAt: at + bytes.length * characterMs(line), from, bytes, line, collided: false };
}

function asHeard({ bytes, collided }: Transmission): Uint8Array {
  return collided ? garble(bytes) : bytes;
}
