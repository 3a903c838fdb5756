import type { Clock } from "../base/clock";
import type { Fault } from "../base/fault";
import { logOnce, type Notice } from "../base/notice";
import { Signal } from "../base/signal";
import type { Text } from "../base/text";
import { Wakeup } from "../base/wakeup";
import type { Cause, CommandArgs, CommandName, CommandResult, News, NodeKind } from "../plant/protocol";
import type { NodeOf, PlantDocument, QueryArgs, QueryName, QueryResult, Request, Storage } from "../plant/protocol";
import { Calls } from "./calls";
import { Handover, type Order } from "./handover";
import { InOrder } from "./in-order";
import { sendLastOffs } from "./last-offs";
import type { Link } from "./link";
import { Mirror } from "./mirror";
import { Nodes, type Hearing } from "./nodes";
import { Supervisor, type Restarts, type Ways } from "./supervisor";
import { NOBODY_TO_SWITCH_OFF, processLost, refusedFor, restartedAfter, STOPS_LOST, SWITCHING_OFF } from "./texts";

/** Whatever can start a relay must have reached the wire within this time. */
const START_LIFE_MS = 2000;

/** What the plant must know of Node-RED. */
export interface ClientHost {
  storage(): Storage;
  flows(): Pick<PlantDocument, "stations" | "packaged" | "flows" | "project">;
  /** For what concerns no one node. */
  say(notice: Notice): void;
  /** No message waits for our nodes. */
  isIdle(): boolean;
}

/** Node-RED's end of the interface. It outlasts any one plant. */
export class PlantClient {
  readonly mirror: Mirror;
  /** `outage` has changed, or a deploy has ended during one. */
  readonly outageChanged: Signal;
  /** Set from when a plant has failed until the next has applied the document. */
  outage: Fault | undefined;
  /** The plant has yet to apply the newest document. Until then a name or a channel may mean another relay to it. */
  isApplying = false;
  private readonly applied: Signal<{ readonly serial: number; readonly cause: Cause }>;
  private readonly nodes = new Nodes();
  private readonly handover = new Handover();
  private readonly calls = new Calls((request) => this.send(request));
  private readonly supervisor: Supervisor;
  private readonly selfDeploy: Wakeup;
  /** A deploy is under way, or the flows are stopped. */
  private isHeld = false;
  private serial = 0;
  /** See `since`. */
  private askedAt: number | undefined;

  constructor(
    private readonly clock: Clock,
    ways: Ways,
    private readonly host: ClientHost,
  ) {
    const failed = logOnce(host.say);
    const stream = new InOrder((news) => this.hear(news));
    this.mirror = new Mirror(failed);
    this.outageChanged = new Signal(failed);
    this.applied = new Signal(failed);
    this.selfDeploy = new Wakeup(clock, () => this.deploy("deploy"));
    this.supervisor = new Supervisor(clock, ways, {
      news: (batch) => stream.add(batch),
      say: host.say,
      greet: (link, after) => this.greet(link, after),
      lost: (why, pauseMs) => this.lost(why, pauseMs),
      neverRan: (why) => this.calls.failAll(() => processLost(why, 0)),
      isBusy: () => this.isApplying && this.handover.newest?.cause !== "shutdown",
      switchOff: async () => {
        if (!this.handover.needsOffs) return;
        host.say({ level: "error", text: SWITCHING_OFF });
        await sendLastOffs(ways.sameProcess, this.handover.lastRequests(), host.say).catch(failed);
      },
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
    const document = { serial, cause, nodes: this.nodes.entries, ...this.host.flows() };
    this.handover.add(document);
    this.mirror.describe(this.isHeld ? [] : document.nodes);
    this.isApplying = true;
    this.send({ type: "document", document });
    if (this.outage) this.outageChanged.emit();
  }

  /** Called whenever the plant has applied a document that was made after this call. @returns a function that ends that */
  onApplied(listener: (cause: Cause) => void): () => void {
    const since = this.serial;
    return this.applied.on(({ serial, cause }) => serial > since && listener(cause));
  }

  /** After a shutdown. Resolves when its offs are out, and the ports are free. */
  async stopped(): Promise<void> {
    const { supervisor, calls } = this;
    // Only a plant with the files can store a stop that was given while there was none.
    await supervisor.hurry();
    while (supervisor.link) {
      const isIdle = await calls.query("buses.idle", []).then(
        () => true,
        () => false,
      );
      if (isIdle) return;
    }
    await supervisor.switchOff();
  }

  /** Node-RED's process is ending. */
  exit(): void {
    const { link } = this.supervisor;
    if (link) return link.exit();
    if (this.handover.needsOffs) this.host.say({ level: "error", text: NOBODY_TO_SWITCH_OFF });
    if (this.handover.hasUnstoredStops) this.host.say({ level: "error", text: STOPS_LOST });
  }

  // Commands and queries. Each rejects with a `Fault`.

  /** The commands that `work` gives in this turn count as sent at `time`, as for a message that has waited. */
  since<T>(time: number, work: () => T): T {
    this.askedAt = time;
    try {
      return work();
    } finally {
      this.askedAt = undefined;
    }
  }

  command<Name extends CommandName>(name: Name, ...args: CommandArgs<Name>): Promise<CommandResult<Name>> {
    const order = { command: { name, args }, document: this.handover.newest };
    this.supervisor.start();
    if (this.outage) {
      const fault = this.refuse(order, this.outage);
      if (this.supervisor.link) for (const stop of this.handover.takeStops()) this.sendKept(stop);
      return Promise.reject(fault);
    }
    const sentAt = this.askedAt ?? this.clock.now();
    const deadline = this.isApplying ? sentAt : sentAt + START_LIFE_MS;
    return this.calls.command(order, sentAt, deadline) as Promise<CommandResult<Name>>;
  }

  query<Name extends QueryName>(name: Name, ...args: QueryArgs<Name>): Promise<QueryResult<Name>> {
    this.supervisor.start();
    return this.outage ? Promise.reject(this.outage) : (this.calls.query(name, args) as Promise<QueryResult<Name>>);
  }

  private send(request: Request): void {
    this.noteNeed();
    this.supervisor.link?.send(request);
  }

  private noteNeed(): void {
    const { newest } = this.handover;
    const isRunning = newest !== undefined && newest.cause !== "shutdown";
    this.supervisor.need(isRunning || this.isApplying || this.calls.anyOpen);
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
      case "owed":
        return this.handover.plantOwes(news.offs);
      case "ping":
        this.handover.plantRuns();
        return this.send({ type: "pong", idle: this.host.isIdle() });
    }
  }

  private wasApplied(serial: number, cause: Cause): void {
    this.handover.plantHasApplied(serial);
    if (serial === this.serial) {
      this.isApplying = false;
      this.endOutage();
      this.noteNeed();
    }
    this.applied.emit({ serial, cause });
  }

  // A plant that fails

  private greet(link: Link, why: Text | undefined): void {
    this.isApplying = this.handover.newest !== undefined;
    for (const step of this.handover.takeSteps(this.host.storage(), why && restartedAfter(why))) {
      if ("type" in step) link.send(step);
      else this.sendKept(step);
    }
    if (this.isHeld) link.send({ type: "deploying" });
    if (!this.isApplying) this.endOutage();
  }

  /** Its sender has been answered already. */
  private sendKept(stop: Order): void {
    const now = this.clock.now();
    this.calls.command(stop, now, now).catch(() => undefined);
  }

  private refuse(order: Order, outage: Fault): Fault {
    return refusedFor(outage, this.handover.keepStopsOf(order));
  }

  private lost(why: Text, pauseMs: number): void {
    const outage = processLost(why, pauseMs);
    this.outage = outage;
    this.host.say({ level: "error", text: outage.text });
    this.calls.failAll((order) => (order ? this.refuse(order, outage) : outage));
    this.outageChanged.emit();
  }

  private endOutage(): void {
    if (!this.outage) return;
    this.outage = undefined;
    this.outageChanged.emit();
  }
}
