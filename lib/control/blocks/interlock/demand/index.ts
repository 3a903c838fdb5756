// An interlock's first part: whether somebody wants its relay on.
import type { Clock } from "../../../../base/clock";
import { Fault } from "../../../../base/fault";
import type { Text } from "../../../../base/text";
import type { Input, Inputs } from "../../../engine/inputs";
import type { Pass } from "../../../engine/scheduler";
import type { LeadLag, DutyMember } from "../../../engine/lead-lag";
import type { Check } from "../conditions";
import { isMomentary, type InterlockSettings, type Mode } from "../settings";
import { PressDemand } from "./by-press";
import { TagDemand } from "./by-tag";
import { ModeSwitch, type StoredMode } from "./mode";
import { DemandSource, type StoredDemand } from "./source";

export type StoredDemandAndMode = StoredDemand & StoredMode;

/** The mode, and the source that counts in Auto. */
export class Demand {
  readonly switch: ModeSwitch;
  private source: DemandSource | undefined;
  private lastMode: Mode | undefined;

  constructor(
    private readonly member: DutyMember,
    private readonly clock: Clock,
    private readonly atStart: StoredDemandAndMode | undefined,
  ) {
    this.switch = new ModeSwitch(atStart);
  }

  get mode(): Mode {
    return this.switch.mode;
  }

  get stands(): boolean {
    return this.mode === "hand" ? !this.switch.handStopped : this.mode === "auto" && this.auto.stands;
  }

  /** Somebody has switched the relay off, and the demand must be given anew. */
  get stopped(): boolean {
    return this.mode === "hand" ? this.switch.handStopped : this.mode === "auto" && this.auto.stopped;
  }

  get because(): readonly Text[] | undefined {
    return this.auto.because;
  }

  get inputs(): Input[] {
    return [...this.auto.inputs, ...this.switch.inputs];
  }

  /** The tag that gives it, if one does. */
  get tag(): string | undefined {
    return this.source instanceof TagDemand ? this.source.inputs[0]?.name : undefined;
  }

  get duty(): LeadLag | undefined {
    return this.source instanceof TagDemand ? this.source.duty : undefined;
  }

  get press(): PressDemand | undefined {
    return this.source instanceof PressDemand ? this.source : undefined;
  }

  get letsPulseFinish(): boolean {
    return this.mode === "auto" && this.auto.letsPulseFinish;
  }

  get stored(): StoredDemandAndMode {
    return { ...this.auto.stored, ...this.switch.stored };
  }

  /**
   * A demand is meant for the source that gave it, so another kind of source starts without one.
   * @param inputs undefined while the interlock's settings are bad
   */
  bind(settings: InterlockSettings, inputs: Inputs | undefined): void {
    const kind = settings.demandTag ? TagDemand : isMomentary(settings) ? PressDemand : DemandSource;
    if (this.source?.constructor !== kind) {
      const stored = this.source ? undefined : this.atStart;
      this.source =
        kind === TagDemand
          ? new TagDemand(this.member, stored)
          : kind === PressDemand
            ? new PressDemand(this.clock)
            : new DemandSource();
    }
    this.auto.bind?.(settings, inputs);
    this.switch.bind(settings, inputs);
  }

  /** @returns the mode before, if it has changed since the last step */
  follow(pass: Pass, onSince: number): Mode | undefined {
    this.switch.follow();
    const before = this.lastMode;
    this.lastMode = this.mode;
    if (before !== this.mode) this.press?.stop();
    this.auto.follow?.(pass, onSince);
    if (this.mode !== "auto") this.press?.stop();
    return before === this.mode ? undefined : before;
  }

  /** Hand runs without the demand's tag, but not against a stop button. */
  checks(): Check[] {
    return [...(this.mode === "auto" || this.press ? this.auto.checks() : []), ...this.switch.checks()];
  }

  /** A true or false message. */
  ask(on: boolean): void {
    if (this.auto.ask(on)) this.stop();
  }

  /** `msg.start`. @throws Fault `blocked` unless it is in Auto */
  start(): void {
    if (this.mode === "auto") return this.press?.press();
    throw new Fault("blocked", {
      en: "The interlock is not in Auto, so it was not started. Choose Auto first.",
      zh: "联锁不在自动模式，因此未启动。请先选择自动。",
    });
  }

  /** `msg.mode`. Choosing Auto, also again, lifts somebody's "off". */
  choose(mode: Mode): void {
    this.switch.choose(mode);
    if (mode === "auto") this.auto.stopped = false;
  }

  /** Somebody's "off", or the end of a pulse. */
  stop(): void {
    this.auto.stop();
    this.switch.handStopped ||= this.mode === "hand";
  }

  /** An "on" could not be carried out. What a message asked for is dropped, and what a tag asks for stands. */
  fail(): void {
    this.auto.fail();
    this.switch.handStopped ||= this.mode === "hand" && this.switch.inputs.length === 0;
  }

  /** After each decision. A press that has not started the relay, or no longer runs it, is over. */
  decided(running: boolean): void {
    if (running) return;
    this.press?.stop();
    const stopButton = this.press?.checks()[0];
    if (stopButton?.result === "fails") this.stop();
  }

  private get auto(): DemandSource {
    return (this.source ??= new DemandSource());
  }
}
