import type { Clock } from "../base/clock";
import { Fault, troubleOf } from "../base/fault";
import { logOnce } from "../base/notice";
import type { Text } from "../base/text";
import { cancelled } from "../bus/faults";
import { BLOCK_KINDS, STORED_SHAPES } from "../control/blocks";
import type { Block, BlockTypes } from "../control/engine/block";
import { Engine, type BlockSpec } from "../control/engine/engine";
import { isValueReport, type ValueReport } from "../control/engine/value-report";
import type { Memory } from "../devices/model";
import type { EventStream } from "../events/event-stream";
import { StoredState } from "../store/stored-state";
import { readReach, tagKey } from "../tags/names";
import type { TagTable } from "../tags/tag-table";
import { BlockMemory } from "./block-memory";
import type { BlockNode, BlocksApi, CommandSource, FlowStorage } from "./blocks-api";
import type { ReturnedStamp } from "../tags/output";
import type { Stations } from "./stations";
import type { ValueEvents } from "./value-events";

export const MOST_BLOCKS = 20_000;

function tooManyBlocks(): Fault {
  return new Fault("bad-setting", {
    en: `The flows hold more than ${MOST_BLOCKS} alarms, interlocks and other blocks. This one does not run. Delete some, or move them to another Node-RED.`,
    zh: `流程中的报警、联锁等功能块超过 ${MOST_BLOCKS} 个。本节点不会运行。请删除一部分，或将其移到另一个 Node-RED。`,
  });
}

interface Registration extends BlockSpec {
  readonly node: BlockNode<BlockTypes>;
  /** Logs what the node throws when it is told something. That must stop no block. */
  readonly failed: (error: unknown) => void;
  /** Set when the deploy that brought the node is over. */
  state?: "running" | "refused";
}

export interface BlocksHost {
  readonly clock: Clock;
  readonly tags: TagTable;
  readonly events: EventStream;
  readonly values: ValueEvents;
  readonly stations: Stations;
  /** A node has come or gone. */
  changed(): void;
}

/** Ties blocks to their nodes. A block lives on from its node's close to the end of the deploy, and through it. */
export class Blocks implements BlocksApi {
  private readonly nodes = new Map<string, Registration>();
  /** The nodes of the last two deploys, so that a block that has just been deleted can still write to the log. */
  private speakers: ReadonlyMap<string, Registration>[] = [];
  private opened: { readonly stored: StoredState; readonly memory: BlockMemory; readonly engine: Engine } | undefined;
  /** The command that is being carried out. */
  private current: { readonly id: string; readonly ref: number | undefined } | undefined;

  constructor(private readonly host: BlocksHost) {}

  open(storage: FlowStorage): void {
    if (this.opened) return;
    const { clock, tags, events } = this.host;
    const paths = storage.paths();
    const stored = new StoredState(clock, STORED_SHAPES, paths);
    const engine = new Engine({
      clock,
      tags,
      events,
      stored,
      say: (id, notice) =>
        this.speakers
          .find((nodes) => nodes.has(id))
          ?.get(id)
          ?.node.say(notice),
      passEnded: (stepped, lists) => {
        this.host.values.changed(stepped);
        this.tellNodes(stepped, lists);
      },
    });
    this.opened = { engine, stored, memory: new BlockMemory(stored, storage) };
    stored.warned.on((fault) => this.complain(fault));
    stored.changed.on(() => {
      this.complain(stored.unsaved);
      this.tellNodes(engine.all, []);
    });
  }

  /** A module's place in the stored state, which it shares with the blocks. */
  memoryOf(moduleKey: string): Memory {
    return {
      recall: () => this.opened?.stored.recall(moduleKey),
      remember: (facts) => this.opened?.stored.remember(moduleKey, facts),
    };
  }

  add<T extends BlockTypes>(node: BlockNode<T>): () => void {
    const { id, name, type, config } = node;
    const kind = BLOCK_KINDS.find(({ nodeType }) => nodeType === type);
    if (!kind) throw new Error(`${type} is not listed among the kinds of block.`);
    const failed = logOnce((notice) => node.say(notice));
    const { settings, problems: own } = kind.readSettings(config);
    const problems = [...own];
    const scope = { station: this.host.stations.get(node.stationId), reach: readReach(config, problems) };
    const registration: Registration = { id, name, kind, scope, read: { settings, problems }, node, failed };
    this.nodes.set(id, registration);
    this.host.changed();
    return () => {
      if (this.nodes.get(id) === registration) this.nodes.delete(id);
      this.host.changed();
    };
  }

  async command(id: string, command: unknown, { by, ref }: CommandSource): Promise<void> {
    const block = this.opened?.engine.get(id);
    if (!block) throw this.nodes.get(id)?.state === "refused" ? tooManyBlocks() : cancelled();
    this.current = { id, ref };
    try {
      this.opened?.engine.command(block, command, by);
    } finally {
      this.current = undefined;
    }
    return block.done();
  }

  isEcho(id: string, stamp: ReturnedStamp): boolean {
    return this.opened?.engine.get(id)?.isEcho?.(stamp) === true;
  }

  list<T extends BlockTypes>(kind: string): readonly T["report"][] {
    return this.opened?.engine.list(kind) ?? [];
  }

  ids(kind: string): string[] {
    return (this.opened?.engine.ofKind(kind) ?? []).map(({ id }) => id);
  }

  reports<T extends BlockTypes>(kind: string, ids: readonly string[]): T["report"][] {
    const blocks = ids.flatMap((id) => this.opened?.engine.get(id) ?? []);
    return blocks.filter((block) => block.kind === kind).map(({ report }) => report);
  }

  values(): ValueReport[] {
    return (this.opened?.engine.all ?? []).map(({ report }) => report).filter(isValueReport);
  }

  clockDoubt(): Text | undefined {
    return this.opened?.engine.clockDoubt;
  }

  acceptClock(by: string): void {
    this.opened?.engine.acceptClock(by);
  }

  find(kind: string, idOrName: string): string[] {
    if (this.opened?.engine.get(idOrName)?.kind === kind) return [idOrName];
    const named = (this.opened?.engine.all ?? []).filter(({ name }) => tagKey(name) === tagKey(idOrName));
    return named.filter((block) => block.kind === kind).map(({ id }) => id);
  }

  deployBegan(): void {
    this.opened?.engine.deployBegan();
  }

  /** Makes the blocks what their nodes ask for. At a shutdown none is left. */
  apply(cause: "deploy" | "unfinished" | "shutdown"): void {
    if (!this.opened) return;
    const { engine, memory } = this.opened;
    const running = cause === "shutdown" ? [] : this.admit(engine);
    this.speakers = [
      new Map(running.map((registration) => [registration.id, registration])),
      ...this.speakers.slice(0, 1),
    ];
    const blocks = running.map(({ id, name, kind }) => ({ id, name, kind: kind.name }));
    for (const fault of memory.beforeDeploy(cause, blocks)) this.complain(fault);
    engine.deploy(running);
    memory.afterDeploy(cause, (id) => engine.get(id) !== undefined);
  }

  /** Beyond the limit, those that run already keep their place. */
  private admit(engine: Engine): Registration[] {
    const all = [...this.nodes.values()];
    let room = MOST_BLOCKS - all.filter(({ id }) => engine.get(id)).length;
    for (const registration of all) {
      const isNew = !engine.get(registration.id);
      registration.state = isNew && room <= 0 ? "refused" : "running";
      if (isNew) room--;
      if (registration.state === "refused") registration.node.refused(troubleOf(tooManyBlocks()));
    }
    return all.filter(({ state }) => state === "running");
  }

  /** One line for the whole plant, in the name of its first node. */
  private complain(fault: Fault | undefined): void {
    if (fault) this.nodes.values().next().value?.node.say({ level: "error", text: fault.text });
  }

  private tellNodes(blocks: readonly Block[], lists: readonly string[]): void {
    const unsaved = this.opened?.memory.unsaved;
    for (const block of blocks) {
      this.tell(this.nodes.get(block.id), (node) => {
        const { report, fault, unsent, id } = block;
        const ref = this.current?.id === id ? this.current.ref : undefined;
        node.updated({ report, messages: unsent.splice(0), fault: fault && troubleOf(fault), unsaved, ref });
      });
    }
    if (lists.length === 0) return;
    for (const registration of this.nodes.values()) {
      if (lists.includes(registration.kind.name)) this.tell(registration, (node) => node.listChanged?.());
    }
  }

  private tell(registration: Registration | undefined, news: (node: BlockNode<BlockTypes>) => void): void {
    try {
      if (registration?.state === "running") news(registration.node);
    } catch (error) {
      registration?.failed(error);
    }
  }
}
