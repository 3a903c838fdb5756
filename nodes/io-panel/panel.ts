import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Clock } from "../../lib/base/clock";
import { deferred } from "../../lib/base/deferred";
import { asFault, Fault } from "../../lib/base/fault";
import { isRecord } from "../../lib/base/fields";
import type { Access } from "./access";
import { carryOut } from "./commands";
import type { Connection } from "./connection";
import { Feed, type FeedRows } from "./feed";
import { packItems } from "./pack";
import type { Chart, JournalLine, Login, Reads } from "./protocol";
import type { LiveRow } from "./rows/row";
import { atOnce } from "./work";

type Message = Readonly<Record<string, unknown>>;

export interface PanelSource {
  readonly rows: FeedRows & { one(key: string): LiveRow | undefined };
  /** Both take the query as a browser has sent it. */
  journal(query: Message): Promise<JournalLine[]>;
  chart(query: Message): Promise<Chart>;
  /** Something has gone wrong that no page can be told of. */
  failed(fault: Fault): void;
}

/** What the node knows of one browser's requests. */
interface Client {
  readonly connection: Connection;
  /** Its last command. */
  last?: { readonly sender: unknown; readonly serial: number };
  /** Settles when all its commands so far have been handed to the plant. */
  queue: Promise<unknown>;
  /** It has one read of each kind at a time. */
  readonly reading: Set<keyof Reads>;
}

const NO_TICKET = {
  en: "The page's login has ended, so nothing was done. Reload the page, and try again.",
  zh: "页面的登录已失效，因此未执行。请重新加载页面后重试。",
};

const STILL_READING = {
  en: "The server is still busy with this page's last request. Try again in a moment.",
  zh: "服务器仍在处理本页面的上一个请求。请稍后重试。",
};

/** Answers the browsers of one node. A browser can send anything, so nothing in a message is trusted. */
export class Panel {
  readonly feed: Feed;
  /** By the id of the connection. */
  private readonly clients = new Map<string, Client>();
  private readonly started = deferred();
  private startedAt = Infinity;

  constructor(
    private readonly clock: Clock,
    private readonly source: PanelSource,
    private readonly access: Access,
  ) {
    this.feed = new Feed(clock, source.rows, (error) => source.failed(asFault(error)));
  }

  /** Call it once the deploy is over. Until then the plant is that of the old flows, so the pages wait. */
  start(): void {
    this.startedAt = Math.min(this.startedAt, Math.floor(this.clock.now()));
    this.started.resolve();
    this.feed.start();
  }

  /** Of the commands in hand, only the stops are still carried out. */
  close(): void {
    this.startedAt = Infinity;
    this.feed.close();
  }

  /** Never throws. @param visitor the name for the journal, where nobody has signed in */
  receive(connection: Connection, message: unknown, visitor: string): void {
    if (!isRecord(message)) return;
    if (!this.access.admits(message.ticket)) return this.refuse(connection, message);
    this.answer(this.clientOf(connection), message, visitor).catch((error: unknown) => {
      this.source.failed(asFault(error));
    });
  }

  private refuse(connection: Connection, { op, serial }: Message): void {
    if (op === "command" && typeof serial === "number")
      connection.send({ type: "answer", serial, fault: NO_TICKET, noTicket: true });
    connection.send({ type: "no-ticket", page: this.access.page });
  }

  private clientOf(connection: Connection): Client {
    const known = this.clients.get(connection.id);
    if (known) return known;
    for (const [id, other] of this.clients) if (!other.connection.isOpen()) this.clients.delete(id);
    const client = { connection, queue: this.started.promise, reading: new Set<keyof Reads>() };
    this.clients.set(connection.id, client);
    return client;
  }

  private async answer(client: Client, message: Message, visitor: string): Promise<void> {
    const { connection } = client;
    const { op, session, version, sentAt } = message;
    if (op === "command") return this.obey(client, message, visitor);
    if (op === "journal" || op === "chart" || op === "kit") return this.read(client, op, message);
    if (op === "login") {
      const login = await this.access.loginOf(message.token, connection);
      return connection.send({ type: "login", login });
    }
    if (op === "ask" && typeof session === "string" && typeof version === "number" && typeof sentAt === "number") {
      this.feed.ask(connection, { session, version, sentAt });
    }
  }

  private async obey(client: Client, command: Message, visitor: string): Promise<void> {
    const { connection, last } = client;
    const { sender, serial } = command;
    if (typeof serial !== "number") return;
    if (last && last.sender === sender && !(serial > last.serial)) return;
    client.last = { sender, serial };
    // A look at a login may be slow. The commands keep their order, so that no "on" overtakes an "off".
    const turn = client.queue.then(() => this.access.loginOf(command.token, connection));
    const done = turn.then((login) => {
      if (login.barred) connection.send({ type: "login", login });
      return this.carryOut(command, login, visitor);
    });
    client.queue = turn.catch(() => undefined);
    try {
      await done;
      connection.send({ type: "answer", serial });
    } catch (error) {
      connection.send({ type: "answer", serial, fault: asFault(error).text });
    }
    this.feed.changed();
  }

  private carryOut(command: Message, { barred, user }: Login, visitor: string): Promise<void> {
    if (barred) throw new Fault("blocked", barred);
    const { at, key } = command;
    // What the user saw before a deploy may mean something else now.
    const ageMs = typeof at === "number" && at >= this.startedAt ? this.clock.now() - at : Infinity;
    const row = typeof key === "string" ? this.source.rows.one(key) : undefined;
    return carryOut(command, row, ageMs, user ?? visitor);
  }

  private async read({ connection, reading }: Client, what: keyof Reads, { id, query }: Message): Promise<void> {
    if (typeof id !== "string" || !isRecord(query)) return;
    if (reading.has(what)) return connection.send({ type: "read", id, items: undefined, fault: STILL_READING });
    reading.add(what);
    try {
      const items = await this.itemsOf(what, query);
      connection.send({ type: "read", id, items: atOnce(packItems(items)) });
    } catch (error) {
      connection.send({ type: "read", id, items: undefined, fault: asFault(error).text });
    }
    reading.delete(what);
  }

  private async itemsOf(what: keyof Reads, query: Message): Promise<unknown[]> {
    if (what === "kit") return [await readFile(join(__dirname, "chart-script.js"), "utf8")];
    if (what === "chart") return [await this.source.chart(query)];
    const lines = await this.source.journal(query);
    return this.feed.namesStations ? lines : lines.map((line) => ({ ...line, station: undefined }));
  }
}
