import { Signal } from "../base/signal";
import type { Text } from "../base/text";
import { blockDeclaration } from "../control/blocks/declarations";
import type { BlockTypes } from "../control/engine/block";
import type { BlockUpdate, NodeEntry, NodeNews, NodeOf } from "../plant/protocol";

export type BlockNow = Pick<BlockUpdate<BlockTypes>, "report" | "level">;

interface MirroredBlock {
  readonly kind: string | undefined;
  report: unknown;
  level?: boolean;
}

/** What the stream has said of the plant as a whole. Reading it asks the plant nothing. */
export class Mirror {
  /** The list of this kind of block has changed. */
  readonly listChanged: Signal<string>;
  /** The journal has new rows, or a folded row has changed. */
  readonly journalChanged: Signal;
  /** One warning for each module with an "off" that a panel or a deploy has left behind. */
  readonly unsentOffs: Signal<readonly Text[]>;
  /** In the order of the flows. */
  private blocks = new Map<string, MirroredBlock>();
  private readonly byKind = new Map<string, readonly unknown[]>();

  /** @param failed is given what a listener throws */
  constructor(failed: (error: unknown) => void) {
    this.listChanged = new Signal(failed);
    this.journalChanged = new Signal(failed);
    this.unsentOffs = new Signal(failed);
  }

  /** The reports of one kind of block, or of all. It is the same array for as long as nothing has changed. */
  reports<T extends BlockTypes>(kind = ""): readonly T["report"][] {
    const isWanted = (block: MirroredBlock): boolean => block.report !== undefined && (!kind || block.kind === kind);
    const reports = this.byKind.get(kind) ?? [...this.blocks.values()].filter(isWanted).map(({ report }) => report);
    this.byKind.set(kind, reports);
    return reports;
  }

  /** Undefined unless it runs and has reported. */
  block(id: string): BlockNow | undefined {
    const block = this.blocks.get(id);
    return block?.report === undefined ? undefined : block;
  }

  /** These are the nodes that run now. A block keeps its last report until the plant gives the next. */
  describe(nodes: readonly NodeEntry[]): void {
    const before = this.blocks;
    this.blocks = new Map();
    this.byKind.clear();
    for (const entry of nodes) {
      if (entry.kind !== "block") continue;
      const { id, type } = entry.node as NodeOf<"block">;
      const kind = blockDeclaration(type)?.name;
      const known = before.get(id);
      this.blocks.set(id, known && known.kind === kind ? known : { kind, report: undefined });
    }
  }

  hear({ id, name, value }: NodeNews): void {
    const block = name === "updated" ? this.blocks.get(id) : undefined;
    if (!block) return;
    const { report, level } = value as BlockUpdate<BlockTypes>;
    block.report = report;
    block.level = level;
    this.byKind.clear();
  }
}
