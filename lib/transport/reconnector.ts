import type { Clock } from "../base/clock";
import { asFault, type Fault } from "../base/fault";
import { Signal } from "../base/signal";
import { deadline } from "./deadline";
import type { TransportListener } from "./transport";

/** Attempts start no closer together than this, so a peer that accepts and hangs up at once causes no busy loop. */
const RETRY_MS = 500;

/** The least pause before an attempt: a device takes a moment to vanish, and a gateway to free its only connection. */
const LEAST_PAUSE_MS = 100;

/** One opening of a port, or one socket. It is never used again once it has been closed. */
export interface Connection {
  /** Never rejects. */
  close(): Promise<void>;
}

export interface ConnectionEvents {
  data(bytes: Uint8Array): void;
  lost(): void;
}

/** The port or gateway at the far end. */
export interface Endpoint<C extends Connection> {
  /**
   * Rejects with a `Fault`. It may give up when `unwanted` is emitted; a connection that it returns even so is closed.
   */
  connect(events: ConnectionEvents, unwanted: Signal<Fault>): Promise<C>;
  lostFault(): Fault;
}

/** One attempt to connect, and the life of its connection. */
class Session<C> {
  readonly ended = new Signal<Fault>();
  readonly outcome = new Promise<Fault>((resolve) => this.ended.on(resolve));
  /** Set only while the connection is usable. */
  connection: C | undefined;
  over = false;

  end(fault: Fault): void {
    if (this.over) return;
    this.over = true;
    this.connection = undefined;
    this.ended.emit(fault);
  }
}

/** Keeps one connection to an endpoint alive, and tells a listener what `TransportListener` promises. */
export class Reconnector<C extends Connection> {
  private session: Session<C> | undefined;
  /** What the listener was last told, while down. */
  private reported: Fault | undefined;
  private running = Promise.resolve();
  private closed = false;
  private wake: (() => void) | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly endpoint: Endpoint<C>,
  ) {}

  /** Undefined while it is down. */
  get connection(): C | undefined {
    return this.session?.connection;
  }

  /** Whether `connection` is the one in use, and not lost. */
  holds(connection: C): boolean {
    return this.session?.connection === connection;
  }

  open(listener: TransportListener): void {
    this.running = this.running.then(() => this.run(listener));
  }

  /**
   * Runs `action` on the connection. Rejects if there is none or it is lost meanwhile, and gives it up as lost after
   * `limitMs`.
   */
  use(limitMs: number, action: (connection: C) => Promise<void>): Promise<void> {
    const session = this.session;
    const connection = session?.connection;
    if (!session || !connection) return Promise.reject(this.reported ?? this.endpoint.lostFault());
    let stopWatching: () => void;
    const done = new Promise<void>((resolve, reject) => {
      stopWatching = session.ended.on(reject);
      action(connection).then(resolve, reject);
    });
    // Set after the action has begun, since the wire is idle until then.
    const timer = deadline(this.clock, limitMs, () => session.end(this.endpoint.lostFault()));
    return done.finally(() => {
      timer.cancel();
      stopWatching();
    });
  }

  /** Gives up the connection, if there is one, and makes another. */
  drop(fault: Fault): void {
    if (this.session?.connection) this.session.end(fault);
  }

  close(): Promise<void> {
    this.closed = true;
    this.session?.end(this.endpoint.lostFault());
    this.wake?.();
    return this.running;
  }

  private async run(listener: TransportListener): Promise<void> {
    while (!this.closed) {
      const started = this.clock.now();
      await this.runSession(listener);
      await this.pauseUntil(Math.max(started + RETRY_MS, this.clock.now() + LEAST_PAUSE_MS));
    }
  }

  private async runSession(listener: TransportListener): Promise<void> {
    const session = new Session<C>();
    this.session = session;
    let connection: C | undefined;
    try {
      connection = await this.endpoint.connect(this.eventsOf(session, listener), session.ended);
      if (!session.over) {
        session.connection = connection;
        this.reported = undefined;
        listener.up();
      }
    } catch (error) {
      session.end(asFault(error));
    }
    const fault = await session.outcome;
    const closing = connection?.close();
    this.report(fault, listener);
    await closing;
  }

  private eventsOf(session: Session<C>, listener: TransportListener): ConnectionEvents {
    return {
      lost: () => session.end(this.endpoint.lostFault()),
      data: (bytes): void => {
        try {
          if (session.connection) listener.data(bytes);
        } catch (error) {
          // Thrown into the native poller's callback, it would end the process.
          session.end(asFault(error));
        }
      },
    };
  }

  private report(fault: Fault, listener: TransportListener): void {
    if (this.closed || fault.message === this.reported?.message) return;
    this.reported = fault;
    try {
      listener.down(fault);
    } catch (error) {
      // There is nobody else to tell, and the port must still be released and reopened.
      process.emitWarning(asFault(error));
    }
  }

  private pauseUntil(time: number): Promise<void> {
    if (this.closed) return Promise.resolve();
    return new Promise((resolve) => {
      const timer = this.clock.at(time, resolve);
      this.wake = (): void => {
        timer.cancel();
        resolve();
      };
    });
  }
}
