import { troubleOf, type Fault, type Trouble } from "../base/fault";
import { BLOCK_KINDS } from "../control/blocks";
import type { FlowBlock } from "../store/load-state";
import type { MemoryState } from "../store/memory-state";
import type { StatePaths, StoredState } from "../store/stored-state";

/** The nodes that the flows hold at one moment, running or disabled. */
export interface FlowIndex {
  /** They are the flows before them with the user's changes, and not others, such as those of another branch. */
  readonly edited: boolean;
  /** Each node's type, by its id. That of an instance begins with `subflow:`, also if the subflow is packaged. */
  readonly types: ReadonlyMap<string, string>;
}

/** What blocks must know of Node-RED to remember their state. */
export interface FlowStorage {
  /** Undefined where nothing can be stored. */
  paths(): StatePaths | undefined;
  flows(): FlowIndex;
  /** Set if it stands in for the disk. */
  readonly memory?: MemoryState;
}

/** A node inside a subflow runs as `<id of the instance>-<its own id>`. */
function holds({ types }: FlowIndex, id: string): boolean {
  const isInstance = (dash: number): boolean => types.get(id.slice(0, dash))?.startsWith("subflow:") === true;
  return types.has(id) || Array.from(id.matchAll(/-/g), ({ index }) => index).some(isInstance);
}

function blocksIn({ types }: FlowIndex): FlowBlock[] {
  return [...types].flatMap(([id, type]) => {
    const kind = BLOCK_KINDS.find(({ nodeType }) => nodeType === type);
    return kind ? { id, kind: kind.name } : [];
  });
}

/** Keeps the stored state in step with the flows: which project's file is in use, and which entries are to go. */
export class BlockMemory {
  /** The flows that ran last, and whether they have run until now. */
  private flows: FlowIndex | undefined;
  private unbroken = false;

  constructor(
    private readonly stored: StoredState,
    private readonly storage: FlowStorage,
  ) {}

  get unsaved(): Trouble | undefined {
    return this.stored.unsaved && troubleOf(this.stored.unsaved);
  }

  /** @returns what was wrong with the file, the first time that blocks are about to run from it */
  beforeDeploy(cause: string, running: readonly FlowBlock[]): Fault[] {
    if (cause === "deploy" && !this.unbroken) this.followProject();
    if (running.length === 0) return [];
    const faults = this.stored.takeDamage(running, () => blocksIn(this.storage.flows()));
    this.stored.reserveFor(running.length);
    return faults;
  }

  afterDeploy(cause: string, runs: (id: string) => boolean): void {
    if (cause === "deploy") this.forgetDeleted(runs);
    if (cause === "shutdown") {
      if (this.unbroken) this.stored.saveSoon();
      this.stored.flush();
    }
    this.unbroken = cause === "deploy";
  }

  /** Node-RED stops all flows to open another project. A node that both have keeps its latch, or that would be a reset. */
  private followProject(): void {
    const path = this.storage.paths()?.own;
    const before = this.flows;
    const now = this.storage.flows();
    if (path !== undefined)
      this.stored.moveTo(path, (id) => before !== undefined && holds(before, id) && holds(now, id));
  }

  /**
   * Only a node that a deploy took out of running flows is deleted. One that is merely not there may be in another
   * branch, or in flows that failed to load.
   */
  private forgetDeleted(runs: (id: string) => boolean): void {
    const now = this.storage.flows();
    const before = this.unbroken && now.edited ? this.flows : undefined;
    this.flows = now;
    this.stored.forget((id) => before !== undefined && !runs(id) && holds(before, id) && !holds(now, id));
    this.stored.save();
  }
}
