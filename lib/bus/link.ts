import type { Clock } from "../base/clock";
import { asFault, type Fault } from "../base/fault";
import { lineName, sameLine, type Line } from "../base/line";
import { Wakeup } from "../base/wakeup";
import type { BlockingPort, Transport } from "../transport/transport";

/** A line that the port has refused, and has never taken, is not tried again for this long. */
const REFUSAL_MS = 10_000;

/** A gateway that has hung up gets this long to take a new connection, before anybody is told. */
const RECONNECT_MS = 1000;

/** A gateway that hangs up sooner than this, without having sent anything, has not done so for idleness. */
const LEAST_IDLE_MS = 400;

export interface LinkListener {
  up(): void;
  /** If `Link.fault` is not set, a new connection is on its way. */
  down(cause: Fault): void;
  /** It is no longer `inDoubt`. */
  proven(): void;
  data(bytes: Uint8Array): void;
}

/** The bus's connection through its transport: whether it is up, and which baud rate and parity it is set to. */
export class Link {
  isUp = false;
  /** Why it is down. Undefined while it is up or connecting. */
  fault: Fault | undefined;
  /** The gateway has hung up for no good reason, and has sent nothing since. So being up may not last. */
  inDoubt = false;
  private hasHeard = false;
  private upAt = -Infinity;
  private hangUp: Fault | undefined;
  private readonly patience: Wakeup;
  private transport: Transport | undefined;
  private line: Line | undefined;
  private refused: { readonly line: Line; readonly until: number; readonly fault: Fault } | undefined;
  /** The lines that this transport has been set to, by name. */
  private readonly taken = new Set<string>();
  private renewing = false;
  private released = Promise.resolve();

  constructor(
    private readonly clock: Clock,
    private readonly createTransport: () => Transport,
    private readonly listener: LinkListener,
    /** See `Bus.slowMs`. */
    private readonly slowMs: () => number,
  ) {
    this.patience = new Wakeup(clock, () => this.hangUp && this.wentDown(this.hangUp));
  }

  /** Opens a new transport, once the one before it has closed. */
  open(line: Line): void {
    void this.close();
    const transport = this.createTransport();
    this.transport = transport;
    this.line = line;
    this.released = this.released.then(() => {
      if (this.transport === transport)
        transport.open(line, {
          up: () => this.cameUp(),
          down: (fault) => this.wentDown(fault),
          data: (bytes) => this.hear(bytes),
        });
    });
  }

  close(): Promise<void> {
    const { transport } = this;
    this.transport = undefined;
    this.refused = undefined;
    this.taken.clear();
    this.isUp = false;
    this.patience.cancel();
    return (this.released = this.released.then(() => transport?.close()));
  }

  /** A gateway keeps its own line, so it counts as set to any. */
  isSetTo(line: Line): boolean {
    return !this.transport?.setLine || (this.line !== undefined && sameLine(line, this.line));
  }

  /** Rejects with a `Fault`. */
  async setLine(line: Line): Promise<void> {
    const { refused, transport } = this;
    if (refused && sameLine(refused.line, line) && this.clock.now() < refused.until) throw refused.fault;
    if (this.isUp && this.line) this.taken.add(lineName(this.line));
    try {
      await transport?.setLine?.(line);
      if (transport === this.transport) this.line = line;
    } catch (error) {
      const fault = asFault(error);
      if (fault.code !== "line-unsupported") this.line = undefined;
      else if (!this.taken.has(lineName(line))) this.refused = { line, until: this.clock.now() + REFUSAL_MS, fault };
      throw fault;
    }
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.transport?.write(bytes) ?? Promise.resolve();
  }

  seize(): BlockingPort | undefined {
    return this.transport?.seize?.();
  }

  /** Replaces a gateway's connection. That is no fault, unless the new one cannot be made. */
  renew(): void {
    if (!this.isUp || !this.transport?.reconnect) return;
    this.isUp = false;
    this.renewing = true;
    this.transport.reconnect();
  }

  private hear(bytes: Uint8Array): void {
    this.hasHeard = true;
    if (this.inDoubt) {
      this.inDoubt = false;
      this.listener.proven();
    }
    this.listener.data(bytes);
  }

  private cameUp(): void {
    this.patience.cancel();
    this.hasHeard = false;
    this.upAt = this.clock.now();
    this.isUp = true;
    this.renewing = false;
    this.fault = undefined;
    this.refused = undefined;
    this.listener.up();
  }

  private wentDown(fault: Fault): void {
    const now = this.clock.now();
    const hungUp = this.isUp && this.transport?.reconnect !== undefined;
    // Many gateways hang up on a connection that is idle. That is no fault, unless the next cannot be made.
    const quiet = hungUp && (this.hasHeard || now - this.upAt >= LEAST_IDLE_MS);
    this.hangUp = fault;
    this.patience.set(quiet ? now + RECONNECT_MS + this.slowMs() : Infinity);
    if (hungUp && !quiet) this.inDoubt = true;
    this.isUp = false;
    this.fault = this.renewing || quiet ? undefined : fault;
    this.renewing = false;
    this.listener.down(fault);
  }
}
