import type { Clock } from "../base/clock";
import { asFault, type Fault } from "../base/fault";
import type { Notice } from "../base/notice";
import { Signal } from "../base/signal";
import type { Text } from "../base/text";
import { Wakeup } from "../base/wakeup";
import type { Cause, CommandArgs, CommandName, CommandResult, News, NodeKind, NodeOf } from "../plant/protocol";
import type { PlantDocument, QueryArgs, QueryName, QueryResult, Request, Storage } from "../plant/protocol";
import { Calls } from "./calls";
import { InOrder } from "./in-order";
import { sendLastOffs } from "./last-offs";
import type { Link } from "./link";
import { Mirror } from "./mirror";
import { Nodes, type Hearing } from "./nodes";
import { Supervisor, type Restarts, type Ways } from "./supervisor";
import { NOBODY_TO_SWITCH_OFF, processLost, restartedAfter, SWITCHING_OFF } from "./texts";

/** Whatever can start a relay must have reached the wire within this time of being sent. */
const START_LIFE_MS = 2000;

/** What the plant must know of Node-RED. */
export interface ClientHost {
  storage(): Storage;
  flows(): Pick<PlantDocument, "stations" | "flows" | "project">;
  /** For what concerns no one node. */
  say(notice: Notice): void;
  /** No message waits for our nodes. */
  isIdle(): boolean;
  /** While the plant applies a document, the nodes may not know what their names and channels mean. */
  applying(isApplying: boolean): void;
}

/** Node-RED's end of the interface. It outlasts any one plant. */
export class PlantClient {
  readonly mirror = new Mirror();
  /** `outage` has changed, or a deploy has ended during one. */
  readonly outageChanged = new Signal();
  /** Set from when a plant has failed until the next has applied the document. */
  outage: Fault | undefined;
  private readonly applied = new Signal<{ readonly serial: number; readonly cause: Cause }>();
  private readonly nodes = new Nodes();
  private readonly calls: Calls;
  private readonly supervisor: Supervisor;
  private readonly selfDeploy: Wakeup;
  /** A deploy is under way, or the flows are stopped. */
  private isHeld = false;
  private serial = 0;
  /** The newest document, and whether the plant has yet to apply it. */
  private document: PlantDocument | undefined;
  private isApplying = false;
  /** The last by which relays may be on. If a newer one has deleted their owners, only this one knows of them. */
  private lastRunning: PlantDocument | undefined;
  private switchingOff: Promise<void> | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly ways: Ways,
    private readonly host: ClientHost,
  ) {
    const stream = new InOrder((news) => this.hear(news));
    this.calls = new Calls(clock);
    this.selfDeploy = new Wakeup(clock, () => this.deploy("deploy"));
    this.supervisor = new Supervisor(clock, ways, {
      news: (batch) => stream.add(batch),
      say: (notice) => host.say(notice),
      greet: (link, after) => this.greet(link, after),
      lost: (why) => this.lost(why),
      isBusy: () => this.isApplying && this.document?.cause !== "shutdown",
      switchOff: () => this.switchOff(),
    });
  }

  get isStarted(): boolean {
    return this.supervisor.isStarted;
  }

  /** Undefined if the first plant still runs. */
  get restarts(): Restarts | undefined {
    return this.supervisor.restarts;
  }

  // The document

  /** The plant gets the node with the next document. @returns a function to call when the node closes */
  add<Kind extends NodeKind>(
    kind: Kind,
    node: NodeOf<Kind>,
    hearing: Hearing<Kind>,
    say: (notice: Notice) => void,
  ): () => void {
    const entry = this.nodes.add(kind, node, hearing, say);
    this.changed();
    return () => {
      this.nodes.remove(entry);
      this.send({ type: "closed", key: entry.key });
      this.changed();
    };
  }

  /** A node has come or gone. Outside a deploy, a document then follows by itself. */
  changed(): void {
    if (!this.isHeld) this.selfDeploy.set(this.clock.now());
  }

  /** A deploy has begun. Everything runs on as it is until `deploy`. */
  hold(): void {
    this.isHeld = true;
    this.selfDeploy.cancel();
    this.nodes.deployBegan();
    this.send({ type: "deploying" });
  }

  /** Describes the plant as the nodes now want it. No process is started for flows that have none of them. */
  deploy(cause: Cause): void {
    const serial = ++this.serial;
    this.isHeld = cause === "shutdown";
    this.selfDeploy.cancel();
    this.nodes.deployEnded();
    if (!this.isStarted && (this.isHeld || this.nodes.isEmpty)) return this.applied.emit({ serial, cause });
    this.supervisor.start();
    this.document = { serial, cause, nodes: this.nodes.entries, ...this.host.flows() };
    this.mirror.describe(this.isHeld ? [] : this.document.nodes);
    this.setApplying(true);
    this.send({ type: "document", document: this.document });
    if (this.outage) this.outageChanged.emit();
  }

  /** Called whenever the plant has applied a document that was made after this call. @returns a function that ends that */
  onApplied(listener: (cause: Cause) => void): () => void {
    const since = this.serial;
    return this.applied.on(({ serial, cause }) => serial > since && listener(cause));
  }

  /** After a shutdown. Resolves when its offs are out, and the ports are free. */
  async stopped(): Promise<void> {
    const { link } = this.supervisor;
    const { lastRunning } = this;
    const isIdle =
      link &&
      (await this.ask("buses.idle", []).then(
        () => true,
        () => false,
      ));
    if (!isIdle) await this.switchOff();
    else if (this.lastRunning === lastRunning) this.lastRunning = undefined;
  }

  /** Node-RED's process is ending. */
  exit(): void {
    const { link } = this.supervisor;
    if (link) link.exit();
    else if (this.lastRunning) this.host.say({ level: "error", text: NOBODY_TO_SWITCH_OFF });
  }

  // Commands and queries. Each rejects with a `Fault`.

  command<Name extends CommandName>(name: Name, ...args: CommandArgs<Name>): Promise<CommandResult<Name>> {
    const command = { name, args };
    this.supervisor.start();
    if (this.outage) {
      this.calls.keepStopsOf(command);
      if (this.supervisor.link) this.calls.sendKeptStops(this.send);
      return Promise.reject(this.outage);
    }
    // Its sender has not seen the document that the plant will have by then, so it may mean another relay.
    const lifeMs = this.isApplying ? 0 : START_LIFE_MS;
    return this.calls.command(this.send, command, lifeMs) as Promise<CommandResult<Name>>;
  }

  query<Name extends QueryName>(name: Name, ...args: QueryArgs<Name>): Promise<QueryResult<Name>> {
    this.supervisor.start();
    return this.outage ? Promise.reject(this.outage) : (this.ask(name, args) as Promise<QueryResult<Name>>);
  }

  private ask(name: QueryName, args: readonly unknown[]): Promise<unknown> {
    return this.calls.query(this.send, name, args);
  }

  private readonly send = (request: Request): void => {
    this.noteNeed();
    this.supervisor.link?.send(request);
  };

  private noteNeed(): void {
    const isRunning = this.document !== undefined && this.document.cause !== "shutdown";
    this.supervisor.need(isRunning || this.isApplying || this.calls.anyOpen);
  }

  private setApplying(isApplying: boolean): void {
    this.isApplying = isApplying;
    this.host.applying(isApplying && !this.outage);
  }

  // The stream

  private hear(news: News): void {
    const { mirror, nodes } = this;
    switch (news.type) {
      case "node":
        mirror.hear(news);
        return nodes.tell(news);
      case "answer":
        this.calls.answered(news.id, news.result, news.fault);
        return this.noteNeed();
      case "applied":
        return this.wasApplied(news.serial, news.cause);
      case "notice":
        return (nodes.speakerOf(news.id ?? "") ?? this.host.say)(news.notice);
      case "list":
        return mirror.listChanged.emit(news.kind);
      case "journal":
        return mirror.journalChanged.emit();
      case "unsent-offs":
        return mirror.unsentOffs.emit(news.warnings);
      case "ping":
        return this.send({ type: "pong", idle: this.host.isIdle() });
    }
  }

  private wasApplied(serial: number, cause: Cause): void {
    if (serial === this.document?.serial) {
      if (cause !== "shutdown") this.lastRunning = this.document;
      this.endOutage();
      this.setApplying(false);
      this.noteNeed();
    }
    this.applied.emit({ serial, cause });
  }

  // A plant that fails

  /** Those that a new plant needs, oldest first. */
  private get documents(): PlantDocument[] {
    return [...new Set([this.lastRunning, this.document])].filter((document) => document !== undefined);
  }

  private greet(link: Link, after: Text | undefined): void {
    const [first, ...later] = this.documents;
    link.send({ type: "open", storage: this.host.storage(), restart: after && restartedAfter(after) });
    if (!first) return this.endOutage();
    this.setApplying(true);
    link.send({ type: "document", document: first });
    this.calls.sendKeptStops(this.send);
    for (const document of later) link.send({ type: "document", document });
    if (this.isHeld) link.send({ type: "deploying" });
  }

  private lost(why: Text): void {
    this.outage = processLost(why);
    this.host.say({ level: "error", text: this.outage.text });
    this.calls.failAll(this.outage);
    this.setApplying(false);
    this.mirror.unsentOffs.emit([]);
    this.outageChanged.emit();
  }

  private endOutage(): void {
    if (!this.outage) return;
    this.outage = undefined;
    this.outageChanged.emit();
  }

  /** Nothing is sent if no relay can be on by a plant's doing, or is owed an "off". */
  private switchOff(): Promise<void> {
    const { host, calls, documents, lastRunning } = this;
    if (this.switchingOff) return this.switchingOff;
    if (documents.every(({ cause }) => cause === "shutdown")) return Promise.resolve();
    host.say({ level: "error", text: SWITCHING_OFF });
    this.switchingOff = sendLastOffs(this.ways.sameProcess, documents, calls.stops, host.say)
      .catch((error: unknown) => host.say({ level: "error", text: asFault(error).text }))
      .finally(() => {
        this.switchingOff = undefined;
        if (this.lastRunning === lastRunning) this.lastRunning = undefined;
      });
    return this.switchingOff;
  }
}
