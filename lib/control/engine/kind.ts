// A kind of block, as the engine sees it. docs/architecture.md says how to add one.
import type { Output } from "../../tags/output";
import type { Block, BlockHost, BlockTypes } from "./block";
import type { BlockDeclaration } from "./declaration";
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

export interface BlockKind<T extends BlockTypes = BlockTypes> extends BlockDeclaration<T["settings"]> {
  /** For a kind that switches a relay: the name by which it means it. */
  outputName?(settings: T["settings"]): string;
  start(host: BlockHost): BlockFamily<T>;
}
