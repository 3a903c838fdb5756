import { isDeepStrictEqual } from "node:util";
import type { Clock } from "../base/clock";
import type { Fault } from "../base/fault";
import { Signal } from "../base/signal";
import { LOST, type BlockStore, type ClockStore } from "./block-store";
import { entriesLost, notSavedReadOnly, savedInReserve, unsaved } from "./faults";
import { loadState, type Damage, type FlowBlock } from "./load-state";
import { roomFor } from "./reserve";
import { Saver } from "./saver";
import { StateFile, type StateSource } from "./state-file";
import { badField, emptyState, encodeState, type Entry, type Shapes } from "./state-format";
import { writerThread, type Writer } from "./writer-thread";

export interface StatePaths {
  /** The file of the flows that are to run. */
  readonly own: string;
  /** The file of flows that are in no project. A project that has no file yet starts from it. */
  readonly common: string;
  /** The files may be read, but nothing may be written. */
  readonly readOnly?: boolean;
  /** The files may lack a latch, though no mark beside them says so. */
  readonly outdated?: boolean;
}

/** The kind of a module's entry. It has no shape, since its driver checks it against the module. */
const MODULE = "module";

/** What blocks, and the drivers of modules, remember across a restart. */
export class StoredState implements BlockStore, ClockStore {
  /** `unsaved` has changed. */
  readonly changed = new Signal();
  /** Something for the log, which has not stopped a save. */
  readonly warned = new Signal<Fault>();
  /** Why the file is not up to date. */
  unsaved: Fault | undefined;
  /** What was wrong with the file when it was read, until `takeDamage`. */
  private damage: Damage[] = [];
  private state = emptyState();
  private path: string | undefined;
  private readonly readOnly: boolean;
  /** Writes the file. Where nothing may be written there is none, and `refusal` says why. */
  private saver: Saver | undefined;
  private refusal: Fault | undefined;
  /** Whether the refusal concerns anybody yet. */
  private refused = false;
  /** The most blocks that have run together. */
  private blockCount = 0;
  private believesClock = false;

  /** @param paths undefined where there is no place for a file */
  constructor(
    private readonly clock: Clock,
    private readonly shapes: Shapes,
    paths: StatePaths | undefined,
    private readonly writer: Writer = writerThread,
    private readonly open = (path: string, outdated?: boolean): StateSource => new StateFile(path, outdated),
  ) {
    this.readOnly = paths?.readOnly === true;
    if (!paths) {
      this.refusal = unsaved(undefined, "userDir");
      return;
    }
    const own = this.open(paths.own, paths.outdated);
    const source = own.exists ? own : this.open(paths.common, paths.outdated);
    this.writeTo(paths.own);
    const fromDraft = this.load(source);
    if (fromDraft || (source.path !== paths.own && source.exists)) this.noteChange(true);
  }

  get savedAt(): number | undefined {
    return this.state.savedAt;
  }

  believeClock(): void {
    this.believesClock = true;
  }

  saveSoon(): void {
    if (this.saver && this.blockCount > 0) this.noteChange(false, 0);
  }

  /**
   * Goes on with another project's file. A project that has none yet starts from the present state.
   * @param shared whether both projects have this node. Its latch then comes along.
   */
  moveTo(path: string, shared: (id: string) => boolean): void {
    if (path === this.path) return;
    const before = this.state;
    const file = this.open(path);
    this.saver?.close();
    this.writeTo(path);
    if (file.exists) {
      this.load(file);
      for (const [id, entry] of before.blocks) {
        if (entry.latched && shared(id) && !this.state.blocks.get(id)?.latched) this.state.blocks.set(id, entry);
      }
    }
    this.noteChange(true);
  }

  /**
   * Call it before blocks are made. Those that have lost their state start latched when they next run, also after
   * another restart.
   * @param inFlows the blocks that the flows hold, disabled ones included
   * @returns what was wrong with the file, once
   */
  takeDamage(running: readonly FlowBlock[], inFlows: () => readonly FlowBlock[] = () => []): Fault[] {
    const damage = [...this.damage.splice(0), ...this.unknownKindsAmong(running)];
    if (damage.length === 0) return [];
    for (const block of [...running, ...inFlows()]) {
      if (damage.some(({ costs }) => costs?.(block))) this.state.lost.add(block.id);
    }
    this.noteChange(true);
    return damage.map(({ fault }) => fault(running));
  }

  /** Has the next save make room for the entries of so many blocks, before any of them has something to store. */
  reserveFor(blockCount: number): void {
    if (!this.saver || !this.path || blockCount <= this.blockCount) return;
    this.blockCount = blockCount;
    const room = roomFor(encodeState(this.state), blockCount);
    if (this.open(this.path).reserveBytes < room) this.noteChange(false, 0);
  }

  /** What a block starts from. `LOST` is given only once, since the block then stores a state of its own. */
  take<T>(kind: string, id: string): T | typeof LOST | undefined {
    // The user should hear of this setting before there is a latch to lose.
    this.refused ||= this.readOnly;
    // Starting the thread takes longer than a trip may wait, so it is not left to the first trip.
    if (this.saver) this.writer.start();
    const lost = this.state.lost.delete(id);
    if (lost) {
      this.state.blocks.delete(id);
      this.noteChange(true);
      return LOST;
    }
    const entry = this.state.blocks.get(id);
    return entry?.kind === kind ? (entry as T) : undefined;
  }

  set<T extends object>(
    kind: string,
    id: string,
    fields: T | undefined,
    urgentKeys: readonly (keyof T)[],
    withinMs = Infinity,
  ): void {
    const old = this.state.blocks.get(id);
    const entry = fields && ({ kind, ...fields } as Entry);
    if (old && entry ? Object.keys(entry).every((key) => isDeepStrictEqual(old[key], entry[key])) : old === entry)
      return;
    if (entry) this.state.blocks.set(id, entry);
    else this.state.blocks.delete(id);
    // Having no entry means the same as having one whose flags are all false, and whose texts are empty.
    const differs = (key: string): boolean => (old?.[key] || false) !== (entry?.[key] || false);
    this.noteChange(
      urgentKeys.some((key) => differs(String(key))),
      withinMs,
    );
  }

  /** What has been found out about a module. Nothing in it has been checked, since the module can show it again. */
  recall(key: string): Readonly<Record<string, unknown>> | undefined {
    const entry = this.state.blocks.get(key);
    return entry?.kind === MODULE ? entry : undefined;
  }

  /** Losing this costs only time on the wire, so it raises no complaint and never writes over signs of damage. */
  remember(key: string, facts: object | undefined): void {
    if (!facts && !this.state.blocks.has(key)) return;
    if (facts) this.state.blocks.set(key, { kind: MODULE, ...facts });
    else this.state.blocks.delete(key);
    if (this.damage.length > 0) return;
    this.saver?.noteChange(false);
    this.saver?.save();
  }

  async saved(): Promise<void> {
    const { saver, path } = this;
    if (!saver) throw this.refusal ?? unsaved(path, "userDir");
    const error = await saver.saved();
    if (error !== undefined) throw unsaved(path, error);
  }

  forget(isDeleted: (id: string) => boolean): void {
    for (const part of [this.state.blocks, this.state.lost]) {
      for (const id of [...part.keys()].filter(isDeleted)) {
        part.delete(id);
        this.noteChange(true);
      }
    }
  }

  /** Writes the changes that are due, if there are any. It returns within 20 ms, whatever the disk does. */
  save(): void {
    if (this.saver) this.saver.save();
    else if (this.refused) this.report(this.refusal);
  }

  /** For a shutdown: writes the changes that were put off, too. See `Saver.flush`. */
  flush(): void {
    this.saver?.flush();
  }

  /** The signs of damage must stay on the disk until `takeDamage`, in case there is another restart before it. */
  private noteChange(urgent: boolean, withinMs = Infinity): void {
    if (this.damage.length > 0) return;
    if (this.saver) this.saver.noteChange(urgent, withinMs);
    else this.refused = true;
  }

  private writeTo(path: string): void {
    this.path = path;
    if (this.readOnly) return this.refuse(notSavedReadOnly());
    this.saver = new Saver({
      clock: this.clock,
      writer: this.writer,
      path,
      text: () => this.textToSave(),
      report: (error) => this.report(error === undefined ? undefined : unsaved(path, error)),
      blocks: () => this.blockCount,
      diverted: (why) => this.warned.emit(savedInReserve(path, why)),
    });
  }

  private textToSave(): string {
    if (this.believesClock) this.state.savedAt = this.clock.wall();
    return encodeState(this.state);
  }

  private refuse(why: Fault): void {
    this.saver = undefined;
    this.refusal = why;
  }

  /** @returns whether the state came from a draft */
  private load(file: StateSource): boolean {
    const { state, damage, fromDraft, onlyCopy } = loadState(file, this.shapes, (source) =>
      this.keepCopy(file, source),
    );
    this.state = state;
    this.damage = damage;
    if (onlyCopy && this.saver) this.refuse(unsaved(this.path, "state-damaged"));
    return fromDraft;
  }

  private keepCopy(file: StateSource, source = file.path): string | undefined {
    return this.readOnly ? undefined : file.keepCopy(source, `damaged-${this.clock.wall()}`);
  }

  /** An entry of an unknown kind, under the id of a running block, may be that block's latch with a damaged name. */
  private unknownKindsAmong(running: readonly FlowBlock[]): Damage[] {
    const entries = running.flatMap(({ id, name }) => {
      const kind = this.state.blocks.get(id)?.kind;
      return kind === undefined || this.shapes.has(kind) ? [] : { id, name, problem: badField("kind", kind) };
    });
    if (entries.length === 0) return [];
    const copy = this.path && this.keepCopy(this.open(this.path));
    const ids = new Set(entries.map(({ id }) => id));
    return [{ fault: () => entriesLost(this.path, entries, copy), costs: ({ id }) => ids.has(id) }];
  }

  private report(fault: Fault | undefined): void {
    const news = fault?.message !== this.unsaved?.message;
    this.unsaved = fault;
    if (news) this.changed.emit();
  }
}
