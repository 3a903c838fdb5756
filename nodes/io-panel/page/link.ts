// The page's connection to its node. It needs no browser, so tests and the benchmark run it too.
import { inflateSync, strFromU8 } from "fflate";
import type { Text } from "../../../lib/base/text";
import {
  eventName,
  HEARTBEAT_MS,
  type Command,
  type FromPage,
  type Login,
  type Packed,
  type Reads,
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
}

/** With a `fault`, it has no items. */
export interface Answer<Item> {
  readonly items: readonly Item[];
  readonly fault?: Text;
}

/** Call `Link.check` this often. */
export const CHECK_MS = 500;

/** Values that were read longer ago than this show as old. */
const OLD_MS = 3 * HEARTBEAT_MS;

/** After so long with no update they show as unknown. */
const SILENCE_MS = 10 * HEARTBEAT_MS;

const ANSWER_MS = 5000;
const READ_MS = 30_000;

export const NOT_SENT = { en: "There is no connection, so nothing was sent.", zh: "连接已断开，因此未发送。" };
const UNANSWERED = {
  en: "No answer has come. The command may or may not have been carried out.",
  zh: "未收到应答。该命令可能已执行，也可能未执行。",
};

const NOT_READ = { en: "The server has not answered. Check the connection.", zh: "服务器没有应答。请检查连接。" };

/** A browser gets the bytes as an `ArrayBuffer`. */
const unpack = <Item>(bytes: Packed<Item>): Item[] =>
  bytes ? (JSON.parse(strFromU8(inflateSync(new Uint8Array(bytes)))) as Item[]) : [];

const newId = (): string => Math.random().toString(36).slice(2);

/** A command that has had no answer. */
interface Unanswered {
  readonly command: Command;
  /** A stop is sent again until the node answers, or the user gives that row another command. */
  repeats: boolean;
  readonly givenAt: number;
  /** Only the first call counts. */
  tell(fault: Text | undefined): void;
}

export class Link {
  private readonly ticket: Ticket;
  private session = newId();
  /** The last update of this session. */
  private last: Update | undefined;
  private heardAt = -Infinity;
  private askedAt = -Infinity;
  private quality: Quality = { is: "connecting" };
  /** The token whose login the node was last asked for. */
  private token: string | undefined;
  private readonly sender = newId();
  private serial = 0;
  private readonly unanswered = new Map<number, Unanswered>();
  /** The reads that have had no answer, by their ids. */
  private readonly reads = new Map<string, { readonly askedAt: number; tell(answer: Answer<unknown>): void }>();
  private repeatedAt = -Infinity;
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
  command({ key, action, value }: Pick<Command, "key" | "action" | "value">, stops = false): Promise<Text | undefined> {
    if (!this.socket.connected) return Promise.resolve(NOT_SENT);
    for (const earlier of this.unanswered.values()) if (earlier.command.key === key) earlier.repeats = false;
    // The node ignores a command once it has had a later one.
    this.repeatStops();
    const { sender } = this;
    const serial = ++this.serial;
    const at = this.last?.at ?? -1;
    const command: Command = { op: "command", sender, serial, at, key, action, value, token: this.browser.token() };
    return new Promise((tell) => {
      this.unanswered.set(serial, { command, repeats: stops, givenAt: this.browser.now(), tell });
      this.send(command);
    });
  }

  /** In ms since 1970. The browser's own clock may be set differently. Undefined while there are no values. */
  get serverTime(): number | undefined {
    return this.last && this.last.wall + this.since(this.last.asOf);
  }

  /** The node takes one read of each kind at a time. It never rejects. */
  read<What extends keyof Reads>(op: What, query: Reads[What]["query"]): Promise<Answer<Reads[What]["item"]>> {
    if (!this.last) return Promise.resolve({ items: [], fault: NOT_READ });
    const id = newId();
    const answer = new Promise<Answer<unknown>>((tell) => this.reads.set(id, { askedAt: this.browser.now(), tell }));
    this.send({ op, id, query });
    return answer as Promise<Answer<Reads[What]["item"]>>;
  }

  check(): void {
    this.ticket.check();
    // Dashboard drops what arrives during a deploy.
    if (this.since(this.askedAt) >= HEARTBEAT_MS) this.ask();
    if (this.last && this.token !== this.browser.token()) this.askForLogin();
    if (this.since(this.repeatedAt) >= HEARTBEAT_MS) this.repeatStops();
    for (const [serial, { givenAt, repeats, tell }] of this.unanswered) {
      if (this.since(givenAt) <= ANSWER_MS) continue;
      tell(UNANSWERED);
      if (!repeats) this.unanswered.delete(serial);
    }
    for (const [id, { askedAt }] of this.reads) if (this.since(askedAt) > READ_MS) this.endRead(id);
    this.judge();
  }

  /** Dashboard takes the page down after a deploy, during which it may have dropped a stop. */
  close(): void {
    this.repeatStops();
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

  /** The node carries out each only once. */
  private repeatStops(): void {
    this.repeatedAt = this.browser.now();
    for (const { command, repeats } of this.unanswered.values()) if (repeats) this.send(command);
  }

  private askForLogin(): void {
    this.token = this.browser.token();
    this.send({ op: "login", token: this.token });
  }

  private ticketFetched(): void {
    this.repeatStops();
    if (this.ticket.isRefused) return this.startAfresh();
    if (this.last) this.askForLogin();
    else this.ask();
  }

  private readonly hear = (message: ToPage): void => {
    switch (message.type) {
      case "update":
        return this.updated(message);
      case "answer":
        return this.answered(message);
      case "login":
        return this.listener.login(message.login);
      case "read":
        return this.endRead(message.id, { items: unpack(message.items), fault: message.fault });
      case "no-ticket":
        this.giveUpReads();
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

  private answered({ serial, fault, noTicket }: Extract<ToPage, { type: "answer" }>): void {
    const unanswered = this.unanswered.get(serial);
    // The ticket may only have run out on the way, or in a restart.
    if (noTicket && unanswered?.repeats && !this.ticket.isRefused) return;
    unanswered?.tell(fault);
    this.unanswered.delete(serial);
  }

  private endRead(id: string, answer: Answer<unknown> = { items: [], fault: NOT_READ }): void {
    this.reads.get(id)?.tell(answer);
    this.reads.delete(id);
  }

  private giveUpReads(): void {
    for (const id of this.reads.keys()) this.endRead(id);
  }

  private readonly disconnected = (): void => {
    for (const { tell } of this.unanswered.values()) tell(UNANSWERED);
    this.unanswered.clear();
    this.startAfresh();
  };

  private startAfresh(): void {
    this.session = newId();
    this.last = undefined;
    this.giveUpReads();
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
