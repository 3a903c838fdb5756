// The page's connection to its node.
import type { Text } from "../../../lib/base/text";
import { eventName, HEARTBEAT_MS, type Command, type FromPage, type ToPage, type Update } from "../protocol";

/** Dashboard's socket.io connection. */
export interface Socket {
  readonly connected: boolean;
  on(event: string, listener: (message: ToPage) => void): unknown;
  off(event: string, listener: (message: ToPage) => void): unknown;
  emit(event: string, ...args: unknown[]): unknown;
}

export interface LinkListener {
  /** @param first it holds everything, and replaces what the page has */
  updated(update: Update, first: boolean): void;
  journal(message: Extract<ToPage, { type: "journal" }>): void;
  lost(): void;
}

const SILENCE_MS = 3 * HEARTBEAT_MS;
const CHECK_MS = 500;

export const NOT_SENT = { en: "There is no connection, so nothing was sent.", zh: "连接已断开，因此未发送。" };
const UNANSWERED = {
  en: "The connection was lost before an answer came. The command may or may not have been carried out.",
  zh: "收到应答之前连接已断开。该命令可能已执行，也可能未执行。",
};

export class Link {
  /** The last update, while the connection stands. */
  private last: Update | undefined;
  /** On the wall clock, which goes on while a phone sleeps. */
  private heardAt = -Infinity;
  private greetedAt = -Infinity;
  private serial = 0;
  private readonly unanswered = new Map<number, (fault: Text | undefined) => void>();
  private readonly timer = setInterval(() => this.check(), CHECK_MS);

  constructor(
    private readonly socket: Socket,
    private readonly nodeId: string,
    private readonly listener: LinkListener,
  ) {
    socket.on(eventName(nodeId), this.hear);
    socket.on("disconnect", this.lose);
    document.addEventListener("visibilitychange", this.check);
    this.check();
  }

  /** @returns why it failed, if it did */
  command(command: Pick<Command, "key" | "action" | "value">): Promise<Text | undefined> {
    this.check();
    if (!this.last) return Promise.resolve(NOT_SENT);
    const [{ session, at }, serial] = [this.last, ++this.serial];
    this.send({ op: "command", session, serial, at, ...command });
    return new Promise((resolve) => this.unanswered.set(serial, resolve));
  }

  /** A socket that is down would keep the message, and send it whenever it is back. */
  send(message: FromPage): void {
    if (this.socket.connected) this.socket.emit("widget-change", this.nodeId, message);
  }

  close(): void {
    if (this.last) this.send({ op: "bye", session: this.last.session });
    clearInterval(this.timer);
    this.socket.off(eventName(this.nodeId), this.hear);
    this.socket.off("disconnect", this.lose);
    document.removeEventListener("visibilitychange", this.check);
  }

  private readonly hear = (message: ToPage): void => {
    if (message.type === "closed") return this.lose();
    if (message.type === "journal") return this.listener.journal(message);
    if (message.type === "answer") {
      this.unanswered.get(message.serial)?.(message.fault);
      return void this.unanswered.delete(message.serial);
    }
    const first = message.trends !== undefined;
    if (!first && message.session !== this.last?.session) return;
    this.last = message;
    this.heardAt = Date.now();
    this.listener.updated(message, first);
  };

  private readonly check = (): void => {
    if (this.last && (!this.socket.connected || Math.abs(Date.now() - this.heardAt) > SILENCE_MS)) this.lose();
    if (this.last || !this.socket.connected || Math.abs(Date.now() - this.greetedAt) < HEARTBEAT_MS) return;
    this.greetedAt = Date.now();
    this.send({ op: "hello" });
  };

  private readonly lose = (): void => {
    this.last = undefined;
    for (const answer of this.unanswered.values()) answer(UNANSWERED);
    this.unanswered.clear();
    this.listener.lost();
  };
}
