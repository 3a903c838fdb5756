import type { Reading, TagValue } from "../../../../tags/reading";
import { DEMANDS, NUMBERS } from "../../../../tags/tag";
import { Block } from "../../../engine/block";
import { given, type Inputs } from "../../../engine/inputs";
import { sentenceOf } from "../../../engine/reasons";
import type { LeadLag, DutyMember } from "../../../engine/lead-lag";
import { checkKnown, type Check } from "../conditions";
import type { InterlockSettings, Thresholds } from "../settings";
import { DemandSource, type StoredDemand } from "./source";

/** A true-or-false tag is a number that starts at 1 and stops at 0. */
const SWITCH: Thresholds = { startAt: 0.5, stopAt: 0 };

/** A demand by a true-or-false tag, by thresholds on a number, or by a duty. */
export class TagDemand extends DemandSource {
  /** The duty that its tag is, if it is one. */
  duty: LeadLag | undefined;
  /** The tag was true, or beyond the start threshold, when it was last known. */
  private calling: boolean | undefined;
  private thresholds: Thresholds | undefined;

  constructor(
    private readonly member: DutyMember,
    stored: StoredDemand | undefined,
  ) {
    super();
    this.asked = stored?.demand === true;
    this.stopped = stored?.stopped === true;
  }

  /** A button that is let go does not end a pulse. A stop threshold does. */
  override get letsPulseFinish(): boolean {
    return !this.thresholds;
  }

  /** A tag says its demand again after a restart, except between two thresholds. */
  override get stored(): StoredDemand {
    return { demand: this.stopped || (this.thresholds !== undefined && this.asked), stopped: this.stopped };
  }

  override bind({ demandTag, thresholds }: InterlockSettings, inputs: Inputs | undefined): void {
    this.thresholds = thresholds;
    this.inputs = given(inputs?.get(demandTag, thresholds ? NUMBERS : DEMANDS));
    const [tag, other] = this.inputs[0]?.tags ?? [];
    this.duty = tag instanceof Block && !other && !thresholds ? tag.duty : undefined;
  }

  /** A closure that only the pulse bit saw demands nothing. */
  override follow(): void {
    const reading = this.read();
    if (!reading || reading.why || reading.fleeting) return;
    this.because = reading.because ?? this.ownReason(reading.value);
    if (reading.byPulse) {
      // It may end a demand. It makes none, and lifts no stop.
      this.asked &&= reading.value === true;
      return;
    }
    if (!this.duty) return this.followValue(reading.value);
    this.asked = reading.value === true;
    if (this.duty.atRest) this.stopped = false;
  }

  /** An unknown demand trips like a condition. */
  override checks(): Check[] {
    return this.inputs.map((input) => checkKnown({ name: input.name, read: () => this.read() ?? input.read() }, "run"));
  }

  /** False is a stop, and true lifts that stop. */
  override ask(on: boolean): boolean {
    if (on) this.stopped = false;
    return !on;
  }

  /** A duty takes the demand from a member that is stopped, and the stop must outlast that. */
  override stop(): void {
    this.stopped ||= this.asked;
  }

  /** A tag's demand is its present value, so it stands, and the relay is tried again. */
  override fail(): void {
    return undefined;
  }

  private read(): Reading | undefined {
    const reading = this.inputs[0]?.read();
    if (!this.duty || reading?.why) return reading;
    return this.duty.demandOf(this.member);
  }

  private ownReason(value: TagValue): DemandSource["because"] {
    const tag = this.inputs[0]?.name ?? "";
    if (!this.thresholds)
      return [sentenceOf({ tag, words: value ? { en: "is true", zh: "为真" } : { en: "is false", zh: "为假" } })];
    const { startAt } = this.thresholds;
    return [sentenceOf({ tag, words: { en: `has not passed ${startAt}`, zh: `未越过 ${startAt}` } })];
  }

  /** Between the thresholds the demand stays as it is. Crossing the start threshold anew lifts a stop. */
  private followValue(value: TagValue): void {
    const { startAt, stopAt } = this.thresholds ?? SWITCH;
    const sign = Math.sign(startAt - stopAt);
    const calling = sign * Number(value) > sign * startAt;
    if (calling && this.calling === false) this.stopped = false;
    if (calling) this.asked = true;
    else if (sign * Number(value) <= sign * stopAt) this.set(false);
    this.calling = calling;
  }
}
