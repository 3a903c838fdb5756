import { connect, isIP, type Socket, type TcpNetConnectOpts } from "node:net";
import type { Clock, Timer } from "../base/clock";
import type { Fault } from "../base/fault";
import type { Line } from "../base/line";
import type { Signal } from "../base/signal";
import { descriptorOf, readNow, sleepBlocking } from "./blocking";
import { deadline } from "./deadline";
import { codeOf, detailOf, gatewayLost, gatewaySilent, gatewayUnreachable } from "./faults";
import { type Connection, type ConnectionEvents, Reconnector } from "./reconnector";
import type { BlockingPort, Transport, TransportListener } from "./transport";

/**
 * Long enough for a mobile link. The system repeats its request after 1 s, so a gateway that returns is still found
 * within 2 s.
 */
const CONNECT_LIMIT_MS = 2500;

/** A write waits only when the system's buffer is full, which means that the gateway stopped reading long ago. */
const WRITE_LIMIT_MS = 2000;

/** Finds a gateway that vanished while the bus was idle. */
const KEEP_ALIVE_MS = 5000;

const READ_SIZE = 1024;

export interface TcpOptions {
  readonly host: string;
  readonly port: number;
  readonly clock: Clock;
  /** The bus's reply timeout. A link that is slow to answer is as slow to connect. */
  readonly timeoutMs?: number;
  /** Stands in for `net.connect` in tests. */
  readonly connect?: (options: TcpNetConnectOpts) => Socket;
}

class TcpConnection implements Connection {
  private readonly released: Promise<void>;

  constructor(
    private readonly socket: Socket,
    private readonly events: ConnectionEvents,
  ) {
    this.released = new Promise((resolve) => socket.once("close", () => resolve()));
    socket.on("data", events.data).on("end", events.lost).on("error", events.lost);
  }

  write(bytes: Uint8Array): Promise<void> {
    return new Promise((resolve) => {
      this.socket.write(bytes, (error) => (error ? this.events.lost() : resolve()));
    });
  }

  /**
   * Node passes a short write to the system within the call, so it works while the process ends. A reply can then be
   * read only from the socket's descriptor, which Node does not give on Windows.
   */
  seize(): BlockingPort {
    const fd = descriptorOf(this.socket);
    const buffer = Buffer.alloc(READ_SIZE);
    return {
      setLine: () => true,
      write: (bytes) => void this.write(bytes),
      read: fd >= 0 ? () => readNow(fd, buffer) : undefined,
      sleep: sleepBlocking,
    };
  }

  close(): Promise<void> {
    // After an ordinary close the system keeps trying to deliver what was written, and a command could arrive minutes
    // late.
    if (!this.socket.destroyed) this.socket.resetAndDestroy();
    return this.released;
  }
}

/** Moves bytes to and from a gateway, whatever their framing. */
export class TcpTransport implements Transport {
  private readonly gateway: string;
  private readonly reconnector: Reconnector<TcpConnection>;

  constructor(private readonly options: TcpOptions) {
    const { host, port, clock } = options;
    this.gateway = isIP(host) === 6 ? `[${host}]:${port}` : `${host}:${port}`;
    this.reconnector = new Reconnector(clock, {
      connect: (events, unwanted) => this.connect(events, unwanted),
      lostFault: () => gatewayLost(this.gateway),
    });
  }

  open(_line: Line, listener: TransportListener): void {
    this.reconnector.open(listener);
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.reconnector.use(WRITE_LIMIT_MS, (connection) => connection.write(bytes));
  }

  reconnect(): void {
    this.reconnector.drop(gatewaySilent(this.gateway));
  }

  seize(): BlockingPort | undefined {
    return this.reconnector.connection?.seize();
  }

  close(): Promise<void> {
    return this.reconnector.close();
  }

  private async connect(events: ConnectionEvents, unwanted: Signal<Fault>): Promise<TcpConnection> {
    const { host, port } = this.options;
    let socket: Socket | undefined;
    try {
      // Without allowHalfOpen, Node answers the gateway's goodbye with its own, and the socket can no longer be reset.
      const settings = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS, allowHalfOpen: true };
      socket = (this.options.connect ?? connect)({ host, port, ...settings });
      await this.established(socket, unwanted);
      return new TcpConnection(socket, events);
    } catch (error) {
      socket?.destroy();
      throw gatewayUnreachable(this.gateway, codeOf(error) ?? detailOf(error));
    }
  }

  private established(socket: Socket, unwanted: Signal<Fault>): Promise<void> {
    let timer: Timer | undefined;
    let waiting = true;
    const limitMs = Math.max(CONNECT_LIMIT_MS, this.options.timeoutMs ?? 0);
    return new Promise<void>((resolve, reject) => {
      const startTimer = (): void => {
        if (waiting) timer = deadline(this.options.clock, limitMs, () => reject(new Error("ETIMEDOUT")));
      };
      // A name's lookup has the resolver's own limit and cannot be cancelled: abandoned ones would pile up in the
      // thread pool.
      if (isIP(this.options.host)) startTimer();
      else socket.once("lookup", startTimer);
      socket.once("connect", resolve).on("error", reject);
      unwanted.on(reject);
    }).finally(() => {
      waiting = false;
      timer?.cancel();
    });
  }
}
