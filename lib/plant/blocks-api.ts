// How nodes and routes use blocks. Everything that crosses here is plain data.
import type { Trouble } from "../base/fault";
import type { Notice } from "../base/notice";
import type { Text } from "../base/text";
import type { BlockTypes } from "../control/engine/block";
import type { ValueReport } from "../control/engine/value-report";
import type { StatePaths } from "../store/stored-state";
import type { ReturnedStamp } from "../tags/output";

/** The nodes that the flows hold at one moment, running or disabled. */
export interface FlowIndex {
  /** They are the flows before them with the user's changes, and not others, such as those of another branch. */
  readonly edited: boolean;
  /** Each node's type, by its id. */
  readonly types: ReadonlyMap<string, string>;
}

/** What blocks must know of Node-RED to remember their state. */
export interface FlowStorage {
  /** Undefined where nothing can be stored. */
  paths(): StatePaths | undefined;
  flows(): FlowIndex;
}

export interface BlockUpdate<T extends BlockTypes> {
  readonly report: T["report"];
  /** What the node is to send, oldest first. */
  readonly messages: readonly T["message"][];
  /** Why the block is set up wrongly. */
  readonly fault?: Trouble;
  /** Why its state would not survive a restart. */
  readonly unsaved?: Trouble;
  /** The `ref` of this node's command, if that caused the update. */
  readonly ref?: number;
}

export interface BlockNode<T extends BlockTypes> {
  readonly id: string;
  /** Its tag. It may be empty. */
  readonly name: string;
  /** Its tab, or its instance of a subflow. */
  readonly stationId: string;
  /** Its node type, such as `io-alarm`. */
  readonly type: string;
  readonly config: Readonly<Record<string, unknown>>;
  /** After each deploy, and whenever its block has been stepped. */
  updated(update: BlockUpdate<T>): void;
  /** After each deploy, and whenever `list` has changed for its kind. */
  listChanged?(): void;
  /** In place of `updated`, for a node that gets no block. */
  refused(why: Trouble): void;
  say(notice: Notice): void;
}

export interface CommandSource {
  /** Who asks, for the events that follow. */
  readonly by: string;
  /** Comes back in the update that the command causes. */
  readonly ref?: number;
}

export interface BlocksApi {
  /** Call it before anything else. Only the first call counts. */
  open(storage: FlowStorage): void;
  /** @returns a function to call when the node closes */
  add<T extends BlockTypes>(node: BlockNode<T>): () => void;
  /** Resolves when the command has taken effect, and rejects with a `Fault`. */
  command<T extends BlockTypes>(id: string, command: T["command"], source: CommandSource): Promise<void>;
  /** Whether a message is only state that has come back to this block unchanged. */
  isEcho(id: string, stamp: ReturnedStamp): boolean;
  /** The reports of one kind, as people are shown them. It is the same array for as long as nothing has changed. */
  list<T extends BlockTypes>(kind: string): readonly T["report"][];
  /** The ids of all blocks of one kind. With `reports`, a caller can read thousands a few at a time. */
  ids(kind: string): string[];
  /** The reports of those among these blocks that are of this kind. */
  reports<T extends BlockTypes>(kind: string, ids: readonly string[]): T["report"][];
  /** The reports of all blocks whose result is a value. */
  values(): ValueReport[];
  /** Why the computer's clock is not believed, while that is so. */
  clockDoubt(): Text | undefined;
  /** Ends that doubt. */
  acceptClock(by: string): void;
  /** The ids of the blocks of one kind that have this id or, failing that, this name. */
  find(kind: string, idOrName: string): string[];
}
