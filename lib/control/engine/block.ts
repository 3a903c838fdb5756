// What every block is made of.
import type { Clock } from "../../base/clock";
import { Fault, troubleOf } from "../../base/fault";
import { settingsFault } from "../../base/fields";
import type { Notice } from "../../base/notice";
import { quote, type Text } from "../../base/text";
import type { NewEvent } from "../../events/event";
import { LOST, type BlockStore } from "../../store/block-store";
import type { Output, ReturnedStamp } from "../../tags/output";
import { labelOf } from "../../tags/labels";
import { tagKey, type Scope } from "../../tags/names";
import type { AnyState, State } from "../../tags/states";
import { placed } from "../../tags/stations";
import { sameReading, unknown, type Reading } from "../../tags/reading";
import type { Config } from "../../tags/settings";
import { shownOf, type Tag, type TagTraits, type ValueType } from "../../tags/tag";
import type { AnyTags } from "./any-tags";
import type { BlockDeclaration, Published } from "./declaration";
import type { Read } from "./fields";
import type { BlockHeading } from "./heading";
import { brokenAmong, tagsOf, type Input, type Inputs } from "./inputs";
import type { Pass, Stepper } from "./scheduler";
import type { LeadLag } from "./lead-lag";
import { loopThrough } from "./loops";
import { NO_READING_YET, StateTag } from "./state-tag";
import { Times } from "./times";
import type { ValueReport } from "./value-report";
import type { WallClock } from "./wall-clock";

/** The plain data that a kind of block exchanges with its node. */
export interface BlockTypes {
  readonly settings: unknown;
  readonly command: unknown;
  /** Its present state, for the node's status and the sidebar. */
  readonly report: unknown;
  /** What it has its node send, once each. */
  readonly message: unknown;
  /** Its entry in the stored state. */
  readonly stored: object;
}

/** An event as a block gives it. Its name and its station are added. */
export type BlockEvent = Omit<NewEvent, "id" | "name" | "station" | "stationIds">;

/** What blocks need of the engine. */
export interface BlockHost {
  readonly clock: Clock;
  readonly wallClock: WallClock;
  readonly stored: BlockStore;
  readonly anyTags: Pick<AnyTags, "count">;
  /** Node-RED's longest silence since it last caught up; `Infinity` if it counts as lost. */
  flowsUnheardMs(): number;
  /** Steps these, and whatever their changes concern, before it returns. Inside a pass they join that pass. */
  run(...steppers: Stepper[]): void;
  /** Has the blocks that use this tag stepped. */
  tagChanged(tag: Tag): void;
  /** Whether any block uses this tag. */
  isRead(tag: Tag): boolean;
  /** The block whose result this tag is, or whatever switches this relay. */
  behind(tag: Tag): Stepper | undefined;
  /** The list of this kind's blocks has changed; see `BlockFamily.list`. */
  listChanged(kind: string): void;
  /** Whether several things in the plant have this name. */
  isRepeated(name: string): boolean;
  emit(event: NewEvent): void;
  /** Writes to the log in a node's name. */
  say(id: string, notice: Notice): void;
}

/** Messages wait for their node while a deploy replaces it. */
const MOST_UNSENT = 100;

const blocksIn = (inputs: readonly Input[]): Block[] => tagsOf(inputs).filter((tag) => tag instanceof Block);

function needsOfLoopThrough(block: Block): Input[] | undefined {
  const loop = loopThrough(block, ({ needs }) => blocksIn(needs));
  const isOutside = (input: Input): boolean => !blocksIn([input]).some((other) => loop.has(other));
  return loop.size > 0 ? [...loop].flatMap(({ needs }) => needs.filter(isOutside)) : undefined;
}

/** Something that decides, and is itself a tag. It outlasts its node's deploys. */
export abstract class Block<T extends BlockTypes = BlockTypes> implements Stepper, Tag {
  readonly kind: string;
  type: ValueType;
  published: Published;
  /** Its state tags, by their names' keys. */
  states: ReadonlyMap<string, StateTag> = new Map();
  /** It is part of a loop that its declaration refuses. */
  isLooped = false;
  /** Its node's name or, without one, its id. */
  name: string;
  scope: Scope = { station: { id: "", name: "" }, reach: "plant" };
  inputs: readonly Input[] = [];
  /** The relays that it names as its own. */
  outputs: readonly Output[] = [];
  /** It only holds its `outputs` off, and leaves one to a block that names it outright. */
  givesWay = false;
  /** It passes a demand from one relay to the next, so the "off" of one must go before the "on" of the other. */
  readonly handsOver: boolean = false;
  /** Set if it shares a demand out among the blocks that name it. */
  readonly duty?: LeadLag;
  /** Oldest first. They are taken out for its node. */
  readonly unsent: T["message"][] = [];
  /** As far as they could be read. */
  protected settings: T["settings"];
  /** While this is set, it works on none of its settings, and keeps what it remembers for when they are mended. */
  protected badSettings: Fault | undefined;
  /** Those of its times that tags give. It is set at the first deploy, before anything asks for it. */
  protected times!: Times;
  /** When the timer ends that people would want to see; `Infinity` if none runs. */
  protected timerEndsAt = Infinity;
  /** What it had stored when it last ran. */
  protected readonly atStart: T["stored"] | undefined;
  /** It has stopped running, at a shutdown or because its node is disabled or deleted. */
  protected closed = false;
  /** As of its last step. Blocks may read each other in a ring, so a reading must not ask further. */
  private reading: Reading = NO_READING_YET;
  /** Worked out when it is first needed after a deploy. */
  private knownLoop: { readonly needs: readonly Input[] | undefined } | undefined;

  /** @param afterDamage what it starts from if its entry was lost with a damaged file: its safest state */
  constructor(
    readonly declaration: BlockDeclaration<T["settings"]>,
    readonly id: string,
    protected readonly host: BlockHost,
    settings: T["settings"],
    afterDamage?: T["stored"],
  ) {
    const entry = host.stored.take<T["stored"]>(declaration.name, id);
    this.kind = declaration.name;
    this.published = declaration.publishes(settings);
    this.type = this.published.type;
    this.name = id;
    this.settings = settings;
    this.atStart = entry === LOST ? afterDamage : entry;
  }

  get key(): string {
    return this.id;
  }

  get traits(): TagTraits {
    const { unit, labels } = this.published;
    return { ...(unit && { unit }), ...(labels && { labels }) };
  }

  get origins(): Tag[] {
    return tagsOf(this.restsOn);
  }

  /** Why it is set up wrongly. */
  get fault(): Fault | undefined {
    const { loopFault } = this.declaration;
    return (
      this.badSettings ?? (this.isLooped && loopFault ? new Fault("bad-tag", loopFault) : brokenAmong(this.inputs))
    );
  }

  abstract get report(): T["report"];

  /** At each deploy, before any block binds: says which tags it gives. */
  declare(settings: T["settings"]): void {
    const provide = (state: State): [string, StateTag] => {
      const key = tagKey(state.name);
      const tag = this.states.get(key) ?? new StateTag(`${this.id}/${key}`, state, this.host.tagChanged, this);
      tag.state = state;
      return [key, tag];
    };
    this.published = this.declaration.publishes(settings);
    this.type = this.published.type;
    this.states = new Map(this.declaration.states?.(settings).map(provide));
    // The deploy may have mended it. Blocks in a ring would otherwise keep each other broken.
    if (this.reading.quality === "broken") this.reading = NO_READING_YET;
    for (const tag of this.states.values()) if (tag.read().quality === "broken") tag.publish(NO_READING_YET);
  }

  /** At each deploy. It moves no relay. */
  bind({ settings, problems }: Read<T["settings"]>, inputs: Inputs): void {
    this.settings = settings;
    this.badSettings = problems.length > 0 ? settingsFault(problems) : undefined;
    this.times = new Times(inputs, this.times);
    this.inputs = [...this.findInputs(inputs), ...this.times.inputs];
    this.knownLoop = undefined;
  }

  step(pass: Pass): number {
    this.times.follow(pass.now);
    const wakeAt = this.evaluate(pass);
    this.host.anyTags.count(this, this.countsAs);
    this.store();
    return wakeAt;
  }

  /**
   * The block is stepped right after this, in the same pass.
   * @param sentAt a value ages from then
   * @throws Fault to refuse the command
   */
  obey?(command: T["command"], by: string, pass: Pass, sentAt: number): void;

  /** For a command that is late: the rest of it, if it has anything that can start a relay. */
  withoutStarts?(command: T["command"]): T["command"] | undefined;

  /** Node-RED has just been silent for `patienceMs`. The block is stepped right after this. */
  flowsLost?(): void;

  /** For how long Node-RED may be silent, if not until it counts as lost. */
  get patienceMs(): number {
    return Infinity;
  }

  /** For errors: its name or else its first tag, and where it is. */
  get label(): Text {
    const shown = quote(this.name === this.id ? (this.inputs[0]?.name ?? "") : this.name);
    return placed({ en: shown, zh: ` ${shown}` }, this.scope.station);
  }

  /** The `any/` tags that it can make true. */
  get summedIn(): readonly AnyState[] {
    return this.declaration.summedIn?.(this.settings) ?? [];
  }

  /** Those of `restsOn` without which its tag is unknown. */
  get needs(): readonly Input[] {
    return this.restsOn;
  }

  /** The inputs that can change its tag's value. */
  get restsOn(): readonly Input[] {
    return this.inputs;
  }

  /** What it asks of the devices behind its inputs: which inputs to poll first, and the longest poll period for all. */
  get urgency(): { readonly guarded: readonly Input[]; readonly atMostMs: number } | undefined {
    return undefined;
  }

  /** Resolves when the last command has taken effect, and rejects with a `Fault` if it has not. */
  done(): Promise<void> {
    return Promise.resolve();
  }

  /** Whether a message is only state that has come back unchanged, as from a dashboard switch. */
  isEcho?(stamp: ReturnedStamp): boolean;

  /** The wall clock has been set forward by so much, or back. The block is stepped right after this. */
  clockStepped?(ms: number): void;

  close(): void {
    this.closed = true;
    this.inputs = [];
    this.host.anyTags.count(this, []);
    this.store();
  }

  failed(fault: Fault): void {
    const broken = unknown(fault.text, "broken");
    this.publish(broken);
    for (const tag of this.states.values()) tag.publish(broken);
  }

  read(): Reading {
    return this.reading;
  }

  /** Ties it to the tags that its new settings name, and gives `times` its times. @returns all but those */
  protected abstract findInputs(inputs: Inputs): readonly Input[];

  /** Reads its inputs, acts and publishes. @returns when to step again if nothing changes */
  protected abstract evaluate(pass: Pass): number;

  /** Hands `save` what it remembers. It is called after each step, and when the block closes. */
  protected abstract store(): void;

  /** See `BlockStore.set`. */
  protected save(entry: T["stored"] | undefined, urgentKeys: readonly (keyof T["stored"])[], withinMs?: number): void {
    this.host.stored.set(this.kind, this.id, entry, urgentKeys, withinMs);
  }

  /**
   * Blocks that need each other in a loop could be known only once they are known.
   * @returns the inputs from outside that such a loop needs; undefined if this block is in none
   */
  protected get needsOfLoop(): readonly Input[] | undefined {
    this.knownLoop ??= { needs: needsOfLoopThrough(this) };
    return this.knownLoop.needs;
  }

  /** The `any/` tags that it makes true. It is asked after each step. */
  protected get countsAs(): readonly AnyState[] {
    return [];
  }

  /** While this holds, what has come by message is unknown. */
  protected get isWithoutFlows(): boolean {
    return this.host.flowsUnheardMs() >= this.patienceMs;
  }

  /** Its settings, for whoever goes through them by its declaration. */
  get config(): Config {
    return this.settings as Config;
  }

  /** Spread it last. Node.js 20 is many times slower with an object that begins with a spread and then grows. */
  protected get heading(): BlockHeading {
    const { id, name, scope, fault } = this;
    const timer = Number.isFinite(this.timerEndsAt) && { timerEndsAt: this.host.wallClock.toWall(this.timerEndsAt) };
    const crossed = this.inputs.find((input) => input.crossed?.())?.crossed?.();
    return {
      id,
      name,
      station: { ...scope.station },
      ...(fault && { fault: troubleOf(fault) }),
      ...(crossed && { crossed }),
      ...timer,
    };
  }

  protected valueReport(reason: Text, unit?: string): ValueReport {
    const { value = null, quality } = shownOf(this);
    const label = labelOf(value, this.published.labels);
    return { kind: this.kind, value, quality, reason, ...(unit && { unit }), ...(label && { label }), ...this.heading };
  }

  protected emit(event: BlockEvent): void {
    const { id, name, scope } = this;
    this.host.emit({ id, name, station: scope.station.name, stationIds: [scope.station.id], ...event });
  }

  protected publish(reading: Reading): void {
    const changed = !sameReading(reading, this.reading);
    this.reading = reading;
    if (changed) this.host.tagChanged(this);
  }

  protected publishState({ name }: Pick<State, "name">, reading: Reading): void {
    this.states.get(tagKey(name))?.publish(reading);
  }

  /** Like `publish`, but a block that is set up wrongly says so in place of its result. */
  protected publishUnlessFaulty(result: Reading): void {
    const { fault } = this;
    this.publish(fault ? unknown(fault.text, "broken") : result);
  }

  protected send(message: T["message"]): void {
    this.unsent.push(message);
    if (this.unsent.length > MOST_UNSENT) this.unsent.shift();
  }
}
