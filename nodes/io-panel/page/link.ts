// The page's connection to its node. It needs no browser, so tests and the benchmark run it too.
import { inflateSync, strFromU8 } from "fflate";
import type { Text } from "../../../lib/base/text";
import {
  eventName,
  HEARTBEAT_MS,
  type Command,
  type FromPage,
  type JournalLine,
  type Login,
  type Packed,
  type Row,
  type ToPage,
  type Trend,
  type Update,
} from "../protocol";
import { Ticket, type FetchTicket } from "./ticket";

/** Dashboard's socket.io connection. */
export interface Socket {
  readonly connected: boolean;
  on(event: string, listener: (message: ToPage) => void): unknown;
  off(event: string, listener: (message: ToPage) => void): unknown;
  emit(event: string, ...args: unknown[]): unknown;
}

export interface Browser {
  /** The wall clock, which goes on while a phone sleeps. */
  now(): number;
  readonly fetchTicket: FetchTicket;
  /** Of the user who has signed in. */
  token(): string | undefined;
}

/** An update, unpacked. */
export interface News extends Pick<Update, "first" | "samples" | "journalChanged"> {
  readonly rows: readonly Row[];
  readonly order: readonly string[];
  readonly trends: readonly Trend[];
}

/** How far the values on the page can be trusted. Under `refused`, the page's own login bars this browser. */
export type Quality =
  { readonly is: "connecting" | "live" | "lost" | "refused" } | { readonly is: "old"; readonly seconds: number };

export interface LinkListener {
  updated(news: News): void;
  /** Only when it has changed. */
  quality(quality: Quality): void;
  login(login: Login): void;
  journal(lines: readonly JournalLine[], fault: Text | undefined): void;
}

/** Call `Link.check` this often. */
export const CHECK_MS = 500;

/** Values that were read longer ago than this show as old. */
const OLD_MS = 3 * HEARTBEAT_MS;

/** After so long with no update they show as unknown. */
const SILENCE_MS = 10 * HEARTBEAT_MS;

const ANSWER_MS = 5000;

export const NOT_SENT = { en: "There is no connection, so nothing was sent.", zh: "连接已断开，因此未发送。" };
const UNANSWERED = {
  en: "No answer has come. The command may or may not have been carried out.",
  zh: "未收到应答。该命令可能已执行，也可能未执行。",
};

/** A browser gets the bytes as an `ArrayBuffer`. */
const unpack = <Item>(bytes: Packed<Item>): Item[] =>
  bytes ? (JSON.parse(strFromU8(inflateSync(new Uint8Array(bytes)))) as Item[]) : [];

const newSession = (): string => Math.random().toString(36).slice(2);

export class Link {
  private readonly ticket: Ticket;
  private session = newSession();
  /** The last update of this session. */
  private last: Update | undefined;
  private heardAt = -Infinity;
  private askedAt = -Infinity;
  private quality: Quality = { is: "connecting" };
  /** The token whose login the node was last asked for. */
  private token: string | undefined;
  private serial = 0;
  private readonly unanswered = new Map<number, { sentAt: number; answer(fault: Text | undefined): void }>();
  private isClosed = false;

  constructor(
    private readonly socket: Socket,
    private readonly nodeId: string,
    private readonly browser: Browser,
    private readonly listener: LinkListener,
  ) {
    this.ticket = new Ticket(browser.now, browser.fetchTicket, () => this.ticketFetched());
    socket.on(eventName(nodeId), this.hear);
    socket.on("disconnect", this.disconnected);
  }

  /** It is sent however old the page's values are, since the node obeys a stop at any age. @returns why it failed */
  command(command: Pick<Command, "key" | "action" | "value">): Promise<Text | undefined> {
    if (!this.socket.connected) return Promise.resolve(NOT_SENT);
    const serial = ++this.serial;
    const at = this.last?.at ?? -1;
    return new Promise((answer) => {
      this.unanswered.set(serial, { sentAt: this.browser.now(), answer });
      this.send({ op: "command", session: this.session, serial, at, token: this.browser.token(), ...command });
    });
  }

  readJournal(limit: number): void {
    this.send({ op: "journal", limit });
  }

  check(): void {
    this.ticket.check();
    // Dashboard drops what arrives during a deploy.
    if (this.since(this.askedAt) >= HEARTBEAT_MS) this.ask();
    if (this.last && this.token !== this.browser.token()) this.askForLogin();
    for (const [serial, { sentAt }] of this.unanswered) {
      if (this.since(sentAt) > ANSWER_MS) this.answered(serial, UNANSWERED);
    }
    this.judge();
  }

  close(): void {
    this.isClosed = true;
    this.socket.off(eventName(this.nodeId), this.hear);
    this.socket.off("disconnect", this.disconnected);
  }

  /** A clock that is set back counts like one that has gone on. */
  private since(time: number): number {
    return Math.abs(this.browser.now() - time);
  }

  /** A socket that is down would keep the message, and send it whenever it is back. */
  private send(message: FromPage): void {
    if (this.isClosed || !this.socket.connected) return;
    this.socket.emit("widget-change", this.nodeId, { ...message, ticket: this.ticket.value });
  }

  private ask(): void {
    this.askedAt = this.browser.now();
    this.send({ op: "ask", session: this.session, version: this.last?.version ?? 0, sentAt: this.askedAt });
  }

  private askForLogin(): void {
    this.token = this.browser.token();
    this.send({ op: "login", token: this.token });
  }

  private ticketFetched(): void {
    if (this.ticket.isRefused) return this.startAfresh();
    if (this.last) this.askForLogin();
    else this.ask();
  }

  private readonly hear = (message: ToPage): void => {
    switch (message.type) {
      case "update":
        return this.updated(message);
      case "answer":
        if (message.fault) this.askForLogin();
        return this.answered(message.serial, message.fault);
      case "login":
        return this.listener.login(message.login);
      case "journal":
        return this.listener.journal(unpack(message.lines), message.fault);
      case "no-ticket":
        return this.ticket.replace(message.page);
      case "closed":
        return this.startAfresh();
    }
  };

  private updated(update: Update): void {
    const { session, first, samples, journalChanged } = update;
    if (session !== this.session) return;
    this.last = update;
    this.heardAt = this.browser.now();
    this.listener.updated({
      first,
      samples,
      journalChanged,
      rows: unpack(update.rows),
      order: unpack(update.order),
      trends: unpack(update.trends),
    });
    if (first) this.askForLogin();
    this.ask();
    this.check();
  }

  private answered(serial: number, fault: Text | undefined): void {
    this.unanswered.get(serial)?.answer(fault);
    this.unanswered.delete(serial);
  }

  private readonly disconnected = (): void => {
    for (const serial of this.unanswered.keys()) this.answered(serial, UNANSWERED);
    this.startAfresh();
  };

  private startAfresh(): void {
    this.session = newSession();
    this.last = undefined;
    this.judge();
  }

  private judge(): void {
    const quality = this.qualityNow();
    if (JSON.stringify(quality) === JSON.stringify(this.quality)) return;
    this.quality = quality;
    this.listener.quality(quality);
  }

  private qualityNow(): Quality {
    if (this.ticket.isRefused) return { is: "refused" };
    if (this.heardAt === -Infinity) return { is: "connecting" };
    if (!this.last || this.since(this.heardAt) > SILENCE_MS) return { is: "lost" };
    const ageMs = this.since(this.last.asOf);
    return ageMs > OLD_MS ? { is: "old", seconds: Math.round(ageMs / 1000) } : { is: "live" };
  }
}
