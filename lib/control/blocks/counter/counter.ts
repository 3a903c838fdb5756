import type { Text } from "../../../base/text";
import { SaveBudget } from "../../../store/save-budget";
import { known, type Reading } from "../../../tags/reading";
import type { TagTraits } from "../../../tags/tag";
import { Block, type BlockHost } from "../../engine/block";
import { Button } from "../../engine/button";
import { given, type Input, type Inputs } from "../../engine/inputs";
import { isPassing } from "../../engine/pulse";
import { unknownAmong, withDetail } from "../../engine/reasons";
import type { Pass } from "../../engine/scheduler";
import { setText, type ValueReport } from "../../engine/value-report";
import { COUNTER } from "./declaration";
import type { CounterSettings } from "./settings";
import type { StoredCounter } from "./stored";
import { PARTS, Tally } from "./tally";
import { GAPS, measureText } from "./texts";

export interface CounterTypes {
  readonly settings: CounterSettings;
  readonly command: { readonly preset: number };
  /** `missed`: the value may be too low. */
  readonly report: ValueReport & { readonly missed: boolean };
  readonly message: never;
  readonly stored: StoredCounter;
}

const HOUR_MS = 3_600_000;
/** Running time is added this often, and what is added is saved within this time. Together they are under a minute. */
const ADD_MS = 10_000;
const SAVE_WITHIN_MS = 45_000;
/** Passing a limit is saved at once, but a total that does so again and again must not wear the disk out. */
const LIMIT_SAVES = { atOnce: 5, everyMs: 60_000 };
/** An unknown source in a loop does not change when the tags behind it do, so those are looked at this often. */
const LOOP_LOOK_MS = 100;

/** Counts how often its source becomes true, or for how long it is. */
export class Counter extends Block<CounterTypes> {
  private source: Input | undefined;
  private reset = new Button();
  /** A press lasts for a whole pass, in which the counter may be stepped again. */
  private resetIn: Pass | undefined;
  /** What `tally` holds. */
  private measure = this.atStart?.measure ?? this.settings.measure;
  private tally = Tally.fromStored(this.atStart, this.host.wallClock);
  /** That of the other measure. An edit sets it aside, and undoing the edit brings it back. */
  private otherTally = Tally.fromStored(this.atStart?.other, this.host.wallClock);
  private readonly limitSaves = new SaveBudget(LIMIT_SAVES);
  /** The total for which it last asked for a save. Several blocks may see it pass the same limit. */
  private savedValue: number | undefined;
  /** The source's last known value since the deploy. */
  private level: boolean | undefined;
  /** While it measures time and the source is true: the moment up to which that has been added. */
  private addedUntil: number | undefined;
  /** The source has been known, so from now on an unknown one is a gap, even while it is only waited for. */
  private begun = false;
  /** The last time that it could not count. `at` is `Infinity` while that lasts. */
  private gap: { readonly why: Text; readonly at: number } | undefined;

  constructor(id: string, host: BlockHost, settings: CounterSettings) {
    const afterDamage = { measure: settings.measure, total: 0, totalLost: true } as const;
    super(COUNTER, id, host, settings, afterDamage);
    if (this.atStart) this.gap = { why: this.atStart.totalLost ? GAPS.damage : GAPS.restart, at: host.clock.now() };
  }

  get report(): CounterTypes["report"] {
    const { settings, gap } = this;
    const reason = this.shown().why ?? withDetail(measureText(settings), gap?.why);
    return { ...this.valueReport(reason, settings.unit), missed: gap !== undefined };
  }

  override get traits(): TagTraits {
    const { measure, windowMs } = this.settings;
    const [source, rival] = this.source?.tags ?? [];
    return { ...super.traits, ...(measure === "hours" && !windowMs && source && !rival && { hoursOf: source.key }) };
  }

  override get needs(): readonly Input[] {
    return given(this.source);
  }

  /** Logic may not rest on a total whose source is lost, but people are still shown it. */
  shown(): Reading {
    const reading = this.read();
    return reading.why && reading.quality !== "broken" ? known(this.value, this.host.clock.now()) : reading;
  }

  crossedLimit(): void {
    const now = this.host.clock.now();
    if (this.value === this.savedValue || now < this.limitSaves.nextAt) return;
    this.limitSaves.spend(now);
    this.saveSoon();
  }

  override obey({ preset }: CounterTypes["command"], by: string, { now }: Pass): void {
    const { fault } = this;
    if (fault) throw fault;
    this.setTo(preset, by, now);
  }

  override close(): void {
    this.addTime(this.host.clock.now());
    super.close();
  }

  protected findInputs(inputs: Inputs): Input[] {
    const { settings, badSettings } = this;
    this.addTime(this.host.clock.now());
    this.source = badSettings ? undefined : inputs.of(settings, "source");
    this.reset = new Button(inputs.optional(settings, "resetTag"));
    // The deploy may have changed what the source means, and that is no closure.
    this.level = undefined;
    this.addedUntil = undefined;
    if (!badSettings) this.measureBy(settings);
    return given(this.source, this.reset.input);
  }

  protected evaluate(pass: Pass): number {
    const { now } = pass;
    const { settings, tally } = this;
    this.addTime(now);
    const pressed = this.reset.pressed(pass);
    if (pressed !== undefined && pass !== this.resetIn) this.setTo(0, pressed, now);
    if (pressed !== undefined) this.resetIn = pass;
    this.follow(this.source?.read(), now);
    if (!this.badSettings) {
      tally.dropOld(now);
      if (now >= this.gapLeavesAt) this.gap = undefined;
    }
    this.publishUnlessFaulty(this.unknownSource() ?? known(this.value, now));
    if (this.badSettings) return Infinity;
    const addMs = Math.min(ADD_MS, Math.max(1000, (settings.windowMs || Infinity) / PARTS));
    const looksAt = this.source?.read().why && this.needsOfLoop ? now + LOOP_LOOK_MS : Infinity;
    return Math.min(tally.fallsAt, this.gapLeavesAt, (this.addedUntil ?? Infinity) + addMs, looksAt);
  }

  protected store(): void {
    const { measure, tally, otherTally } = this;
    const { wallClock } = this.host;
    const other = otherTally.total > 0 ? otherTally.toStore(wallClock) : undefined;
    const totalLost = this.gap?.why === GAPS.damage || undefined;
    this.save({ measure, ...tally.toStore(wallClock), other, totalLost }, [], SAVE_WITHIN_MS);
  }

  private get value(): number {
    const { scale, windowMs } = this.settings;
    const { amount } = this.tally;
    if (this.measure === "count") return Number((amount * scale).toPrecision(14));
    return Number(((Math.min(amount, windowMs || Infinity) / HOUR_MS) * scale).toFixed(3));
  }

  /** A total stays in doubt until it is set. A window does so until the gap has left it. */
  private get gapLeavesAt(): number {
    return (this.gap?.at ?? Infinity) + (this.settings.windowMs || Infinity);
  }

  private measureBy({ measure, windowMs }: CounterSettings): void {
    if (measure !== this.measure) {
      const { tally, otherTally } = this;
      this.tally = otherTally;
      this.otherTally = tally;
      this.measure = measure;
      this.gap = otherTally.total > 0 ? { why: GAPS.otherMeasure, at: this.host.clock.now() } : undefined;
    }
    this.tally.windowMs = windowMs;
  }

  /** A source that rests on its own counter could never become known. There, only what is outside the loop counts. */
  private unknownSource(): Reading | undefined {
    if (!this.source?.read().why) return undefined;
    return unknownAmong(this.needsOfLoop ?? this.needs);
  }

  private follow(reading: Reading | undefined, now: number): void {
    this.addedUntil = this.measure === "hours" && reading?.value === true ? now : undefined;
    if (!reading || reading.why) {
      const isGap = this.begun || reading?.quality === "unknown";
      if (isGap)
        this.gap = {
          why: this.gap?.why === GAPS.damage ? GAPS.damage : GAPS.source(this.settings.source),
          at: Infinity,
        };
      return;
    }
    if (this.gap?.at === Infinity) this.gap = { ...this.gap, at: now };
    // A source that is found true may have been counted before. A closure that only the pulse bit saw has not.
    const closed = reading.value === true && (this.level === undefined ? isPassing(reading) : !this.level);
    this.level = reading.value === true;
    this.begun = true;
    if (closed && this.measure === "count") this.tally.add(1, now);
  }

  private saveSoon(): void {
    this.savedValue = this.value;
    this.host.stored.saveSoon();
  }

  private addTime(now: number): void {
    if (this.addedUntil === undefined || now <= this.addedUntil) return;
    this.tally.add(now - this.addedUntil, now);
    this.addedUntil = now;
  }

  private setTo(value: number, by: string, now: number): void {
    this.addTime(now);
    const from = this.value;
    this.tally.setTo((value / this.settings.scale) * (this.measure === "hours" ? HOUR_MS : 1), now);
    this.gap = undefined;
    if (this.value !== from) this.saveSoon();
    this.emit({ kind: "setting", text: setText(from, value, this.settings.unit), from, to: value, value, by });
  }
}
