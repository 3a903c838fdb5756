import { randomUUID } from "node:crypto";
import type { Clock } from "../../lib/base/clock";
import { asFault, type Fault } from "../../lib/base/fault";
import { isRecord } from "../../lib/base/fields";
import { Wakeup } from "../../lib/base/wakeup";
import { carryOut, notOffered } from "./commands";
import { HEARTBEAT_MS, MOST_JOURNAL_ROWS, TREND, type JournalLine, type ToPage, type Update } from "./protocol";
import type { LiveRow } from "./rows/row";
import { View } from "./view";

/** Changes that come closer together than this go out as one update. */
const UPDATE_MS = 200;

/** One browser's connection. */
export interface Connection {
  readonly id: string;
  isOpen(): boolean;
  send(message: ToPage): void;
}

export interface PanelSource {
  /** As of this moment. */
  rows(): LiveRow[];
  /** The newest, newest first. */
  journal(limit: number): Promise<JournalLine[]>;
  /** Something has gone wrong that no page can be told of. */
  failed(fault: Fault): void;
}

interface Viewer {
  readonly connection: Connection;
  readonly session: string;
  /** Of its last command. */
  serial: number;
  /** It has one read of the journal at a time. */
  reading: boolean;
}

/** Keeps the open pages of one node up to date, and carries out their commands. */
export class Panel {
  private readonly viewers = new Map<string, Viewer>();
  private readonly view = new View();
  private readonly wakeup: Wakeup;
  private state: "new" | "running" | "closed" = "new";
  private updatedAt = -Infinity;
  private sampleAt = -Infinity;
  private journalIsNew = false;

  constructor(
    private readonly clock: Clock,
    private readonly source: PanelSource,
  ) {
    this.wakeup = new Wakeup(clock, () => this.guarded(() => this.update()));
  }

  /** Call it once the deploy is over. Until then the plant is that of the old flows, so a page gets no answer. */
  start(): void {
    if (this.state !== "new") return;
    this.state = "running";
    this.wakeup.set(this.clock.now());
  }

  /** Some row may be different now. */
  changed(): void {
    if (this.viewers.size > 0) this.wakeup.set(this.updatedAt + UPDATE_MS);
  }

  journalChanged(): void {
    this.journalIsNew = true;
  }

  /** Never throws. @param by who the page's user is */
  receive(connection: Connection, message: unknown, by: string): void {
    if (this.state !== "running" || !isRecord(message)) return;
    const viewer = this.viewers.get(connection.id);
    this.guarded(() => {
      if (message.op === "hello") this.greet(connection);
      else if (message.op === "bye" && message.session === viewer?.session) this.viewers.delete(connection.id);
      else if (message.op === "journal" && viewer) void this.sendJournal(viewer, message.limit);
      else if (message.op === "command") void this.obey(connection, message, by);
    });
  }

  close(): void {
    this.state = "closed";
    this.wakeup.cancel();
    for (const { connection } of this.viewers.values()) connection.send({ type: "closed" });
    this.viewers.clear();
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.source.failed(asFault(error));
    }
  }

  /** The others are brought up to date first, since all pages share one view. */
  private greet(connection: Connection): void {
    this.viewers.delete(connection.id);
    this.update(true);
    const viewer = { connection, session: randomUUID(), serial: 0, reading: false };
    this.viewers.set(connection.id, viewer);
    this.tell(viewer, this.view.whole);
  }

  /** With no page open, it only samples the trends. */
  private update(watched = false): void {
    const now = (this.updatedAt = this.clock.now());
    for (const [id, { connection }] of this.viewers) if (!connection.isOpen()) this.viewers.delete(id);
    const sample = now >= this.sampleAt;
    if (sample) this.sampleAt = now + TREND.everyMs;
    watched ||= this.viewers.size > 0;
    this.wakeup.set(Math.min(this.sampleAt, watched ? now + HEARTBEAT_MS : Infinity));
    const rows = this.source.rows();
    if (sample) this.view.sample(rows);
    if (!watched) return;
    const news = {
      ...this.view.changesTo(rows),
      ...(sample && { sample }),
      ...(this.journalIsNew && { journalChanged: this.journalIsNew }),
    };
    this.journalIsNew = false;
    for (const viewer of this.viewers.values()) this.tell(viewer, news);
  }

  private tell({ connection, session }: Viewer, news: Omit<Update, "type" | "session" | "at">): void {
    connection.send({ type: "update", session, at: Math.floor(this.clock.now()), ...news });
  }

  private async obey(connection: Connection, command: Readonly<Record<string, unknown>>, by: string): Promise<void> {
    const { serial, session } = command;
    const viewer = this.viewers.get(connection.id);
    if (typeof serial !== "number") return;
    try {
      if (!viewer || viewer.session !== session) throw notOffered();
      if (!(serial > viewer.serial)) return;
      viewer.serial = serial;
      await carryOut(command, this.source.rows(), this.clock.now(), by);
      connection.send({ type: "answer", serial });
    } catch (error) {
      connection.send({ type: "answer", serial, fault: asFault(error).text });
    }
    this.changed();
  }

  private async sendJournal(viewer: Viewer, limit: unknown): Promise<void> {
    if (viewer.reading || !Number.isInteger(limit)) return;
    viewer.reading = true;
    try {
      const lines = await this.source.journal(Math.min(Math.max(Number(limit), 1), MOST_JOURNAL_ROWS));
      const shown = this.view.namesStations ? lines : lines.map((line) => ({ ...line, station: undefined }));
      viewer.connection.send({ type: "journal", lines: shown });
    } catch (error) {
      viewer.connection.send({ type: "journal", lines: [], fault: asFault(error).text });
    }
    viewer.reading = false;
  }
}
