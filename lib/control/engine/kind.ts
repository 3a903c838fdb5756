// A kind of block, as the engine sees it. docs/architecture.md says how to add one.
import type { EntryShape } from "../../store/state-format";
import type { Output } from "../../tags/output";
import type { Block, BlockHost, BlockTypes } from "./block";
import type { Read } from "./fields";
import type { Stepper } from "./scheduler";

/** The blocks that name each relay as their output. */
export type Claims = ReadonlyMap<Output, readonly Block[]>;

/** The blocks of one kind in one plant. It holds whatever they share. */
export interface BlockFamily<T extends BlockTypes, B extends Block<T> = Block<T>> {
  create(id: string, settings: T["settings"]): B;
  /** At a deploy, once all blocks are bound: lets go of relays. No family takes a relay before all have let go. */
  release?(blocks: readonly B[], claims: Claims): void;
  /** Then: takes relays. @returns anything besides the blocks that is to be stepped, such as horns */
  connect?(blocks: readonly B[], claims: Claims): readonly Stepper[];
  /** The reports that people are shown, in order. Left out, they are all shown. */
  list?(reports: readonly T["report"][]): T["report"][];
}

export interface BlockKind<T extends BlockTypes = BlockTypes> {
  /** The kind of its tag, and of its entries in the stored state. */
  readonly name: string;
  readonly nodeType: string;
  /** What it stores, if anything. */
  readonly stored?: EntryShape;
  readSettings(config: Readonly<Record<string, unknown>>): Read<T["settings"]>;
  /** For a kind that switches a relay: the name by which it means it. */
  outputName?(settings: T["settings"]): string;
  start(host: BlockHost): BlockFamily<T>;
}
