import type { Fault } from "../../../base/fault";
import { settingsFault } from "../../../base/fields";
import { joinTexts } from "../../../base/text";
import { LOST } from "../../../store/block-store";
import type { HeldOutput, OutputOwner, ReturnedStamp } from "../../../tags/output";
import { RELAYS, SWITCHES } from "../../../tags/tag";
import { Block, type BlockHost } from "../../engine/block";
import { Button } from "../../engine/button";
import type { Read } from "../../engine/fields";
import { brokenAmong, given, type Input, type Inputs } from "../../engine/inputs";
import type { Pass } from "../../engine/scheduler";
import type { DutyMember, Availability } from "../../engine/lead-lag";
import { checkKnown, InterlockConditions, trips, type Check } from "./conditions";
import { Demand } from "./demand";
import type { Group, Member } from "./group";
import { InterlockLogic, type Situation } from "./logic";
import { InterlockOutput } from "./output";
import { AT_ONCE_MS, comesFrom } from "./own-loop";
import {
  causesOfOff,
  MODE_WORDS,
  phaseOf,
  phaseText,
  reportOf,
  stopNotice,
  type Facts,
  type InterlockReport,
} from "./report";
import type { InterlockSettings, Mode } from "./settings";
import { startTime, type GroupWait } from "./start-time";
import { AFTER_DAMAGE, DECISIVE, type StoredInterlock } from "./stored";
import { bypassEvent, claimed, noLongerAllowed, notStarted } from "./texts";
import { onceAmbiguous, WAS_AMBIGUOUS } from "./upgrade";

export interface InterlockCommand {
  readonly demand?: boolean;
  readonly reset?: boolean;
  readonly start?: boolean;
  readonly mode?: Mode;
  /** An `ms` of 0 ends it. */
  readonly bypass?: { readonly tag: string; readonly ms: number };
}

export interface InterlockTypes {
  readonly settings: InterlockSettings;
  readonly command: InterlockCommand;
  readonly report: InterlockReport;
  readonly message: never;
}

/** Ties a demand, conditions and an output together. What they add up to is decided in `logic.ts`. */
export class Interlock extends Block<InterlockTypes> implements OutputOwner, Member, DutyMember {
  availability: Availability = "waiting";
  group: Group | undefined;
  private readonly logic: InterlockLogic;
  private readonly demand: Demand;
  private readonly conditions: InterlockConditions;
  // These two are set by `bind`, and by the first step, before anything asks for them.
  private relays!: InterlockOutput;
  private facts!: Facts;
  private resetButton = new Button();
  private badSettings: Fault | undefined;
  /** Another block names its relay too. */
  private clash: Fault | undefined;
  /** The relay stays on until its pulse time is over, though the demand ends. */
  private finishesPulse = false;
  /** The last command was `msg.start`. */
  private startAsked = false;
  private resetIn: Pass | undefined;
  /** Who gave the last command, until the next event has named them. */
  private actor: string | undefined;
  private namesChecked: true | undefined;
  private phase: string | undefined;

  constructor(
    id: string,
    host: BlockHost,
    private settings: InterlockSettings,
  ) {
    super("interlock", "boolean", id, host);
    const entry = host.stored.take<StoredInterlock>(this.kind, id);
    const stored = entry === LOST ? AFTER_DAMAGE : entry;
    this.logic = new InterlockLogic(
      stored?.latched ? { by: stored.latchedBy, rootCause: stored.blame } : undefined,
      stored?.firstOut,
    );
    this.namesChecked = stored?.namesChecked;
    this.demand = new Demand(this, host.clock, stored);
    this.conditions = new InterlockConditions(host.clock, stored?.held);
  }

  get running(): boolean {
    return this.logic.running;
  }

  get offSince(): number | undefined {
    return this.relays.offSince;
  }

  get stoppedAt(): number {
    return this.relays.relay?.stoppedAt ?? -Infinity;
  }

  /** With bad settings it stays in its group, which must wait until its relay is off. */
  get groupName(): string {
    return (this.badSettings && this.group?.name) ?? this.settings.group;
  }

  get fault(): Fault | undefined {
    return this.badSettings ?? brokenAmong(this.inputs) ?? this.clash ?? this.relays.hazard;
  }

  get report(): InterlockReport {
    const { name: output, tags } = this.relays.input;
    const { feedbackKeys, bypassable, bypassesLeft: bypasses } = this.conditions;
    const relay = { output, relayKey: tags.length === 1 ? tags[0]?.key : undefined };
    const { press, duty, stopped } = this.demand;
    const demand = {
      takesMode: this.settings.modes,
      momentary: press !== undefined,
      dutyKey: duty?.key,
      switchedOff: stopped && !this.relays.relay?.mayPulse,
    };
    return reportOf({ ...this.heading, ...relay, ...demand, feedbackKeys, bypassable, bypasses }, this.facts);
  }

  override get restsOn(): readonly Input[] {
    return [this.relays.input];
  }

  override get urgency(): Block["urgency"] {
    return { guarded: [...this.conditions.inputs, ...this.demand.inputs], atMostMs: this.settings.reactMs };
  }

  /** Of faulty settings only the output counts, so that it can be held off. */
  bind({ settings, problems }: Read<InterlockSettings>, inputs: Inputs): void {
    this.settings = settings;
    const { output, conditions, resetTag } = settings;
    const sound = problems.length === 0;
    this.badSettings = sound ? undefined : settingsFault(problems);
    this.demand.bind(settings, sound ? inputs : undefined);
    this.conditions.bind(sound ? conditions : [], inputs);
    this.resetButton = new Button(sound ? inputs.optional(resetTag, SWITCHES) : undefined);
    const relay = inputs.get(output, RELAYS);
    this.relays ??= new InterlockOutput(relay, this);
    const marked = inputs.relaysBehindMark(relay);
    // Its input stays broken, so these relays are only ever held off.
    this.relays.input = marked ? { ...relay, tags: marked } : relay;
    this.givesWay = marked !== undefined;
    this.inputs = given(this.relays.input, ...this.conditions.inputs, ...this.demand.inputs, this.resetButton.input);
    this.outputs = this.relays.wanted;
  }

  /** Switches off and lets go of the relays that it no longer names. A demand by message was meant for those. */
  releaseRelays(): void {
    for (const off of this.relays.release(this.outputs)) {
      this.group?.waitFor(this, off);
      this.logic.running = false;
      this.logic.enforcing = false;
      this.demand.fail();
    }
  }

  takeRelays(clash: Fault | undefined): void {
    this.clash = clash;
    this.relays.take(this.outputs);
    this.demand.duty?.join(this);
    const by = this.settings.reachLeftOut && !this.namesChecked ? onceAmbiguous(this.inputs, this.host) : undefined;
    if (by === undefined) return;
    this.namesChecked = true;
    // One that has been stepped before is running already, and is not started by this deploy.
    if (!this.facts) this.logic.setLatch({ by, rootCause: WAS_AMBIGUOUS });
  }

  override close(): void {
    this.outputs = [];
    this.releaseRelays();
    super.close();
  }

  /** @throws Fault for a start that could only take effect at some unknown time */
  override obey({ demand: on, reset, start, mode, bypass }: InterlockCommand, by: string, pass: Pass): void {
    const { demand } = this;
    const starts = on || start || mode === "hand";
    const refusal = starts
      ? (this.fault ?? (demand.stands ? undefined : this.relays.outage))
      : (reset || bypass) && this.badSettings;
    if (refusal) throw refusal;
    this.actor = by;
    if (bypass) this.bypass(bypass.tag, bypass.ms, by);
    if (reset) this.resetIn = pass;
    if (mode) demand.choose(mode);
    if (mode) this.followDemand(pass);
    if (start) demand.start();
    if (on !== undefined) demand.ask(on);
    this.startAsked = start === true;
    if (on !== false) return;
    this.finishesPulse = false;
    // It ends a press or a Hand as the stop button does, at once. A demand ends only after the shortest time on.
    if (demand.press || (demand.mode === "hand" && demand.stopped)) this.logic.running = false;
    if (!this.logic.enforcing) this.relays.obey("off");
  }

  /** A command that fails leaves no demand standing. One whose demand still stands will be tried again, and has not failed. */
  override async done(): Promise<void> {
    if (this.startAsked && !this.demand.stands) throw notStarted(this.report.cause);
    const fault = await this.relays.relay?.written();
    if (fault && !this.demand.stands) throw fault;
  }

  step(pass: Pass): number {
    const { logic, demand, conditions, settings, fault } = this;
    const { relay, input } = this.relays;
    const { now } = pass;
    const wasRunning = logic.running;
    const dropout = relay?.dropout;
    if (wasRunning && relay && dropout) this.sufferDropout(relay, now);
    this.followDemand(pass);
    conditions.follow();
    for (const tag of conditions.endBypasses()) this.emit(bypassEvent(tag, 0, this.actor ?? this.name));
    if (fault) demand.fail();
    if (!wasRunning) this.finishesPulse = demand.letsPulseFinish;

    const { checks, group } = this.situation();
    const start = startTime(
      this.relays.offSince === undefined ? undefined : relay,
      settings.minOffMs,
      group,
      conditions.inputs,
      now,
    );
    const pulseMs = this.finishesPulse ? (relay?.pulseMs ?? 0) : 0;
    const leastOnMs = demand.mode === "off" ? 0 : Math.max(settings.minOnMs, pulseMs);
    const stopsAt = leastOnMs > 0 ? (relay?.onSince ?? -Infinity) + leastOnMs : -Infinity;
    const resetBy = this.resetButton.pressed(pass);
    this.actor = resetBy ?? demand.press?.pressedBy ?? this.actor;
    const reset = resetBy !== undefined || this.resetIn === pass;
    const foundOn = relay?.staysOn === true;
    const situation = {
      now,
      checks,
      demand: demand.stands,
      reset,
      faulty: fault !== undefined,
      foundOn,
      startsAt: start.at,
      stopsAt,
    };
    this.decide(situation);
    demand.decided(logic.running);
    // One demand gives one pulse.
    if (wasRunning && !logic.running && relay?.mayPulse && dropout !== "called-off") demand.stop();

    const reading = input.read();
    this.facts = {
      logic,
      demand,
      checks,
      fault,
      output: input.name,
      on: relay?.on === true,
      known: !reading.why,
      delay: start.delay,
      pulsing: pulseMs > 0,
      bypassed: conditions.bypassed,
      bypassable: settings.conditions.some(({ bypass }) => bypass),
    };
    this.store();
    this.publish(reading.value === false ? { ...reading, because: causesOfOff(this.name, this.facts) } : reading);
    this.emitPhase();
    this.group?.stepped(this);
    this.tellDuty(situation);
    // Some checks count only while it runs, so it looks again after a change.
    if (dropout || (wasRunning !== logic.running && settings.conditions.some(({ afterMs }) => afterMs !== undefined)))
      return now;
    const times = [start.at, stopsAt, conditions.changesAt(this.onSince, now), demand.press?.endsAt ?? Infinity];
    return Math.min(...times.filter((time) => time > now));
  }

  override failed(fault: Fault): void {
    this.logic.running = false;
    this.relays.obey("trip");
    super.failed(fault);
  }

  /** Whether a message is only its relay's own state, which a switch has passed back. */
  override isEcho(stamp: ReturnedStamp): boolean {
    return this.relays.relay?.output.isEcho(stamp) === true;
  }

  refusal(): Fault | undefined {
    const allowed =
      this.logic.running && !this.fault && this.situation().checks.every(({ result }) => result === "holds");
    return allowed ? undefined : noLongerAllowed();
  }

  claim(relay: string): Fault {
    return claimed(relay, this.label);
  }

  switchedOff(by: string): void {
    // Two that claim one relay both hold it off, which is nobody's wish to stop.
    if (this.clash) return;
    this.actor = by;
    this.logic.running = false;
    this.demand.stop();
    this.changed();
  }

  writeFailed(fault: Fault): void {
    const text = joinTexts([{ en: "The relay could not be switched:", zh: "继电器未能切换：" }, fault.text]);
    this.host.say(this.id, { level: "error", text });
  }

  changed(): void {
    this.host.run(this);
  }

  /** When the relay went on for this run: `Infinity` while it has not, and `-Infinity` if it was found on. */
  private get onSince(): number {
    const { running, enforcing } = this.logic;
    return running || (!enforcing && this.demand.stands) ? this.relays.onSince : Infinity;
  }

  /** All that must hold at this moment, and what its group makes it wait for. */
  private situation(): { checks: Check[]; group: GroupWait | undefined } {
    const { demand } = this;
    // A duty must know whether it could start before it is given a demand.
    const view = demand.stands || this.logic.running || demand.duty ? this.group?.viewOf(this) : undefined;
    return {
      checks: [
        ...this.conditions.checks(this.onSince),
        ...demand.checks(),
        checkKnown(this.relays.input, "clear"),
        ...(view?.checks ?? []),
      ],
      group: view && { ...view, delayMs: this.settings.groupDelayMs },
    };
  }

  private followDemand(pass: Pass): void {
    const { demand } = this;
    const from = demand.follow(pass, this.onSince);
    if (from === undefined) return;
    const by = this.actor ?? demand.switch.inputs[demand.mode === "auto" || from === "auto" ? 1 : 0]?.name ?? this.name;
    this.emit({ kind: "setting", text: MODE_WORDS[demand.mode], from, to: demand.mode, by });
  }

  private bypass(tag: string, ms: number, by: string): void {
    const meant = this.conditions.bypass(tag, ms);
    if (ms > 0) this.emit(bypassEvent(meant, ms, by));
  }

  private tellDuty(situation: Situation): void {
    const { duty, tag, mode, stopped } = this.demand;
    if (!duty) return;
    const own = situation.checks.filter((check) => check.tag !== tag);
    const availability = this.logic.availabilityIn({ ...situation, checks: own }, mode, stopped);
    if (availability === this.availability) return;
    this.availability = availability;
    this.host.run(duty);
  }

  private decide(situation: Situation): void {
    const { logic } = this;
    const { checks, now } = situation;
    const wasRunning = logic.running;
    const wasLatched = logic.latch !== undefined;
    const ranMs = now - (this.relays.relay?.onSince ?? now);
    this.relays.obey(logic.step(situation));
    const stopped = wasRunning && !logic.running;
    if (stopped) logic.stopped(ranMs < AT_ONCE_MS ? this.loopAmong(checks) : undefined);
    const text = stopped || (logic.latch && !wasLatched) ? stopNotice(logic.latch, checks) : undefined;
    if (text) this.host.say(this.id, { level: "warn", text });
  }

  /** The tag that stops the relay now, if its value comes from this very relay. */
  private loopAmong(checks: readonly Check[]): string | undefined {
    const tag = checks.find(trips)?.tag ?? this.demand.tag;
    const input = this.inputs.find(({ name }) => name === tag);
    return input && comesFrom(input, this, this.host) ? tag : undefined;
  }

  /** The end of a pulse, and an "on" that somebody called off, are no faults of the relay. */
  private sufferDropout({ dropout, mayPulse }: HeldOutput, now: number): void {
    this.logic.running = false;
    this.demand.press?.stop();
    if (dropout === "called-off" || (dropout === "dropped" && mayPulse)) return;
    this.logic.dropout(now, this.relays.input.name);
    if (dropout === "failed") this.demand.fail();
  }

  private store(): void {
    const { latch, firstOut } = this.logic;
    const entry: StoredInterlock = {
      latched: latch !== undefined,
      latchedBy: latch?.by ?? null,
      blame: latch?.rootCause,
      firstOut: latch ? firstOut : null,
      ...this.demand.stored,
      namesChecked: this.namesChecked,
      held: this.conditions.held,
    };
    this.host.stored.set(this.kind, this.id, DECISIVE.some((key) => entry[key]) ? entry : undefined, DECISIVE);
  }

  private emitPhase(): void {
    const from = this.phase;
    const to = phaseOf(this.facts);
    if (to === undefined) return;
    const by = this.actor ?? this.name;
    this.actor = undefined;
    if (to === from) return;
    this.phase = to;
    this.emit({ kind: "interlock", text: phaseText(this.facts), from, to, value: this.report.state.firstOut, by });
  }
}
