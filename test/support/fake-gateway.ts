import { hasValidCrc, rtuFrame } from "../../lib/modbus/crc";
import { gatewayLost } from "../../lib/transport/faults";
import { sleepBlocking } from "./sleep-blocking";

const LINE = { baudRate: 9600, parity: "none" } as const;
/** A server that serves several requests at once keeps the simulated wire this long for a unit that is silent. */
const SHARED_WIRE_MS = 40;

/** mbusd as it comes: four tries of 500 ms and the frames' time, and 100 ms between requests. */
export const MBUSD = { tries: 4, holdMs: 2100, pauseMs: 100 };

/**
 * A gateway in front of a rig's simulated wire, on the rig's clock. For Modbus TCP it does as mbusd does, unless told
 * otherwise. It takes one request from each connection in turn, and carries it out even if that connection has closed.
 * It repeats any request whose reply is missing or damaged, and then says 0B or 04. It passes on any reply with a valid
 * CRC, whatever that answers.
 */
export class FakeGateway {
  /** How long it waits for a unit, over all its tries, and whether it then says 0B. */
  holdMs = 2100;
  says0B = true;
  tries = 1;
  pauseMs = 5;
  /** What a silent unit holds up: every connection, its own connection, or only its own request. */
  holds: "all" | "connection" | "request" = "all";
  /** It ignores a request that comes while it serves another. */
  dropsWhenBusy = false;
  /** A connection beyond these is closed at once or, with `backlog`, left unread until another closes. */
  mostConnections = 32;
  backlog = false;
  /** It hangs up on its client when another connects, and forgets the requests that it has not begun. */
  dropsOldClient = false;
  /** The connections after the first deliver each write this much later. */
  writeDelayMs: (bytes: Uint8Array) => number = () => 0;
  /** Whether a process that is ending can read its replies. */
  readableAtExit = true;
  /** It hangs up when no request has come for this long. */
  idleMs = Infinity;
  hangUps = 0;
  /** Answers a Modbus TCP request itself, with a PDU. */
  answers?: (unit: number, pdu: Uint8Array) => number[] | undefined;
  /** The open connections, oldest first. */
  connections = [];
  private readonly line;
  private lastServed;
  /** The rig's timers run on at an exit, but a process that is ending makes no more connections. */
  private isSeized = false;
  /** The request that has the wire. */
  private current;

  constructor(
    private readonly rig,
    private readonly modbusTcp: boolean,
  ) {
    this.line = rig.wire.transport({ gateway: LINE });
    this.line.open(LINE, { up() {}, down() {}, data: (bytes) => this.hear(bytes) });
    rig.options.adapter = { gateway: LINE };
    rig.options.through = (adapter) => this.connect(adapter);
  }

  /** The adapter only stands for the socket's life. The bytes go through `line`. */
  private connect(adapter) {
    const connection = { requests: [], unanswered: 0, listener: undefined, idle: undefined };
    return {
      open: (line, listener) => {
        connection.listener = listener;
        adapter.open(line, { ...listener, up: () => this.accept(connection), data() {} });
      },
      write: async (bytes) => this.write(connection, bytes),
      reconnect: () => adapter.reconnect(),
      seize: () => this.seize(connection),
      close: () => {
        connection.idle?.cancel();
        connection.listener = undefined;
        this.connections = this.connections.filter((other) => other !== connection);
        this.serveNext();
        return adapter.close();
      },
    };
  }

  private seize(connection) {
    const heard = [];
    this.isSeized = true;
    connection.listener = { data: (bytes) => heard.push(bytes) };
    return {
      setLine: () => true,
      write: (bytes) => this.take(connection, bytes),
      read: this.readableAtExit ? () => Buffer.concat(heard.splice(0)) : undefined,
      sleep: (ms) => sleepBlocking(this.rig.clock, ms),
    };
  }

  private after(ms, action) {
    return this.rig.clock.at(this.rig.clock.now() + ms, action);
  }

  private accept(connection) {
    if (this.isSeized) return;
    if (!this.connections.includes(connection)) {
      if (this.dropsOldClient) for (const old of this.connections.splice(0)) this.displace(old);
      if (this.connections.length >= this.mostConnections && !this.backlog)
        this.after(1, () => connection.listener?.down(gatewayLost("gateway:502")));
      else this.connections.push(connection);
    }
    this.watchIdle(connection);
    connection.listener?.up();
  }

  private displace(connection) {
    this.hangUps++;
    connection.requests = [];
    connection.unanswered = 0;
    if (this.current?.connection === connection) this.current.connection = { unanswered: 1 };
    this.after(1, () => connection.listener?.down(gatewayLost("gateway:502")));
    connection.idle = this.after(100, () => this.accept(connection));
  }

  private watchIdle(connection) {
    connection.idle?.cancel();
    if (this.idleMs === Infinity) return;
    connection.idle = this.after(this.idleMs, () => {
      this.hangUps++;
      connection.listener.down(gatewayLost("gateway:502"));
      connection.idle = this.after(this.idleMs < 400 ? 500 : 100, () => this.accept(connection));
    });
  }

  private write(connection, bytes) {
    const delayMs = connection === this.connections[0] ? 0 : this.writeDelayMs(bytes);
    if (delayMs > 0) this.after(delayMs, () => this.take(connection, bytes));
    else this.take(connection, bytes);
  }

  private take(connection, bytes) {
    if (this.idleMs === 0) return;
    this.watchIdle(connection);
    if (!this.modbusTcp) return void this.line.write(bytes);
    if (this.dropsWhenBusy && this.connections.some(({ unanswered }) => unanswered > 0)) return;
    connection.requests.push(bytes);
    this.serveNext();
  }

  private serveNext() {
    if (this.current) return;
    const accepted = this.connections.slice(0, this.mostConnections);
    const from = accepted.indexOf(this.lastServed) + 1;
    const connection = [...accepted.slice(from), ...accepted.slice(0, from)].find(
      ({ requests, unanswered }) => requests.length > 0 && (unanswered === 0 || this.holds === "request"),
    );
    if (!connection) return;
    const frame = connection.requests.shift();
    connection.unanswered++;
    this.lastServed = connection;
    this.current = { connection, frame, triesLeft: this.tries };
    const own = this.answers?.(frame[6], frame.subarray(7));
    if (own) this.after(5, () => this.finish(frame[6], own));
    else this.transmit();
  }

  private transmit() {
    const { current } = this;
    const waitMs = this.holds === "all" ? this.holdMs / this.tries : SHARED_WIRE_MS;
    current.triesLeft--;
    current.timeout = this.after(waitMs, () => this.failed(0x0b));
    void this.line.write(rtuFrame(current.frame[6], current.frame.subarray(7)));
  }

  private hear(bytes) {
    if (!this.modbusTcp) return this.connections[0]?.listener.data(bytes);
    if (!this.current?.timeout) return;
    this.current.timeout.cancel();
    this.current.timeout = undefined;
    if (hasValidCrc(bytes)) this.finish(bytes[0], bytes.subarray(1, -2));
    else this.after(4, () => this.failed(0x04));
  }

  private failed(exception) {
    const { frame, triesLeft } = this.current;
    if (triesLeft > 0) return this.transmit();
    const isSilence = exception === 0x0b;
    const pdu = isSilence && !this.says0B ? undefined : [frame[7] | 0x80, exception];
    this.finish(frame[6], pdu, isSilence && this.holds !== "all" ? this.holdMs - SHARED_WIRE_MS : 0);
  }

  private finish(unit, pdu, delayMs = 0) {
    const { connection, frame } = this.current;
    const reply = () => {
      connection.unanswered--;
      if (pdu) connection.listener?.data(Uint8Array.of(frame[0], frame[1], 0, 0, 0, pdu.length + 1, unit, ...pdu));
      this.serveNext();
    };
    this.current.timeout = undefined;
    this.after(this.pauseMs, () => {
      this.current = undefined;
      this.serveNext();
    });
    if (delayMs > 0) this.after(delayMs, reply);
    else reply();
  }
}
