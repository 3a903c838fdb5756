// Reads the stored state at a start, and works out what any damage to it costs.
import type { Fault } from "../base/fault";
import type { Text } from "../base/text";
import { damaged, entriesLost, lastSaveLost, missing, outdated, partLost } from "./faults";
import { detailOf } from "./disk-errors";
import type { StateSource } from "./state-file";
import { decodeState, emptyState, type Decoded, type Shapes, type State } from "./state-format";

/** A block of the flows, running or disabled. */
export interface FlowBlock {
  readonly id: string;
  readonly kind: string;
  readonly name?: string;
}

export interface Damage {
  readonly fault: (running: readonly FlowBlock[]) => Fault;
  /** Whether this block has lost its state by it. Left out, none has but those in the state's `lost`. */
  readonly costs?: (block: FlowBlock) => boolean;
}

export interface Loaded {
  readonly state: State;
  readonly damage: Damage[];
  readonly fromDraft: boolean;
  /** None of the file could be used, and no copy of it could be made. It must not be written over. */
  readonly onlyCopy: boolean;
}

const isDecoded = (found: Decoded | Text): found is Decoded => "state" in found;

function readFile(file: StateSource, shapes: Shapes): Decoded | Text | undefined {
  try {
    const text = file.read();
    return text === undefined ? undefined : decodeState(text, shapes);
  } catch (error) {
    return { en: `it cannot be read (${detailOf(error)})`, zh: `无法读取（${detailOf(error)}）` };
  }
}

function damageWithin({ state, badEntries, incomplete }: Decoded, path: string, copy: string | undefined): Damage[] {
  const damage: Damage[] = [];
  if (badEntries.size > 0) {
    const fault = (running: readonly FlowBlock[]): Fault => {
      const names = new Map(running.map(({ id, name }) => [id, name]));
      const entries = Array.from(badEntries, ([id, problem]) => ({ id, name: names.get(id), problem }));
      return entriesLost(path, entries, copy);
    };
    damage.push({ fault });
  }
  if (incomplete) damage.push({ fault: () => partLost(path, copy), costs: ({ id }) => !state.blocks.has(id) });
  return damage;
}

/**
 * Takes the newest complete draft, or else the file.
 * @param keepCopy copies a damaged text aside, and gives the copy's path if it could
 */
export function loadState(file: StateSource, shapes: Shapes, keepCopy: (source: string) => string | undefined): Loaded {
  const drafts = file.readDrafts().map(({ path, text }) => ({ path, found: decodeState(text, shapes) }));
  const draft = drafts.find(({ found }) => isDecoded(found));
  const { path, found } = draft ?? { path: file.path, found: readFile(file, shapes) };
  const cutShort: Damage[] = drafts[0] === draft ? [] : [{ fault: () => lastSaveLost(file.path) }];
  if (!found) {
    const damage = file.outdated ? [{ fault: () => missing(path), costs: () => true }] : cutShort;
    return { state: emptyState(), damage, fromDraft: false, onlyCopy: false };
  }
  if (!isDecoded(found)) {
    const copy = keepCopy(path);
    const damage = [{ fault: () => damaged(path, found, copy), costs: () => true }];
    return { state: emptyState(), damage, fromDraft: false, onlyCopy: copy === undefined };
  }
  const copy = found.badEntries.size > 0 || found.incomplete ? keepCopy(path) : undefined;
  const canLatch = ({ kind }: FlowBlock): boolean => shapes.get(kind)?.latched !== undefined;
  const unsaved = file.outdated ? [{ fault: () => outdated(file.path), costs: canLatch }] : cutShort;
  const damage = [...damageWithin(found, file.path, copy), ...unsaved];
  return { state: found.state, damage, fromDraft: draft !== undefined, onlyCopy: false };
}
