import { logOnce, type Notice } from "../base/notice";
import type { NewsOf, NodeEntry, NodeKind, NodeNews, NodeOf } from "../plant/protocol";

/** One function for each kind of news that a node can be told. */
export type Hearing<Kind extends NodeKind> = {
  readonly [Name in keyof NewsOf<Kind>]: (value: NewsOf<Kind>[Name]) => void;
};

type Say = (notice: Notice) => void;

interface Member {
  readonly entry: NodeEntry;
  readonly hearing: Readonly<Record<string, (value: unknown) => void>>;
  readonly say: Say;
  /** Logs what the node throws when it is told something. That must stop no other node's news. */
  failed?: (error: unknown) => void;
}

/** The running nodes that the plant knows or is about to, and the way to each for its news. */
export class Nodes {
  private readonly byId = new Map<string, Member>();
  /** Those of the last two documents, so that a node that has just been deleted can still write to the log. */
  private speakers: ReadonlyMap<string, Member>[] = [];
  /** Set during a deploy: what is told only once, and came while its node was gone or its wires may lead nowhere. */
  private keptBack: NodeNews[] | undefined;
  private lastKey = 0;

  get entries(): NodeEntry[] {
    return Array.from(this.byId.values(), ({ entry }) => entry);
  }

  get isEmpty(): boolean {
    return this.byId.size === 0;
  }

  add<Kind extends NodeKind>(kind: Kind, node: NodeOf<Kind>, hearing: Hearing<Kind>, say: Say): NodeEntry {
    const entry = { key: ++this.lastKey, kind, node };
    this.byId.set(node.id, { entry, hearing: hearing as Member["hearing"], say });
    return entry;
  }

  remove(entry: NodeEntry): void {
    if (this.byId.get(entry.node.id)?.entry === entry) this.byId.delete(entry.node.id);
  }

  deployBegan(): void {
    this.keptBack ??= [];
  }

  /** The nodes are complete, and their wires lead somewhere. */
  deployEnded(): void {
    const { keptBack = [] } = this;
    this.keptBack = undefined;
    this.speakers = [new Map(this.byId), ...this.speakers.slice(0, 1)];
    for (const news of keptBack) this.tell(news);
  }

  speakerOf(id: string): Say | undefined {
    return [this.byId, ...this.speakers].find((members) => members.has(id))?.get(id)?.say;
  }

  /** A state is only for the very node that the plant meant. The one that has replaced it gets its own. */
  tell(news: NodeNews): void {
    const member = this.byId.get(news.id);
    const isMeant = member?.entry.key === news.key;
    if (news.once && this.keptBack && (!isMeant || member.entry.kind === "events"))
      return void this.keptBack.push(news);
    if (!member || !(isMeant || news.once)) return;
    try {
      member.hearing[news.name]?.(news.value);
    } catch (error) {
      member.failed ??= logOnce(member.say);
      member.failed(error);
    }
  }
}
