import { deferred } from "../../base/deferred";
import { asFault, type Fault } from "../../base/fault";
import type { HeldOutput, OutputOwner, Dropout } from "../../tags/output";
import type { Relay, RelayRunner } from "./relay";
import {
  isInForce,
  isSurelyOff,
  staysOn,
  wasCalledOff,
  writeOf,
  type Hold,
  type Holder,
  type RelayInput,
} from "./relay-state";

/** A relay that has been on stays off for this long at least. */
const REST_MS = 250;

/** An owner's view of its relay's machine, and its way to give inputs to it. It decides nothing. */
export class HeldRelay implements HeldOutput, Holder {
  /** Resolved when the machine has ended the hold. */
  readonly ended = deferred();
  private writing: Promise<Fault | undefined> | undefined;
  /** All that the owner could read when it was last told. */
  private told: readonly unknown[] = [];

  constructor(
    readonly output: Relay,
    readonly owner: OutputOwner,
    private readonly runner: RelayRunner,
  ) {}

  get on(): boolean | undefined {
    return this.output.state.on;
  }

  get staysOn(): boolean {
    return staysOn(this.output.state);
  }

  get onSince(): number | undefined {
    return writeOf(this.output.state, this.hold?.start)?.stage === "sent" ? Infinity : this.hold?.confirmedAt;
  }

  get offSince(): number {
    const { hold, output } = this;
    return hold && !hold.mayHaveRun && isSurelyOff(output.state, output) ? hold.seenOffAt : Infinity;
  }

  get mayHaveRun(): boolean {
    return this.hold?.mayHaveRun === true;
  }

  get stoppedAt(): number {
    return this.hold?.stoppedAt ?? -Infinity;
  }

  get restsUntil(): number {
    return Math.max(this.hold?.pausedUntil ?? -Infinity, this.stoppedAt + REST_MS);
  }

  get dropout(): Dropout | undefined {
    const stage = this.hold?.stage;
    return stage === "failed" || stage === "called-off" || stage === "dropped" ? stage : undefined;
  }

  get mayPulse(): boolean {
    return this.output.mayPulse;
  }

  get pulseMs(): number {
    return this.output.pulseMs;
  }

  /** The owner has not released the relay. */
  get isInForce(): boolean {
    return this.hold !== undefined && isInForce(this.hold);
  }

  switchOn(): void {
    this.give({ type: "switch-on", holder: this });
  }

  switchOff(urgent: boolean, evenUnread: boolean): void {
    this.give({ type: "switch-off", holder: this, urgent, evenUnread });
  }

  written(): Promise<Fault | undefined> {
    return this.writing ?? Promise.resolve(undefined);
  }

  release(): Promise<void> {
    this.give({ type: "release", holder: this });
    if (!this.output.gone) this.runner.module.ownersChanged();
    return this.ended.promise;
  }

  /** The machine has begun a write for this owner. */
  follow(result: Promise<void>): void {
    const writing: Promise<Fault | undefined> = result
      .then(() => undefined, asFault)
      .then((fault) => {
        if (this.writing === writing) this.writing = undefined;
        return fault && wasCalledOff(fault) ? undefined : fault;
      });
    this.writing = writing;
  }

  /** Records what the owner can read now. @returns whether that differs from the last record */
  recordView(): boolean {
    const { output, told } = this;
    this.told = [
      this.on,
      this.staysOn,
      this.onSince,
      this.offSince,
      this.stoppedAt,
      this.restsUntil,
      this.dropout,
      this.mayPulse,
      this.pulseMs,
      output.gone,
      output.outage?.message,
      output.hazard?.message,
    ];
    return this.told.some((value, index) => value !== told[index]);
  }

  private get hold(): Hold | undefined {
    return this.output.state.holds.find(({ holder }) => holder === this);
  }

  private give(input: RelayInput): void {
    this.runner.feed(this.output, input);
    this.runner.commit();
  }
}
