// What every block is made of.
import type { Clock } from "../../base/clock";
import { troubleOf, type Fault } from "../../base/fault";
import type { Notice } from "../../base/notice";
import { quote, type Text } from "../../base/text";
import type { NewEvent } from "../../events/event";
import type { BlockStore } from "../../store/block-store";
import type { Output, ReturnedStamp } from "../../tags/output";
import type { Scope } from "../../tags/names";
import { placed } from "../../tags/stations";
import { sameReading, unknown, type Reading } from "../../tags/reading";
import type { Tag, TagTraits, ValueType } from "../../tags/tag";
import type { Read } from "./fields";
import type { BlockHeading } from "./heading";
import type { Input, Inputs } from "./inputs";
import type { Pass, Stepper } from "./scheduler";
import type { LeadLag } from "./lead-lag";
import type { ValueReport } from "./value-report";

/** The plain data that a kind of block exchanges with its node. */
export interface BlockTypes {
  readonly settings: unknown;
  readonly command: unknown;
  /** Its present state, for the node's status and the sidebar. */
  readonly report: unknown;
  /** What it has its node send, once each. */
  readonly message: unknown;
}

/** What blocks need of the engine. */
export interface BlockHost {
  readonly clock: Clock;
  readonly stored: BlockStore;
  /** Steps these, and whatever their changes concern, before it returns. Inside a pass they join that pass. */
  run(...steppers: Stepper[]): void;
  /** Has the blocks that use this tag stepped. */
  tagChanged(tag: Tag): void;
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

const NO_READING_YET = unknown({ en: "It has no reading yet.", zh: "尚无读数。" }, "waiting");

/** Something that decides, and is itself a tag. It outlasts its node's deploys. */
export abstract class Block<T extends BlockTypes = BlockTypes> implements Stepper, Tag {
  /** Its node's name or, without one, its id. */
  name: string;
  scope: Scope = { station: { id: "", name: "" }, reach: "plant" };
  inputs: readonly Input[] = [];
  /** The relays that it names as its own. */
  outputs: readonly Output[] = [];
  /** It only holds its `outputs` off, and leaves one to a block that names it outright. */
  givesWay = false;
  /** Set if it shares a demand out among the blocks that name it. */
  readonly duty?: LeadLag;
  /** Oldest first. They are taken out for its node. */
  readonly unsent: T["message"][] = [];
  /** As of its last step. Blocks may read each other in a ring, so a reading must not ask further. */
  private reading: Reading = NO_READING_YET;

  constructor(
    readonly kind: string,
    public type: ValueType,
    readonly id: string,
    protected readonly host: BlockHost,
  ) {
    this.name = id;
  }

  get key(): string {
    return this.id;
  }

  get traits(): TagTraits {
    return {};
  }

  /** Why it is set up wrongly. */
  abstract get fault(): Fault | undefined;

  abstract get report(): T["report"];

  /** At each deploy, before any block is bound. It sets what others look at as they bind, which is `type`. */
  prepare?(settings: T["settings"]): void;

  /** At each deploy. It sets `inputs` and `outputs`, and moves no relay. */
  abstract bind(read: Read<T["settings"]>, inputs: Inputs): void;

  abstract step(pass: Pass): number;

  /**
   * The block is stepped right after this, in the same pass.
   * @throws Fault to refuse the command
   */
  obey?(command: T["command"], by: string, pass: Pass): void;

  /** For errors: its name or else its first tag, and where it is. */
  get label(): Text {
    const shown = quote(this.name === this.id ? (this.inputs[0]?.name ?? "") : this.name);
    return placed({ en: shown, zh: ` ${shown}` }, this.scope.station);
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

  /** Its node is gone for good. */
  close(): void {
    this.inputs = [];
  }

  failed(fault: Fault): void {
    this.publish(unknown(fault.text, "broken"));
  }

  read(): Reading {
    return this.reading;
  }

  protected get heading(): BlockHeading {
    const { id, name, scope, fault } = this;
    return { id, name, station: { ...scope.station }, ...(fault && { fault: troubleOf(fault) }) };
  }

  protected valueReport(reason: Text, unit?: string): ValueReport {
    const { value = null, quality } = this.reading;
    return { ...this.heading, kind: this.kind, value, quality, reason, ...(unit && { unit }) };
  }

  protected emit(event: Omit<NewEvent, "id" | "name" | "station" | "stationIds">): void {
    const { id, name, scope } = this;
    this.host.emit({ ...event, id, name, station: scope.station.name, stationIds: [scope.station.id] });
  }

  protected publish(reading: Reading): void {
    const changed = !sameReading(reading, this.reading);
    this.reading = reading;
    if (changed) this.host.tagChanged(this);
  }

  protected send(message: T["message"]): void {
    this.unsent.push(message);
    if (this.unsent.length > MOST_UNSENT) this.unsent.shift();
  }
}
