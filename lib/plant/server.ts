import { asFault, troubleOf, type FaultCode } from "../base/fault";
import type { Notice } from "../base/notice";
import type { Text } from "../base/text";
import { stationsOf } from "../tags/stations";
import { FlowsWatch } from "./flows-watch";
import { Outbox } from "./outbox";
import { offsFrom, owedOffsOf } from "./owed-offs";
import { partsOf, type Parts } from "./parts";
import type { Start } from "./parts/part";
import type { Plant } from "./plant";
import type { News, NodeEntry, PlantDocument, Request } from "./protocol";
import { openStorage } from "./storage";
import { tellerOf } from "./teller";

type Handler = (...args: readonly unknown[]) => unknown;

const NOTHING_OWED = "[]";

/** These refusals may come by the thousand, and the next ping tells of an "off" beside them. */
const ROUTINE_REFUSALS: readonly FaultCode[] = ["superseded", "blocked", "bad-command", "queue-full"];

const ENDED_ALONE = {
  en: "Node-RED ended without stopping its flows, so the I/O process sends a shutdown's offs.",
  zh: "Node-RED 未停止流程便已结束，因此由 I/O 进程发送停机时的“断开”命令。",
};

/** The plant's end of the interface. */
export class PlantServer {
  private readonly parts: Parts;
  private readonly outbox: Outbox;
  /** For each running node, by its key, the function that closes it. */
  private readonly nodes = new Map<number, () => void>();
  private document: PlantDocument | undefined;
  private watch: FlowsWatch | undefined;
  /** What became of the plant before this one, until there are nodes to hear of it. */
  private restart: Text | undefined;
  private toldOwed = NOTHING_OWED;

  constructor(
    private readonly plant: Plant,
    private readonly send: (batch: readonly News[]) => void,
  ) {
    const { unsentOffs } = plant;
    const outbox = new Outbox(plant.clock, send);
    this.outbox = outbox;
    this.parts = partsOf(plant);
    plant.said.on((notice) => outbox.add("notice", { type: "notice", notice }));
    plant.blocks.listChanged.on((kind) => outbox.signal(`list ${kind}`, { type: "list", kind }));
    plant.journal.appended.on(() => outbox.signal("journal", { type: "journal" }));
    unsentOffs.changed.on(() => outbox.signal("unsent-offs", { type: "unsent-offs", warnings: unsentOffs.warnings }));
  }

  /** For a plant that can run while Node-RED does not. */
  watchFlows(): void {
    const { plant } = this;
    this.watch = new FlowsWatch(plant.clock, {
      ping: () => {
        this.tellOwed();
        this.send([{ type: "ping" }]);
      },
      isDeploying: () => plant.isHeld,
      behind: (isBehind) => this.outbox.hold(isBehind),
      silent: (ms) => plant.flowsSilent(ms),
      unheard: (ms) => plant.flowsUnheard(ms),
    });
  }

  receive(request: Request): void {
    this.watch?.heard();
    switch (request.type) {
      case "open":
        openStorage(this.plant, request.storage, () => this.document);
        this.restart = request.restart;
        this.toldOwed = JSON.stringify(request.owed);
        return this.plant.unsentOffs.inherit(request.owed.map(offsFrom));
      case "deploying":
        return this.plant.hold();
      case "document":
        return this.apply(request.document);
      case "closed":
        return this.close(request.key);
      case "command": {
        const { id, name, args, sentAt, deadline } = request;
        return void this.answer(id, this.parts.commands[name] as Handler, [{ sentAt, deadline }, ...args]);
      }
      case "query":
        return void this.answer(request.id, this.parts.queries[request.name] as Handler, request.args);
      case "pong":
        return this.watch?.answered(request.idle);
    }
  }

  /** Node-RED has ended. Resolves when a shutdown's offs are out. The lines for the log wait for `exit`. */
  async shutDownAlone(): Promise<void> {
    const { plant, document } = this;
    this.watch?.stop();
    this.outbox.hold(true);
    if (document && document.cause !== "shutdown") {
      plant.events.emit({ kind: "system", name: "node-red", text: ENDED_ALONE, to: "offline" });
      plant.said.emit({ level: "warn", text: ENDED_ALONE });
    }
    plant.apply("shutdown");
    await plant.idle();
  }

  /** The process is ending. @returns the lines for the log that can no longer be sent */
  exit(): Notice[] {
    this.watch?.stop();
    this.plant.exit();
    return this.outbox.takeAll().flatMap((news) => (news.type === "notice" ? news.notice : []));
  }

  private apply(document: PlantDocument): void {
    const { serial, cause, nodes, stations, packaged } = document;
    const kept = new Set(nodes.map(({ key }) => key));
    this.document = document;
    this.plant.stations.update(stationsOf(stations, packaged));
    for (const key of [...this.nodes.keys()]) if (!kept.has(key)) this.close(key);
    for (const entry of nodes) if (!this.nodes.has(entry.key)) this.start(entry);
    if (this.restart) this.plant.events.emit({ kind: "system", name: "restart", text: this.restart });
    this.restart = undefined;
    this.plant.apply(cause);
    this.tellOwed();
    this.outbox.barrier({ type: "applied", serial, cause });
  }

  /** A node that throws here is left out, and stops no other. */
  private start(entry: NodeEntry): void {
    const start = this.parts.nodes[entry.kind] as Start<unknown, Record<string, unknown>>;
    const tell = tellerOf(entry, this.outbox);
    try {
      this.nodes.set(entry.key, start(entry.node, tell));
    } catch (error) {
      tell.say({ level: "error", text: asFault(error).text });
    }
  }

  /** Call it before any news that lets Node-RED forget an "off". A plant inside Node-RED has no successor. */
  private tellOwed(): void {
    if (!this.watch) return;
    const offs = owedOffsOf(this.plant);
    const json = JSON.stringify(offs);
    if (json !== this.toldOwed) this.outbox.signal("owed", { type: "owed", offs });
    this.toldOwed = json;
  }

  private close(key: number): void {
    this.nodes.get(key)?.();
    this.nodes.delete(key);
  }

  /** The handler begins in this turn, so that commands keep their order. */
  private async answer(id: number, handler: Handler, args: readonly unknown[]): Promise<void> {
    try {
      const outcome = handler(...args);
      // What is known at once is also told at once, before any later news can outdate it.
      const result: unknown = outcome instanceof Promise ? await outcome : outcome;
      // A confirmed "on" ends the "off" that was owed before it.
      if (this.toldOwed !== NOTHING_OWED) this.tellOwed();
      this.outbox.barrier({ type: "answer", id, result });
    } catch (error) {
      const fault = troubleOf(asFault(error));
      if (!ROUTINE_REFUSALS.includes(fault.code)) this.tellOwed();
      this.outbox.barrier({ type: "answer", id, fault });
    }
  }
}
